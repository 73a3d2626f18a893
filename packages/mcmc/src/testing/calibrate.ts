import type { Random } from "@thetakit/distributions";
import type { PreparedData, Values } from "@thetakit/posterior";
import { resolveTempering } from "../ladder.js";
import type { AnyModel } from "../model.js";
import type { RunOptions } from "../run.js";
import { RunningChain } from "../running-chain.js";
import { normalScorer, type Rows, statisticsOf } from "./rank-statistics.js";
import { RankTally } from "./rank-tally.js";
import { DECISIVE, withRerun } from "./rerun.js";
import { type Setup, setUp, type TestDesign, type TestResult, verdict } from "./setup.js";

export interface CalibrationOptions extends TestDesign {
  /** Simulated data sets. Default 500. */
  replications?: number;
  /** Default 150. */
  warmup?: number;
  /** Draws among which the truth is ranked. Default 19. */
  draws?: number;
  /** Large enough that draws a third of the run apart are independent. Default 10. */
  thin?: number;
  tempering?: RunOptions["tempering"];
  /**
   * What to rank, from one identified draw. Default: the parameters. Give it where they are identified only by the
   * model's `finish`, as with rotations or labels.
   */
  quantities?: (values: Values, data: PreparedData) => Record<string, ArrayLike<number>>;
  /** Options that replace the sampler's when the truth is drawn. They plant an error, to show what the test can catch. */
  truthOptions?: object;
  /** Whether a p-value from 0.000001 to 0.01 is settled by a fresh run, ten times as long. Default true. */
  rerun?: boolean;
}

type CalibrationResult = TestResult & { replications: number; histogram: number[] };

/** Tests by name, of whole quantities and of single elements. */
type Tallies = Record<"whole" | "single", Map<string, RankTally>>;

/** The most replications that are spent on putting each quantity on a normal scale. */
const MOST_PILOTS = 30;
/** How often a run may be stopped for a decisive p-value. Each look adds that much to the rate of false alarms. */
const LOOKS = 10;

/** Draws a truth from `source`, simulates data from it, and runs a chain on them. */
function replicate(
  model: AnyModel,
  { setup, source }: { setup: Setup; source: Setup },
  settings: CalibrationOptions,
  random: Random,
): Record<string, Rows> {
  const { warmup = 150, draws = 19, thin = 10, tempering, quantities = (values: Values): Values => values } = settings;
  const { simulation, template, options, sampler } = setup;
  const drawn = simulation.parameters(source.template, source.options, random);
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
  return Object.fromEntries(Object.keys(measures[0]).map((name) => [name, measures.map((own) => own[name])]));
}

/** Bonferroni's rule with half the level for each kind of test, so that the many elements do not drown the few sums. */
function judge(tallies: Tallies, replications: number): CalibrationResult {
  const kinds = Object.values(tallies).filter(({ size }) => size > 0);
  const all = new Map(kinds.flatMap((kind) => [...kind]));
  const result = verdict(
    kinds.flatMap((kind) =>
      [...kind].map(([name, tally]) => ({ name, pValue: (tally.pValue() * kinds.length * kind.size) / all.size })),
    ),
  );
  return { ...result, replications, histogram: all.get(result.worst)?.histogram ?? [] };
}

function run(model: AnyModel, settings: CalibrationOptions, replications: number, root: Random): CalibrationResult {
  const setup = setUp(model, settings);
  const { options, truthOptions, quantities } = settings;
  const source = truthOptions ? setUp(model, { ...settings, options: { ...options, ...truthOptions } }) : setup;
  const interval = Math.ceil(replications / LOOKS);
  // Pilots are not tested themselves, so the scales are independent of all that is.
  const pilots = Array.from({ length: Math.min(MOST_PILOTS, interval) }, (_, pilot) =>
    replicate(model, { setup, source }, settings, root.split(replications + pilot)),
  );
  const scorers = Object.fromEntries(
    Object.keys(pilots[0]).map((name) => [name, normalScorer(pilots.flatMap((pilot) => pilot[name].flat()))]),
  );
  const nameOf = (quantity: string, element: number): string =>
    quantities ? `${quantity}[${element + 1}]` : setup.nameOf(quantity, element);

  const tallies: Tallies = { whole: new Map(), single: new Map() };
  for (let done = 1; done <= replications; done++) {
    const random = root.split(done - 1);
    for (const [quantity, rows] of Object.entries(replicate(model, { setup, source }, settings, random))) {
      for (const { element, feature, values } of statisticsOf(rows, scorers[quantity])) {
        const [kind, subject] =
          element === undefined ? [tallies.whole, quantity] : [tallies.single, nameOf(quantity, element)];
        const name = feature === "location" ? subject : `${subject} ${feature}`;
        const tally = kind.get(name) ?? new RankTally();
        kind.set(name, tally);
        tally.add(values, random);
      }
    }
    if (done % interval === 0 && judge(tallies, done).pValue <= DECISIVE) return judge(tallies, done);
  }
  return judge(tallies, replications);
}

/**
 * Simulation-based calibration (Talts and others 2018): the truth behind simulated data must rank like any of the
 * draws. It covers the default start, warm-up and identification, and ranks the log-likelihood too, which catches a
 * sampler that ignores its data (Modrák and others 2023). `histogram` has the worst test's ranks in ten bins, and
 * `replications` counts those behind the verdict: fewer than asked after a decisive failure, more after a rerun.
 */
export function calibrate(
  model: AnyModel,
  settings: CalibrationOptions = {},
): TestResult & { replications: number; histogram: number[] } {
  const { replications = 500, seed = 1, rerun = true } = settings;
  return withRerun((count, random) => run(model, settings, count, random), { replications, seed, rerun });
}
