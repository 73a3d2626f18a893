import { Linter } from "eslint";
import { expect, test } from "vitest";
import { importDirection } from "../import-direction.js";

function lint(file, specifier) {
  const config = {
    plugins: { thetakit: { rules: { importDirection } } },
    rules: { "thetakit/importDirection": "error" },
  };
  return new Linter()
    .verify(`import "${specifier}";`, config, `${process.cwd()}/packages/${file}.js`)
    .map(({ message }) => message);
}

test.each([
  ["models/ideal/src/model", "@thetakit/mcmc"],
  ["posterior/src/loo", "@thetakit/distributions"],
  ["store/src/folder", "node:fs"],
  ["tables/src/node/files", "node:fs"],
])("%s may import %s", (file, specifier) => {
  expect(lint(file, specifier)).toEqual([]);
});

test.each([
  ["models/ideal/src/model", "@thetakit/pum", /only packages below/],
  ["mcmc/src/driver", "@thetakit/ideal", /only packages below/],
  ["models/ideal/src/model", "@thetakit/datasets", /must not pull in/],
  ["models/ideal/src/model", "../../pum/src/model.js", /by its name/],
  ["core/src/errors", "node:fs", /browser/],
])("%s may not import %s", (file, specifier, message) => {
  expect(lint(file, specifier)).toEqual([expect.stringMatching(message)]);
});
