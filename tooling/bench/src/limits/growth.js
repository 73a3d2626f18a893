// One model's chains at three sizes, in a process of their own through `runTask`.
import { setFlagsFromString } from "node:v8";
import { runInNewContext } from "node:vm";
import { parseOptions, selectResponses } from "@thetakit/core";
import { Random } from "@thetakit/distributions";
import { simulateModel } from "@thetakit/mcmc";
import { timeCalls } from "./clock.js";

const ROUNDS = 10;
const ROUND_SECONDS = 0.02;
const FEWEST_SWEEPS = 4;
const journal = { note() {}, warn() {}, drop() {} };

setFlagsFromString("--expose-gc");
const collectGarbage = runInNewContext("gc");

/** V8's count of typed arrays and WebAssembly memories. Buffers are freed a collection after their owners. */
function bytesOutsideHeap() {
  for (let pass = 0; pass < 3; pass++) collectGarbage();
  return process.memoryUsage().external;
}

/** A chain of the default sampler, past its warm-up. */
function warmChain(model, responses, given, warmup) {
  const options = parseOptions(model.options, given);
  const data = model.prepare(responses, options, journal, "mcmc");
  const random = new Random(1);
  const baseline = bytesOutsideHeap();
  const chain = Object.values(model.samplers)[0].start(data, options, { random: random.split(0), chain: 0, init: {} });
  const step = { random: random.split(1), heat: 1, iteration: 0, warmup };
  const sweep = () => {
    chain.kernel.step(step);
    step.iteration++;
  };
  const pace = timeCalls(sweep, warmup) / warmup;
  const bytes = bytesOutsideHeap() - baseline;
  // The data are handed on so that they are not freed while the chain is weighed.
  return { data, chain, sweep, bytes, sweepsPerRound: Math.max(FEWEST_SWEEPS, Math.ceil(ROUND_SECONDS / pace)) };
}

/** Cuts from one table, so that all sizes share their true values. Even steps keep every period of a dynamic model. */
function cutTables(model, { people, items, factor }, truth) {
  const { responses } = simulateModel(model, { people: factor * people, items: factor * items, seed: 1, ...truth });
  const spaced = (count) => Array.from({ length: count }, (_, place) => factor * place);
  return [
    selectResponses(responses, { people: spaced(people), items: spaced(items) }),
    selectResponses(responses, { items: spaced(items) }),
    selectResponses(responses, { people: spaced(people) }),
  ];
}

/** Seconds per sweep, bytes and the kernel's statistics: at the base size, with more people, and with more items. */
export async function measureGrowth({ module, name, truth = {}, options = {}, size, warmup }) {
  const model = (await import(module))[name];
  const tables = cutTables(model, size, truth);
  // This chain warms the compiler and fills any table that all chains share. It stays, or its release would count.
  const spare = warmChain(model, tables[0], options, warmup);
  timeCalls(spare.sweep, ROUNDS * spare.sweepsPerRound);
  const chains = tables.map((table) => warmChain(model, table, options, warmup));
  for (const { sweep, sweepsPerRound } of [spare, ...chains]) timeCalls(sweep, sweepsPerRound);
  const seconds = chains.map(() => 0);
  // The sizes take turns, so that a change in the machine's pace touches them alike.
  for (let round = 0; round < ROUNDS; round++) {
    chains.forEach(({ sweep, sweepsPerRound }, place) => {
      seconds[place] += timeCalls(sweep, sweepsPerRound) / (sweepsPerRound * ROUNDS);
    });
  }
  return chains.map(({ chain, bytes }, place) => {
    if (!Number.isFinite(chain.logLikelihood())) throw new Error(`A chain of ${model.name} has no finite likelihood.`);
    return { seconds: seconds[place], bytes, statistics: chain.kernel.statistics?.() ?? {} };
  });
}
