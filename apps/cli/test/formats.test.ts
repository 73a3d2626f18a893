// Folders as earlier versions wrote them must go on opening. make-fixtures.js adds those of a new model or format.
import { cpSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { findColumn } from "@thetakit/core";
import { summarize } from "@thetakit/posterior";
import { loadCheckpoint, loadFit } from "@thetakit/store";
import { readTable } from "@thetakit/tables";
import { expectClose } from "@thetakit/test-kit";
import { expect, test } from "vitest";
import { loadBuiltIn, MODEL_NAMES } from "../src/models.js";
import { readJson, succeed, useScratchFolder } from "./helpers.js";
import { REGRESSIONS } from "./models.js";

useScratchFolder();

const FIXTURES = join(import.meta.dirname, "fixtures/format-1");

test("every model has a fixture", () => {
  expect(readdirSync(FIXTURES).sort()).toEqual(MODEL_NAMES.toSorted());
});

test.each(readdirSync(FIXTURES))("a folder of format 1 opens whole: %s", async (name) => {
  cpSync(join(FIXTURES, name), name, { recursive: true });
  const fit = await loadFit(name);
  expect(readJson(`${name}/fit.json`)).toMatchObject({ formatVersion: 1, model: name, seed: 1 });
  const saved = await readTable(readFileSync(`${name}/summary.csv`));
  const rows = summarize(fit);
  for (const column of ["estimate", "sd"]) {
    expectClose(
      rows.map((row) => row[column]),
      findColumn(saved, column).values,
      1e-12,
      column,
    );
  }

  // The model's code must still understand the stored data, options, details and chain states.
  const model = await loadBuiltIn(name);
  expect((await succeed(`summary ${name}`)).stdout).toContain(`${name}: `);
  expect(model.figures(fit).length).toBeGreaterThan(0);
  if (model.outputs.predict) expect((await succeed(`predict ${name}`)).stdout.split("\n").length).toBeGreaterThan(2);
  if (REGRESSIONS.includes(name)) return;
  const before = (await loadCheckpoint(name)).draws.parameters.logLikelihood.values;
  await succeed(`resume ${name} --draws 10 --threads 1 --no-report`);
  const after = (await loadFit(name)).draws.parameters.logLikelihood.values;
  expect(after.subarray(0, 8)).toEqual(before.subarray(0, 8));
  expect(after.filter((value) => value < 0)).toHaveLength(20);
});
