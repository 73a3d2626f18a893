import { readdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { resumeFit } from "@thetakit/mcmc";
import { elementChains } from "@thetakit/posterior";
import { loadCheckpoint, loadFit } from "@thetakit/store";
import { describe, expect, test } from "vitest";
import { loadBuiltIn } from "../src/models.js";
import { launch, succeed, TOY, useScratchFolder } from "./helpers.js";
import { REGRESSIONS } from "./models.js";

useScratchFolder();

const FIXTURES = join(import.meta.dirname, "fixtures/format-1");
const CHANGED = expect.stringContaining("2 of 2 chains went on from the last state");

test.each(["", "--temperatures 3"])("resume goes on under a new version of a plug-in's sampler %s", async (flag) => {
  writeFileSync(
    "updated.mjs",
    `import toy from ${JSON.stringify(TOY)};
     export default { ...toy, samplers: { gibbs: { ...toy.samplers.gibbs, version: 2 } } };`,
  );
  const fit = `fit TOY data.csv ${flag} --chains 2 --threads 1 --seed 1 --no-report --force`;
  await succeed(`${fit} --draws 30 --out whole`);
  for (const out of ["same", "here", "threaded"]) await succeed(`${fit} --draws 10 --out ${out}`);
  await succeed("resume same --model TOY --draws 30 --threads 1 --no-report");
  const { stdout } = await succeed("resume here --model updated.mjs --draws 20 --threads 1 --no-report");
  await succeed("resume here --model updated.mjs --draws 30 --threads 1 --no-report");
  await launch("resume threaded --model updated.mjs --draws 30 --threads 2 --no-report").ended;

  const [whole, same, here, threaded] = await Promise.all(["whole", "same", "here", "threaded"].map(loadFit));
  expect(same).toEqual(whole);
  expect(stdout).toEqual(CHANGED);
  expect(here.notes).toEqual([...whole.notes, CHANGED]);
  expect(threaded).toEqual(here);
  const [unbroken, restarted] = [whole, here].map(({ draws }) => elementChains(draws, "first", 0)[1]);
  expect(restarted.subarray(0, 10)).toEqual(unbroken.subarray(0, 10));
  expect(restarted.subarray(10).filter((value) => value === 0 || unbroken.includes(value))).toHaveLength(0);
  expect((await loadCheckpoint("here")).snapshots.map(({ samplerVersion }) => samplerVersion)).toEqual([2, 2]);
});

describe.each(readdirSync(FIXTURES).filter((name) => !REGRESSIONS.includes(name)))("a stored run of %s", (name) => {
  const MORE = { draws: 10, threads: 1 };

  async function setUp() {
    const [model, checkpoint] = await Promise.all([loadBuiltIn(name), loadCheckpoint(join(FIXTURES, name))]);
    return { model, checkpoint, sampler: model.samplers[checkpoint.settings.sampler] };
  }

  test("goes on bit for bit, or else its sampler's version must be raised", async () => {
    const { model, checkpoint, sampler } = await setUp();
    const { draws, notes } = await resumeFit(model, checkpoint, MORE);
    if ((sampler.version ?? 1) !== (checkpoint.settings.samplerVersion ?? 1)) expect(notes).toContainEqual(CHANGED);
    else expect(draws).toEqual((await resumeFit(model, { ...checkpoint, snapshots: [null, null] }, MORE)).draws);
  });

  test("goes on from its last draws under a later version", async () => {
    const { model, checkpoint, sampler } = await setUp();
    const samplers = { [checkpoint.settings.sampler]: { ...sampler, version: 1000 } };
    const { draws, notes } = await resumeFit({ ...model, samplers }, checkpoint, MORE);
    expect(notes).toContainEqual(CHANGED);
    const [before, after] = [checkpoint.draws, draws].map((source) => elementChains(source, "logLikelihood", 0)[0]);
    expect(after.subarray(0, before.length)).toEqual(before);
    expect(after.filter((value) => value < 0)).toHaveLength(10);
  });
});
