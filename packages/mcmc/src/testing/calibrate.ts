import { chiSquaredSurvival, Random } from "@thetakit/distributions";
import type { PreparedData, Values } from "@thetakit/posterior";
import { resolveTempering } from "../ladder.js";
import type { AnyModel } from "../model.js";
import type { RunOptions } from "../run.js";
import { RunningChain } from "../running-chain.js";
import { type Setup, setUp, type TestDesign, type TestResult, verdict } from "./setup.js";

export interface CalibrationOptions extends TestDesign {
  /** Simulated data sets. Default 500. */
  replications?: number;
  /** Default 150. */
  warmup?: number;
  /** Draws among which the truth is ranked. Default 19. */
  draws?: number;
  /** Large enough that the draws are nearly independent, or ranks pile up at both ends. Default 10. */
  thin?: number;
  tempering?: RunOptions["tempering"];
  /**
   * What to rank, from one identified draw. Default: the parameters. Give it where they are identified only by the
   * model's `finish`, as with rotations or labels.
   */
  quantities?: (values: Values, data: PreparedData) => Record<string, ArrayLike<number>>;
}

/** Neyman's smooth test of uniformity. Its four Legendre terms answer to bias, spread, skew and tails. */
function testUniformity(sample: number[]): number {
  const sums = [0, 0, 0, 0];
  for (const value of sample) {
    const centred = 2 * value - 1;
    let [previous, current] = [1, centred];
    for (let degree = 1; degree <= sums.length; degree++) {
      sums[degree - 1] += Math.sqrt(2 * degree + 1) * current;
      [previous, current] = [current, ((2 * degree + 1) * centred * current - degree * previous) / (degree + 1)];
    }
  }
  return chiSquaredSurvival(sums.reduce((total, sum) => total + sum * sum, 0) / sample.length, sums.length);
}

/** The rank of the truth among the draws, with ties broken at random, spread over (0, 1). */
function fractionalRank(truth: number, draws: number[], random: Random): number {
  const order = (value: number): number => (Number.isNaN(value) ? -Infinity : value);
  const below = draws.filter((draw) => order(draw) < order(truth)).length;
  const ties = draws.filter((draw) => order(draw) === order(truth)).length;
  return (below + (ties + 1) * random.uniform()) / (draws.length + 1);
}

/** The truth's quantities, followed by those of each draw. */
function replicate(
  model: AnyModel,
  setup: Setup,
  settings: CalibrationOptions,
  random: Random,
): Record<string, number[]>[] {
  const { warmup = 150, draws = 19, thin = 10, tempering, quantities = (values: Values): Values => values } = settings;
  const { simulation, template, options, sampler } = setup;
  const drawn = simulation.parameters(template, options, random);
  const data = simulation.data(template, options, drawn, random);
  const measure = (values: Values, logLikelihood: number): Record<string, number[]> => ({
    ...Object.fromEntries(Object.entries(quantities(values, data)).map(([name, list]) => [name, Array.from(list)])),
    logLikelihood: [logLikelihood],
  });

  const atTruth = setup.start(data, drawn, random);
  const truth = setup.read(atTruth, random);
  // A chain may record a value that it draws afresh, which would no longer be the one behind the data.
  for (const name of Object.keys(truth)) if (Object.hasOwn(drawn, name)) truth[name].set(drawn[name]);
  model.identify?.(truth, data, options);
  const measures = [measure(truth, atTruth.logLikelihood())];

  const seed = random.integer(Number.MAX_SAFE_INTEGER);
  const run = {
    chains: 1,
    warmup,
    draws,
    thin,
    seed,
    sampler,
    ...(tempering && { tempering: resolveTempering(tempering) }),
  };
  const running = new RunningChain(model, { data, options, settings: run, chain: 0, from: null });
  while (running.kept < draws)
    if (running.advance()) measures.push(measure(running.values, running.values.logLikelihood[0]));
  return measures;
}

/**
 * Simulation-based calibration (Talts and others 2018): the truth behind simulated data must rank uniformly among the
 * draws. It covers the default start, warm-up and identification, and ranks the log-likelihood too, which catches a
 * sampler that ignores its data (Modrák and others 2023). `histogram` has the worst quantity's ranks in ten bins.
 */
export function calibrate(
  model: AnyModel,
  settings: CalibrationOptions = {},
): TestResult & { replications: number; histogram: number[] } {
  const { replications = 500, seed = 1 } = settings;
  const setup = setUp(model, settings);
  const ranks = new Map<string, number[]>();
  for (let replication = 0; replication < replications; replication++) {
    const random = new Random(seed).split(replication);
    const [truth, ...draws] = replicate(model, setup, settings, random);
    for (const [parameter, values] of Object.entries(truth)) {
      values.forEach((value, element) => {
        const isOwn = parameter !== "logLikelihood" && !settings.quantities;
        const name = isOwn
          ? setup.nameOf(parameter, element)
          : values.length > 1
            ? `${parameter}[${element + 1}]`
            : parameter;
        if (!ranks.has(name)) ranks.set(name, []);
        ranks.get(name)?.push(
          fractionalRank(
            value,
            draws.map((draw) => draw[parameter][element]),
            random,
          ),
        );
      });
    }
  }
  const result = verdict([...ranks].map(([name, sample]) => ({ name, pValue: testUniformity(sample) })));
  const worst = ranks.get(result.worst) ?? [];
  const histogram = Array.from(
    { length: 10 },
    (_, bin) => worst.filter((rank) => Math.floor(10 * rank) === bin).length,
  );
  return { ...result, replications, histogram };
}
