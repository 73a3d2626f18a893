import { chiSquaredSurvival } from "@thetakit/distributions";
import { beforeAll, expect, test } from "vitest";
import { readJson, run, succeed, useScratchFolder } from "./helpers.js";

useScratchFolder();

const SHORT = "--seed 1 --chains 1 --threads 1 --warmup 20 --draws 20 --no-report";

beforeAll(async () => {
  await succeed("simulate gum --people 300 --items 6 --categories 3 --seed 1 --out ratings.csv");
  for (const model of ["gum", "ggum"])
    await succeed(`fit ${model} ratings.csv --method mml --no-report --out ${model}`);
  await succeed("simulate rsm --people 30 --items 4 --categories 2 --seed 1 --out binary.csv");
  await succeed(`fit rsm binary.csv ${SHORT} --out rsm`);
  await succeed(`fit 2pl binary.csv --yea 2 --nay 1 ${SHORT} --out 2pl`);
});

test("the GUM is tested against the GGUM", async () => {
  const [larger, smaller] = ["ggum", "gum"].map((folder) => readJson(`${folder}/fit.json`).details);
  const statistic = 2 * (larger.logLikelihood - smaller.logLikelihood);
  // Six discriminations, and two thresholds for each of five more items.
  const p = chiSquaredSurvival(statistic, 16);
  expect(JSON.parse((await succeed("compare ggum gum --json")).stdout).tests).toEqual([
    { smaller: "gum", larger: "ggum", statistic, df: 16, p, nesting: "interior" },
  ]);
  const { stdout } = await succeed("compare ggum gum");
  expect(stdout).toMatch(new RegExp(`gum +gum +${smaller.logLikelihood.toFixed(3)} +8 +${smaller.aic.toFixed(3)}`));
  expect(stdout).toMatch(new RegExp(`gum +ggum +${statistic.toFixed(3)} +16 +${p.toFixed(6)}`));
});

test.each([
  ["gum rsm", "Fit all with --method mml"],
  ["gum ggum --common", "Leave out the flags of WAIC and LOO"],
  ["rsm 2pl --nested", "--nested is for fits by --method mml"],
])("compare %s is refused", async (words, cure) => {
  expect(await run(`compare ${words}`)).toMatchObject({ status: 2, stderr: expect.stringContaining(cure) });
});

test("models that code one file differently are compared, unless one gives densities", async () => {
  expect((await succeed("compare 2pl rsm")).stdout).toContain("0, 1 became 1, 2");
  await succeed(`fit lsirm binary.csv --response continuous ${SHORT} --out lsirm`);
  expect(await run("compare rsm lsirm")).toMatchObject({ status: 2, stderr: expect.stringContaining("a density") });
});
