import { defineModel, fitModel, mergeCheckpoints, resumeFit, simulateModel } from "@thetakit/mcmc";
import { scalarShape } from "@thetakit/posterior";
import { describe, expect, test } from "vitest";
import { toyData, toyModel } from "./toy-model.js";

const counter = defineModel({
  name: "counter",
  description: "Counts its steps",
  options: {},
  prepare: () => ({}),
  parameters: () => ({ count: scalarShape(), sign: scalarShape() }),
  samplers: {
    count: {
      description: "Adds one",
      start() {
        const state = Float64Array.of(0, 1);
        return {
          state,
          kernel: { step: () => state[0]++ },
          logLikelihood: () => -state[0],
          record({ count, sign }) {
            [count[0], sign[0]] = state;
          },
          recordExtra: () => Array(state[0]).fill(0),
          flip: () => (state[1] *= -1),
        };
      },
    },
  },
  finish(fit, { extras }) {
    fit.details = { lengths: extras[0].map((extra) => extra.length) };
  },
});

const quick = { warmup: 100, draws: 200, seed: 7, threads: 1 };

async function fitWithCheckpoint(model, options) {
  let checkpoint;
  const onCheckpoint = (latest) => void (checkpoint = structuredClone(latest));
  const fit = await fitModel(model, toyData, { ...options, onCheckpoint }).catch((error) => error);
  return { fit, checkpoint };
}

test("warm-up, thinning, flips and ragged records line up", async () => {
  const { fit, checkpoint } = await fitWithCheckpoint(counter, {
    chains: 1,
    warmup: 5,
    thin: 3,
    draws: 3,
    flipInterval: 3,
  });
  expect([...fit.draws.parameters.count.values]).toEqual([8, 11, 14]);
  expect([...fit.draws.parameters.sign.values]).toEqual([-1, 1, -1]);
  expect(fit.chains[0].logLikelihood).toBe(-11);
  expect((await resumeFit(counter, checkpoint, { draws: 5 })).details.lengths).toEqual([8, 11, 14, 17, 20]);
});

test("threads do not change the draws, and a fit is plain data", async () => {
  const [one, two] = await Promise.all(
    [1, 2].map((threads) => fitModel(toyModel, toyData, { ...quick, threads, tempering: 2 })),
  );
  expect(two).toEqual(one);
  expect(structuredClone(one)).toEqual(one);
});

test("a fresh seed is recorded and repeats the fit", async () => {
  const fit = await fitModel(toyModel, toyData, { ...quick, seed: undefined });
  expect(await fitModel(toyModel, toyData, { ...fit.run, seed: fit.seed, threads: 1 })).toEqual(fit);
});

test("a worker that cannot load leaves the same draws and a warning", async () => {
  const lost = { ...toyModel, worker: { module: new URL("./absent.js", import.meta.url) } };
  const fit = await fitModel(lost, toyData, { ...quick, threads: 2 });
  expect(fit.draws).toEqual((await fitModel(toyModel, toyData, quick)).draws);
  expect(fit.warnings.map(({ code }) => code)).toContain("no-threads");
});

test("an error in a thread reaches the caller", async () => {
  await expect(fitModel(toyModel, toyData, { ...quick, threads: 2, flaw: "crash" })).rejects.toThrow("the toy broke");
});

describe.each([1, 2])("on %i threads", (threads) => {
  test("an aborted run resumes to the unbroken draws", async () => {
    const options = { ...quick, draws: 1000, thin: 30, chains: 3, threads, keep: ["level"] };
    const controller = new AbortController();
    const { fit, checkpoint } = await fitWithCheckpoint(toyModel, {
      ...options,
      signal: controller.signal,
      onProgress: () => controller.abort(),
    });
    expect(fit).toMatchObject({ code: "aborted" });
    expect(checkpoint.snapshots.some((snapshot) => snapshot?.iteration > 0)).toBe(true);
    const bytes = ({ draws }) => Buffer.from(draws.parameters.level.values.buffer);
    expect(
      bytes(await resumeFit(toyModel, checkpoint, { threads })).equals(
        bytes(await fitModel(toyModel, toyData, options)),
      ),
    ).toBe(true);
  });
});

