import { type Random, studentTCdf } from "@thetakit/distributions";
import type { PreparedData, Values } from "@thetakit/posterior";
import { copyBuffers, restoreBuffers } from "../buffers.js";
import type { Buffers } from "../kernel.js";
import { resolveTempering } from "../ladder.js";
import type { AnyModel, Chain } from "../model.js";
import { TemperedChain } from "../tempering.js";
import { midRank, orLowest } from "./mid-rank.js";
import { withRerun } from "./rerun.js";
import { type Setup, setUp, type TestDesign, type TestResult, verdict } from "./setup.js";

export interface GewekeOptions extends TestDesign {
  /** Independent runs. Default 300. */
  replications?: number;
  /** How often a run draws new data. Default 10, or 2 with a ladder. */
  cycles?: number;
  /** Iterations on each data set. Default 3, or 20 with a ladder. */
  steps?: number;
  /** Iterations of warm-up on one separate data set, whose tuning all runs then use. Default 0: as untuned. */
  pilot?: number;
  /** Inverse temperatures, to test the tempered sampler. */
  ladder?: readonly number[];
  /** Iterations that bring each hot rung to its own distribution before any swap. Default 50. */
  settle?: number;
  /** Whether a p-value from 0.000001 to 0.01 is settled by a fresh run, ten times as long. Default false. */
  rerun?: boolean;
}

/** One element of a parameter, with a sorted sample from its prior. */
interface Probe {
  parameter: string;
  element: number;
  prior: Float64Array;
}

/** The centred mid-rank in the prior. It is bounded, so the test holds for heavy tails and ties. */
function score({ parameter, element, prior }: Probe, values: Values): number {
  return midRank(prior, values[parameter][element]) / prior.length - 0.5;
}

function probesOf(setup: Setup, random: Random): Probe[] {
  const sample = Array.from({ length: 200 }, () => setup.simulation.parameters(setup.template, setup.options, random));
  return Object.keys(setup.shapes)
    .filter((parameter) => Object.hasOwn(sample[0], parameter))
    .flatMap((parameter) =>
      Array.from(sample[0][parameter], (_, element) => ({
        parameter,
        element,
        prior: Float64Array.from(sample, (values) => orLowest(values[parameter][element])).sort(),
      })),
    )
    .filter(({ prior }) => prior[0] !== prior[prior.length - 1]);
}

/** Each element's score and its square, then their sums by parameter, which show a small error that all share. */
function features(probes: Probe[], values: Values): Map<string, number> {
  const result = new Map<string, number>();
  const add = (key: string, value: number): unknown => result.set(key, (result.get(key) ?? 0) + value);
  for (const probe of probes) {
    const rank = score(probe, values);
    for (const part of [probe.element, "all"]) {
      add(`${probe.parameter}\n${part}\nlocation`, rank);
      add(`${probe.parameter}\n${part}\nspread`, rank * rank);
    }
  }
  return result;
}

function run(chain: Chain, steps: number, random: Random, heat = 1, warmup = 0): void {
  const step = { random, heat, iteration: 0, warmup };
  for (; step.iteration < steps; step.iteration++) chain.kernel.step(step);
}

/** Makes a function that starts chains at given values, tuned and tempered as the test asks. */
function starter(
  setup: Setup,
  { pilot = 0, ladder, settle = 50 }: GewekeOptions,
  random: Random,
): (data: PreparedData, values: Values) => Chain {
  const { simulation, template, options } = setup;
  let tuning: Buffers | undefined;
  if (pilot > 0) {
    const truth = simulation.parameters(template, options, random);
    const chain = setup.start(simulation.data(template, options, truth, random), truth, random);
    run(chain, pilot, random, 1, pilot);
    tuning = copyBuffers(chain.kernel.tuning);
  }
  const tempering = ladder && resolveTempering({ ladder });
  return (data, values) => {
    const replicas = (ladder ?? [1]).map((heat) => {
      const chain = setup.start(data, values, random);
      if (tuning) restoreBuffers(chain.kernel.tuning, tuning);
      if (heat < 1) run(chain, settle, random, heat);
      return chain;
    });
    return tempering ? new TemperedChain(replicas, tempering) : replicas[0];
  };
}

/** The two-sided p-value of a mean of zero. */
function testMean(sample: number[]): number {
  const mean = sample.reduce((sum, value) => sum + value, 0) / sample.length;
  const variance = sample.reduce((sum, value) => sum + (value - mean) ** 2, 0) / (sample.length - 1);
  if (variance === 0) return mean === 0 ? 1 : 0;
  return 2 * studentTCdf(-Math.abs(mean) / Math.sqrt(variance / sample.length), sample.length - 1);
}

function testJoint(model: AnyModel, settings: GewekeOptions, replications: number, random: Random): TestResult {
  const { cycles = settings.ladder ? 2 : 10, steps = settings.ladder ? 20 : 3 } = settings;
  const setup = setUp(model, settings);
  const { simulation, template, options } = setup;
  const probes = probesOf(setup, random);
  const start = starter(setup, settings, random);
  const unmoved = new Set(probes);
  const contrasts = new Map<string, number[]>();

  for (let replication = 0; replication < replications; replication++) {
    const add = (key: string, value: number): void => {
      if (!contrasts.has(key)) contrasts.set(key, new Array<number>(replications).fill(0));
      (contrasts.get(key) as number[])[replication] += value;
    };
    const first = simulation.parameters(template, options, random);
    let values = first;
    for (let cycle = 0; cycle < cycles; cycle++) {
      const chain = start(simulation.data(template, options, values, random), values);
      const before = chain.logLikelihood();
      run(chain, steps, random);
      // Bounded, because a few large changes would spoil the normal approximation.
      add("logLikelihood\nall\nchange", Math.tanh((chain.logLikelihood() - before) / 4));
      values = setup.read(chain, random);
      // Against fresh prior draws the test has power for chains that mix fast; against the start, for slow ones.
      for (const [key, value] of features(probes, values)) add(key, value);
      for (const [key, value] of features(probes, simulation.parameters(template, options, random))) add(key, -value);
    }
    for (const [key, value] of features(probes, values)) add(`${key} drift`, value);
    for (const [key, value] of features(probes, first)) add(`${key} drift`, -value);
    for (const probe of unmoved) if (score(probe, values) !== score(probe, first)) unmoved.delete(probe);
  }

  const tests = [...contrasts].map(([key, sample]) => {
    const [parameter, part, feature] = key.split("\n");
    return {
      name: `${part === "all" ? parameter : setup.nameOf(parameter, Number(part))} ${feature}`,
      pValue: testMean(sample),
    };
  });
  const stuck = [...unmoved].map(({ parameter, element }) => ({
    name: `${setup.nameOf(parameter, element)} never moved`,
    pValue: 0,
  }));
  return verdict([...stuck, ...tests]);
}

/**
 * Geweke's (2004) test: drawing data given parameters, then moving the parameters given the data, must keep the prior.
 * Each replication starts from an exact prior draw (Gandy and Scott 2020), so the test needs no convergence and no
 * estimate of autocorrelation. A parameter that never moves fails it.
 */
export function gewekeTest(model: AnyModel, settings: GewekeOptions = {}): TestResult {
  const { replications = 300, seed = 1, rerun = false } = settings;
  return withRerun((count, random) => testJoint(model, settings, count, random), { replications, seed, rerun });
}
