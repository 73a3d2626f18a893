// A plug-in and a built-in model may share a name, and neither may be taken for the other.
import { appendFileSync, cpSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { fitModel, resumeFit } from "@thetakit/mcmc";
import { originOf } from "@thetakit/posterior";
import { predictRasch } from "@thetakit/rasch";
import { createFitFolder, loadCheckpoint, loadFit } from "@thetakit/store";
import { beforeAll, expect, test } from "vitest";
import { loadBuiltIn, loadModel, MODEL_NAMES } from "../src/models.js";
import { launch, readJson, run, succeed, TOY, useScratchFolder } from "./helpers.js";

useScratchFolder();

const SHORT = "--chains 2 --threads 1 --warmup 20 --draws 20 --no-report";
const RASCH = pathToFileURL(join(import.meta.dirname, "../../../packages/models/rasch/dist/index.js")).href;
const refusal = (text) => ({ status: 2, stderr: expect.stringContaining(text) });

function writePlugIn(name) {
  writeFileSync(`${name}.mjs`, `import toy from ${JSON.stringify(TOY)}; export default { ...toy, name: "${name}" };`);
}

beforeAll(async () => {
  for (const name of ["rsm", "grm", "glm"]) writePlugIn(name);
  await succeed("simulate rsm --people 20 --items 4 --categories 3 --seed 1 --out ratings.csv");
  await succeed(`fit rsm ratings.csv ${SHORT} --seed 3 --out ours`);
  for (const seed of [1, 2]) await succeed(`fit rsm.mjs ratings.csv ${SHORT} --seed ${seed} --out theirs-${seed}`);
});

test.each(MODEL_NAMES)("%s names its package, which a changed copy does not inherit", async (name) => {
  const model = await loadBuiltIn(name);
  expect(originOf(model)).toEqual({ package: expect.stringMatching(/^@thetakit\//) });
  expect(originOf({ ...model, description: "Changed" })).toEqual({ basedOn: model.package });
});

test("a fit records the package or the file", () => {
  expect(readJson("ours/fit.json").origin).toEqual({ package: "@thetakit/rasch" });
  expect(readJson("theirs-1/fit.json")).toMatchObject({ model: "rsm", origin: { file: "rsm.mjs" } });
});

test.each(["predict theirs-1", "resume theirs-1", "compare ours theirs-1", "merge theirs-1 theirs-2 --out none"])(
  "%s asks for the plug-in's file",
  async (command) => {
    expect(await run(command)).toMatchObject(refusal('Add --model FILE (the fit was made with "rsm.mjs")'));
  },
);

test("what needs no model works without the file", async () => {
  expect((await succeed("summary theirs-1")).stdout).toContain("level");
  expect((await succeed("export theirs-1 --parameter first")).stdout).toMatch(/^.chain,.iteration,.draw,first/);
  const { stdout, stderr } = await succeed("plot theirs-1 --list");
  expect(stdout).not.toContain("levels");
  expect(stderr).toContain("rsm.mjs");
});

test("with the file, every command uses the plug-in", async () => {
  expect((await succeed("predict theirs-1 --model rsm.mjs")).stdout).toMatch(/^label,expected/);
  await succeed("merge theirs-1 theirs-2 --model rsm.mjs --threads 1 --no-report --out merged");
  await succeed("resume merged --model rsm.mjs --draws 30 --threads 1 --no-report");
  expect(await loadFit("merged")).toMatchObject({ origin: { file: "rsm.mjs" }, draws: { chains: 4, length: 30 } });
});

test("a comparison gives each fit its own model", async () => {
  const estimates = async (words) =>
    JSON.parse((await succeed(`compare ${words} --criterion waic --json`)).stdout).rows.map((row) => row.estimate);
  const apart = [...(await estimates("ours")), ...(await estimates("theirs-1 --model rsm.mjs"))];
  expect((await estimates("ours theirs-1 --model rsm.mjs")).toSorted()).toEqual(apart.toSorted());
});

test("a plug-in named like a regression is not compared as one", async () => {
  await succeed(`fit glm.mjs ratings.csv ${SHORT} --seed 1 --out not-glm`);
  expect((await succeed("compare not-glm ours --model glm.mjs")).stdout).toContain("WAIC");
});

test("neither model is used for the other's fit", async () => {
  for (const command of ["predict", "resume"])
    expect(await run(`${command} ours --model rsm.mjs`)).toMatchObject(refusal("Leave out that file."));
  expect(await run("merge ours theirs-1 --model rsm.mjs --out none")).toMatchObject(refusal("different models"));
  const theirs = await loadFit("theirs-1");
  expect(() => predictRasch(theirs)).toThrow(/made by the plug-in in "rsm.mjs"/);
});

test("a batch resumes each job with its own model", async () => {
  const jobs = ["rsm.mjs", "rsm"].map((model, place) => ({ model, data: "ratings.csv", out: `job-${place}`, seed: 1 }));
  writeFileSync("jobs.json", JSON.stringify(jobs.map((job) => ({ ...job, chains: 2, warmup: 20, draws: 20 }))));
  await succeed("batch jobs.json --threads 1 --no-report --out whole");
  for (const { out } of jobs) {
    const folder = await createFitFolder(out, {
      command: readJson(`whole/${out}/fit.json`).command.replace("whole/", ""),
    });
    folder.saveCheckpoint({ ...(await loadCheckpoint(`whole/${out}`)), snapshots: [null, null] });
    await folder.close();
  }
  const results = JSON.parse((await succeed("batch jobs.json --threads 1 --no-report --json")).stdout);
  expect(results.map(({ status }) => status)).toEqual(["resumed", "resumed"]);
  for (const { out } of jobs) expect((await loadFit(out)).draws).toEqual((await loadFit(`whole/${out}`)).draws);
});

test("threads run a changed copy of a built-in model, though its file exports both", async () => {
  writeFileSync(
    "copy.mjs",
    `import { rsmModel } from "${RASCH}";
     export const base = rsmModel;
     export default { ...rsmModel, identify: (values) => values.ability.fill(7, 0, 1) };`,
  );
  const flags = "--chains 2 --threads 2 --warmup 20 --draws 20 --seed 1 --no-report --out copied";
  expect(await launch(`fit copy.mjs ratings.csv ${flags}`).ended).toMatchObject({ status: 0 });
  const { origin, draws, warnings } = await loadFit("copied");
  expect(origin).toEqual({ basedOn: "@thetakit/rasch", file: "copy.mjs", digest: expect.any(String) });
  expect(draws.parameters.ability.values.subarray(0, 40)).toEqual(new Float64Array(40).fill(7));
  expect(warnings.map(({ code }) => code)).not.toContain("no-threads");
  expect(await run("predict copied")).toMatchObject(refusal("copy.mjs"));
});

test("a folder with no origin is ours only under a name of the first release", async () => {
  const model = await loadModel("grm.mjs");
  const folder = await createFitFolder("old");
  const onCheckpoint = (checkpoint) => folder.saveCheckpoint({ ...checkpoint, origin: undefined });
  const fit = await fitModel(model, [[1, 2]], { draws: 20, threads: 1, seed: 1, onCheckpoint });
  await folder.saveFit({ ...fit, origin: undefined });
  await folder.close();
  expect((await succeed("summary old")).stdout).toContain("level");
  for (const command of ["predict", "resume"])
    expect(await run(`${command} old`)).toMatchObject(refusal('plug-in model "grm"'));
  const builtIn = { ...model, file: undefined, package: "@thetakit/irt" };
  await expect(resumeFit(builtIn, await loadCheckpoint("old"))).rejects.toThrow(/made by a plug-in/);
  await succeed("resume old --model grm.mjs --draws 30 --threads 1 --no-report");
  expect(readJson("old/fit.json").origin).toEqual({ file: "grm.mjs", digest: expect.any(String) });

  cpSync(join(import.meta.dirname, "fixtures/format-1/rsm"), "released", { recursive: true });
  await succeed("resume released --draws 10 --threads 1 --no-report");
  expect(readJson("released/fit.json").origin).toEqual({ package: "@thetakit/rasch" });
});

test("a file that was edited after its fit draws a warning, also once the fit has been resumed", async () => {
  writePlugIn("edited");
  await succeed(`fit edited.mjs ratings.csv ${SHORT} --seed 1 --out before`);
  const warning = '"edited.mjs" is not as it was';
  expect((await succeed("summary before --model edited.mjs")).stderr).not.toContain(warning);
  appendFileSync("edited.mjs", "\n// Changed.");
  expect((await succeed("resume before --model edited.mjs --draws 30 --threads 1 --no-report")).stderr).toContain(
    warning,
  );
  expect(readJson("before/fit.json").origin.digest).not.toBe((await loadModel("edited.mjs")).digest);
});