test("a finished run extends to the draws of a longer one", async () => {
  const { checkpoint } = await fitWithCheckpoint(toyModel, quick);
  const before = structuredClone(checkpoint);
  expect(await resumeFit(toyModel, checkpoint, { draws: 300, threads: 1 })).toEqual(
    await fitModel(toyModel, toyData, { ...quick, draws: 300 }),
  );
  expect(checkpoint).toEqual(before);
  await expect(resumeFit(toyModel, checkpoint, { draws: 10 })).rejects.toThrow(/new total/);
});

test("a failed checkpoint stops the run", async () => {
  let calls = 0;
  const onCheckpoint = () => (calls++ > 0 ? Promise.reject(new Error("disk full")) : undefined);
  await expect(fitModel(toyModel, toyData, { ...quick, onCheckpoint })).rejects.toThrow("disk full");
});

test("untilEss goes on until the target, or says that it gave up", async () => {
  const seen = [];
  const fit = await fitModel(toyModel, toyData, {
    ...quick,
    untilEss: 500,
    maxDraws: 20000,
    onProgress: (progress) => seen.push(progress),
  });
  expect(fit.convergence.smallestEssBulk).toBeGreaterThanOrEqual(500);
  expect(fit.converged).toBe(true);
  expect(seen.at(-1)).toMatchObject({ phase: "sampling", done: 4 * (100 + fit.draws.length), secondsLeft: 0 });
  const short = await fitModel(toyModel, toyData, { ...quick, untilEss: 1e6, maxDraws: 250 });
  expect(short.draws.length).toBe(250);
  expect(short.warnings.map(({ code }) => code)).toEqual(["not-converged", "ess-not-reached"]);
});

test("runs merge by chain, unless they differ or are copies", async () => {
  const [one, two, other] = await Promise.all(
    [{ seed: 1 }, { seed: 2 }, { seed: 3, thin: 2 }].map((options) =>
      fitWithCheckpoint(toyModel, { ...quick, chains: 1, ...options }),
    ),
  );
  const merged = await resumeFit(toyModel, mergeCheckpoints([one.checkpoint, two.checkpoint]));
  const logLikelihoods = (fit) => [...fit.draws.parameters.logLikelihood.values];
  expect(logLikelihoods(merged)).toEqual([...logLikelihoods(one.fit), ...logLikelihoods(two.fit)]);
  expect(() => mergeCheckpoints([one.checkpoint, one.checkpoint])).toThrow(/seed 1/);
  expect(() => mergeCheckpoints([one.checkpoint, other.checkpoint])).toThrow(/in thin/);
});

test("simulation takes given parameters and draws the rest", () => {
  const { responses, parameters } = simulateModel(toyModel, {
    people: 2,
    items: 3,
    seed: 1,
    parameters: { level: [100, -100] },
  });
  expect(parameters.easiness).toHaveLength(3);
  expect([...responses.values].map((value) => Math.round(value / 100))).toEqual([1, 1, 1, -1, -1, -1]);
});

test.each([
  [{ chains: 0 }, /"chains" is 0/],
  [{ thin: 1.5 }, /whole number/],
  [{ iterations: 5 }, /no option "iterations"/],
  [{ sampler: "magic" }, /"metropolis"/],
  [{ method: "map" }, /"mcmc"/],
  [{ keep: ["slope"] }, /"level", "easiness"/],
  [{ init: { level: [1] } }, /Give 3/],
  [{ init: { level: [1, NaN, 2] } }, /value 2/],
  [{ init: [{}, {}] }, /2 sets for 4 chains/],
  [{ flipInterval: 2, threads: 1 }, /symmetric/],
  [{ draws: 1e9 }, /limit is 4096 MB/],
])("%o is refused", async (options, message) => {
  await expect(fitModel(toyModel, toyData, options)).rejects.toMatchObject({
    name: "ThetakitError",
    message: expect.stringMatching(message),
  });
});

test("a model may not reuse a run option's name", () => {
  expect(() => defineModel({ ...toyModel, options: { seed: toyModel.options.flaw } })).toThrow(/rename/);
});
