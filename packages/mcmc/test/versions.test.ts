import { ThetakitError } from "@thetakit/core";
import { defineModel, fitModel, mergeCheckpoints, resumeFit } from "@thetakit/mcmc";
import { elementChains, scalarShape, summarize } from "@thetakit/posterior";
import { describe, expect, test } from "vitest";
import { toyData, toyModel } from "./toy-model.js";

/** A chain that counts its steps in `place` and those of its latest warm-up in `tuned`, so that each shows. */
function counter({ version, tuningSize = 1, slot = 0, onStep, refuses = false } = {}) {
  const start = (_data, _options, { init, random }) => {
    if (refuses && init.place) throw new ThetakitError("invalid-option", "Not from there.");
    const [state, tuning] = [new Float64Array(3), new Float64Array(tuningSize)];
    state[slot] = init.place?.[0] ?? 0;
    state[2] = random.uniform();
    const step = ({ iteration, warmup, random }) => {
      state[slot]++;
      state[2] = random.uniform();
      if (iteration < warmup) tuning[0]++;
      onStep?.();
    };
    const record = ({ place, tuned, noise }) => ([place[0], tuned[0], noise[0]] = [state[slot], tuning[0], state[2]]);
    return { state, kernel: { step, tuning }, logLikelihood: () => -state[2], record };
  };
  return defineModel({
    name: "counter",
    description: "Counts",
    options: {},
    prepare: () => ({}),
    parameters: () => ({ place: scalarShape(), tuned: scalarShape(), noise: scalarShape() }),
    samplers: { count: { description: "Counts", version, defaults: () => ({ warmup: 50 }), start } },
  });
}

const PLAN = { chains: 2, warmup: 10, draws: 2, thin: 2, seed: 1, threads: 1 };

/** The fit, if it finished, and the last checkpoint. */
async function saving(run) {
  let checkpoint;
  const fit = await run((latest) => void (checkpoint = structuredClone(latest))).catch((error) => {
    if (error.code !== "aborted") throw error;
  });
  return { fit, checkpoint };
}

const begin = (model, options, data = null) =>
  saving((onCheckpoint) => fitModel(model, data, { ...PLAN, ...options, onCheckpoint }));
const extend = (model, checkpoint, options) =>
  saving((onCheckpoint) => resumeFit(model, checkpoint, { draws: 4, threads: 1, ...options, onCheckpoint }));
const drawsOf = (fit, name, chain = 0) => [...elementChains(fit.draws, name, 0)[chain]];

/** Stops a run at one step, which outlasts the slice of time that a chain runs between looks at its signal. */
function stopAt(steps) {
  const controller = new AbortController();
  const onStep = () => {
    if (--steps !== 0) return;
    controller.abort();
    Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 120);
  };
  return { onStep, signal: controller.signal };
}

