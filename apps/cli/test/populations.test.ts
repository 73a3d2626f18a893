import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { toRows } from "@thetakit/core";
import { loadFit } from "@thetakit/store";
import { expectClose } from "@thetakit/test-kit";
import { expect, test } from "vitest";
import { read, run, succeed, useScratchFolder } from "./helpers.js";

useScratchFolder();

const rowsOf = (text) => {
  const [header, ...lines] = text
    .trim()
    .split("\n")
    .map((line) => line.split(","));
  return lines.map((cells) => Object.fromEntries(header.map((name, place) => [name, cells[place]])));
};
const SCALES = ["--scales", "A=Item 1:Item 4,B=Item 5:Item 8"];

test.each(["grm", "2pl"])(
  "a stored population of %s scores, tests and draws its people from the file's columns",
  async (model) => {
    const population = "--covariates age --group sex";
    await succeed(`simulate ${model} ${population} --people 400 --items 8 --seed 1 --out ${model}.csv`, ...SCALES);
    const { stdout } = await succeed(`fit ${model} ${model}.csv ${population} --method mml --out ${model}`, ...SCALES);
    expect(stdout).toMatch(/^correlation +A:B /m);
    const { estimates, data, warnings } = await loadFit(model);
    expect(warnings).toEqual([]);
    expect(toRows((data.responses ?? data.observed).personDetails)[1]).toMatchObject({ sex: "B" });
    const scores = rowsOf((await succeed(`score ${model} ${model}.csv`)).stdout);
    expectClose(
      scores.map(({ estimate }) => Number(estimate)),
      estimates.ability.estimate,
      1e-5,
    );
    const dif = rowsOf((await succeed(`export ${model} --table dif --by sex --alpha 0.0001`)).stdout);
    expect(dif.map(({ label, flagged }) => [label, flagged])).toEqual(
      [1, 2, 3, 4, 5, 6, 7, 8].map((item) => [`Item ${item}`, "false"]),
    );
    const values = rowsOf((await succeed(`export ${model} --table plausible-values --count 2`)).stdout);
    expect([values.length, Object.keys(values[0])]).toEqual([400, ["label", "A.pv1", "A.pv2", "B.pv1", "B.pv2"]]);
    await succeed(`plot ${model} --by sex --figure dif --out ${model}-plots`);
    expect(read(`${model}-plots/dif.svg`)).toContain("Item 3");
  },
);

test("the cures for a tiny group and for weights under chains lead to a fit", async () => {
  await succeed("simulate grm --group site --weights w --people 200 --items 5 --seed 1 --out sites.csv");
  writeFileSync("sites.csv", read("sites.csv").replace(",A,", ",rare,"));
  const fit = "fit grm sites.csv --group site --weights w --no-report --out sites";
  const method = /Fit with (--method mml)/.exec((await run(fit)).stderr)[1];
  const filter = /with (--drop-people-where site=rare)/.exec((await run(`${fit} ${method}`)).stderr)[1];
  await succeed(`${fit} ${method} ${filter}`);
  expect((await loadFit("sites")).estimates.groupMean.labels).toEqual(["A", "B"]);
});

test("new people keep their labels after R has read and saved the file", async () => {
  await succeed("simulate grm --group site --people 100 --items 5 --seed 1 --out named.csv");
  const lines = read("named.csv")
    .replace(/^person/, "")
    .replaceAll("Person ", "")
    .split("\n");
  writeFileSync("numbered.csv", lines.join("\n"));
  writeFileSync("saved.csv", [`X${lines[0]}`, lines[70], lines[3]].join("\n"));
  await succeed("fit grm numbered.csv --group site --method mml --no-report --out numbered");
  expect(rowsOf((await succeed("score numbered saved.csv")).stdout).map(({ label }) => label)).toEqual(["70", "3"]);
});

test("a fit that was stored with every part of a population still opens and scores", async () => {
  const stored = join(import.meta.dirname, "fixtures/format-1-population");
  const { data, estimates } = await loadFit(join(stored, "fit"));
  expect(Object.keys(data.population).sort()).toEqual([
    "clusters",
    "covariates",
    "differing",
    "groups",
    "scales",
    "weights",
  ]);
  const scores = rowsOf((await succeed("score", join(stored, "fit"), join(stored, "data.csv"))).stdout);
  expectClose(
    scores.map(({ estimate }) => Number(estimate)),
    estimates.ability.estimate,
    1e-5,
  );
});

test("a run of several scales resumes as if it had never stopped", async () => {
  await succeed("simulate pcm --people 60 --items 8 --seed 1 --out two.csv", ...SCALES);
  const fit = "fit pcm two.csv --chains 2 --warmup 20 --threads 1 --seed 1 --no-report";
  await succeed(`${fit} --draws 20 --out whole`, ...SCALES);
  await succeed(`${fit} --draws 10 --out parts`, ...SCALES);
  await succeed("resume parts --draws 20 --threads 1 --no-report");
  expect((await loadFit("parts")).draws).toEqual((await loadFit("whole")).draws);
});