describe.each([
  ["a plain run", {}],
  ["a tempered run", { tempering: 3 }],
])("%s", (_name, plan) => {
  test.each([
    [undefined, undefined],
    [undefined, 1],
    [2, 2],
  ])("of version %s goes on bit for bit under version %s", async (before, after) => {
    const { checkpoint } = await begin(counter({ version: before }), plan);
    const { fit } = await extend(counter({ version: after }), checkpoint);
    expect(fit).toEqual((await begin(counter({ version: before }), { ...plan, draws: 4 })).fit);
  });

  test.each([
    ["another version, whose state has the same size and another meaning", { version: 2, slot: 1 }],
    ["tuning that no longer fits", { tuningSize: 2 }],
  ])("goes on from its last state with a new warm-up under %s", async (_change, change) => {
    const { fit: earlier, checkpoint } = await begin(counter(), plan);
    const progress = [];
    const { fit } = await extend(counter(change), checkpoint, { onProgress: (latest) => progress.push(latest) });
    expect(drawsOf(fit, "place", 1)).toEqual([12, 14, 26, 28]);
    expect(drawsOf(fit, "tuned")).toEqual([10, 10, 10, 10]);
    expect(drawsOf(fit, "noise").slice(0, 2)).toEqual(drawsOf(earlier, "noise"));
    expect(new Set(fit.draws.parameters.noise.values).size).toBe(8);
    expect(fit.notes).toEqual([expect.stringMatching(/2 of 2 chains went on from the last state.* warm-up of 10/)]);
    expect(progress.at(-1)).toMatchObject({ done: 36, total: 36 });
  });

  test("that is stopped in its new warm-up, or extended later, goes on bit for bit", async () => {
    const { checkpoint } = await begin(counter(), { ...plan, chains: 1 });
    const { fit: unbroken } = await extend(counter({ version: 2 }), checkpoint, { draws: 6 });
    const { onStep, signal } = stopAt(6);
    const stopped = await extend(counter({ version: 2, onStep }), checkpoint, { signal });
    expect(stopped.checkpoint.snapshots[0].restart.steps).toBeLessThan(10);
    const finished = await extend(counter({ version: 2 }), stopped.checkpoint);
    expect((await extend(counter({ version: 2 }), finished.checkpoint, { draws: 6 })).fit).toEqual(unbroken);
  });

  test("keeps the posterior, and adapts again, when its kernel is replaced", async () => {
    const options = { ...plan, sampler: "metropolis", warmup: 500, draws: 10, thin: 1 };
    const { checkpoint } = await begin(toyModel, options, toyData);
    const changed = { ...toyModel, samplers: { metropolis: { ...toyModel.samplers.nuts, version: 2 } } };
    const { fit } = await extend(changed, checkpoint, { draws: 2000 });
    const reference = await fitModel(toyModel, toyData, { sampler: "nuts", draws: 2000, seed: 2, threads: 1 });
    const expected = summarize(reference, "level");
    summarize(fit, "level").forEach(({ estimate, mcse }, person) => {
      expect(Math.abs(estimate - expected[person].estimate)).toBeLessThan(4 * Math.hypot(mcse, expected[person].mcse));
    });
    expect(fit.chains[0].statistics.stepSize).not.toBe(0.5);
    expect(fit.chains[0].tempering?.ladder.length).toBe(plan.tempering);
  });
});

test("a chain stopped in warm-up keeps its state, unless that is of another version", async () => {
  const { onStep, signal } = stopAt(4);
  const { checkpoint } = await begin(counter({ onStep }), { chains: 1, signal });
  const { iteration } = checkpoint.snapshots[0];
  expect(drawsOf((await extend(counter({ tuningSize: 2 }), checkpoint)).fit, "place")[0]).toBe(iteration + 12);
  const { fit } = await extend(counter({ version: 2 }), checkpoint);
  expect(drawsOf(fit, "place")).toEqual([12, 14, 16, 18]);
  expect(fit.notes).toEqual([expect.stringContaining("began again from a new start")]);
});

test("a sampler that refuses the last draw begins again", async () => {
  const { fit } = await extend(counter({ version: 2, refuses: true }), (await begin(counter())).checkpoint);
  expect(drawsOf(fit, "place")).toEqual([12, 14, 12, 14]);
  expect(fit.notes).toEqual([expect.stringContaining("began again from a new start")]);
});

test("tuning that was given to the old version gives way to the default warm-up", async () => {
  const { checkpoint } = await begin(counter(), { warmup: 0, tuning: Float64Array.of(7) });
  checkpoint.snapshots[1] = null;
  const { fit } = await extend(counter({ version: 2, tuningSize: 2 }), checkpoint);
  expect([0, 1].map((chain) => drawsOf(fit, "tuned", chain))).toEqual([
    [7, 7, 50, 50],
    [50, 50, 50, 50],
  ]);
});

test("runs of two versions merge, and only the older chains warm up again", async () => {
  const runs = [await begin(counter({ version: 2 })), await begin(counter(), { seed: 2 })];
  const { fit } = await extend(counter({ version: 2 }), mergeCheckpoints(runs.map(({ checkpoint }) => checkpoint)));
  expect([0, 1, 2, 3].map((chain) => drawsOf(fit, "place", chain)[2])).toEqual([16, 16, 26, 26]);
  expect(fit.notes.at(-1)).toContain("2 of 4 chains");
  expect(fit.notes.at(-2)).toContain("versions 2 and 1");
});

test("a model that records other parameters is refused", async () => {
  const changed = { ...counter(), parameters: () => ({ place: scalarShape() }) };
  await expect(extend(changed, (await begin(counter())).checkpoint)).rejects.toThrow(/now records place \(1\), logL/);
});
