// Summaries of people's posteriors, averaged over sets of item parameters. A person's grid depends on the items and
// on that person's answers alone, so a score is the same in any company.
import { quoteList, type Steps, ThetakitError } from "@thetakit/core";
import type { TraitData } from "./data.js";
import type { Design } from "./design.js";
import { type Grid, improved, MOST_NODES, spacingOf } from "./marginal/grid.js";
import { Integrator } from "./marginal/integrator.js";
import type { ParameterSets } from "./sets.js";

/** Each person's posterior mean, SD and equal-tailed interval. */
export type Scores = Record<"estimate" | "standardError" | "lower" | "upper", Float64Array>;

/** Half of what a sum needs, since quantiles lie between nodes. */
const LIMITS = { narrowness: 0.2, steepness: 0.2, edge: 1e-7 };
/** The averaged posteriors held at once: 8 MB. */
const MOST_WEIGHTS = 1 << 20;

/** Widths are in SDs of the trait. */
const FIRST_REACH = 7;
const FIRST_NODES = 112;

function isResolved(weights: Float64Array, nodes: number, total: number): boolean {
  let squares = 0;
  for (let node = 0; node < nodes; node++) squares += weights[node] * weights[node];
  return squares <= LIMITS.narrowness * total * total && weights[0] + weights[nodes - 1] <= LIMITS.edge * total;
}

/** The weight at a node, which is 0 beyond the grid. */
const weightAt = (weights: Float64Array, node: number): number =>
  node >= 0 && node < weights.length ? weights[node] : 0;

/** What the distribution function at a node has beyond the sum of the weights before it. */
function correctionAt(weights: Float64Array, node: number): number {
  const near = weightAt(weights, node + 1) - weightAt(weights, node - 1);
  const far = weightAt(weights, node + 2) - weightAt(weights, node - 2);
  return weights[node] / 2 - (41 * near) / 720 + (11 * far) / 1440;
}

/** In nodes from the first. The distribution function is the trapezoid sum with its Euler-Maclaurin terms. */
function quantileOf(weights: Float64Array, share: number): number {
  let left = 0;
  let before = 0;
  while (left < weights.length - 2 && before + weights[left] + weights[left + 1] / 2 < share) before += weights[left++];
  const low = before + correctionAt(weights, left);
  const high = before + weights[left] + correctionAt(weights, left + 1);
  const slope = weights[left];
  const square = 3 * (high - low) - 2 * slope - weights[left + 1];
  const cube = slope + weights[left + 1] - 2 * (high - low);
  // Newton's method on Hermite's cubic. The corrections can move the crossing a little outside its gap.
  let place = 0.5;
  for (let step = 0; step < 5; step++) {
    const excess = low - share + place * (slope + place * (square + place * cube));
    const density = slope + place * (2 * square + 3 * place * cube);
    place = Math.max(-0.5, Math.min(1.5, place - excess / Math.max(density, 1e-3 * (high - low))));
  }
  return left + place;
}

function describe(
  weights: Float64Array,
  { traits, grid }: Integrator,
  level: number,
  scores: Scores,
  at: number,
): void {
  let mean = 0;
  let variance = 0;
  for (let node = 0; node < weights.length; node++) mean += weights[node] * traits[node];
  for (let node = 0; node < weights.length; node++)
    variance += weights[node] * (traits[node] - mean) * (traits[node] - mean);
  scores.estimate[at] = mean;
  scores.standardError[at] = Math.sqrt(variance);
  scores.lower[at] = traits[0] + spacingOf(grid) * quantileOf(weights, (1 - level) / 2);
  scores.upper[at] = traits[0] + spacingOf(grid) * quantileOf(weights, (1 + level) / 2);
}

export function tabulateOrFail(integrator: Integrator, grid: Grid): void {
  if (integrator.tabulate(grid)) return;
  throw new ThetakitError(
    "numerical-failure",
    `A family's probabilities are not finite between the traits ${-grid.reach} and ${grid.reach} at the fit's parameters. Write its formula so that it cannot overflow.`,
  );
}

export function refuseImpossible(people: readonly string[]): void {
  if (people.length === 0) return;
  throw new ThetakitError(
    "invalid-data",
    `The fit gives no chance to the answers of ${quoteList(people)}, as when nobody in it chose their category. Use a fit by "mcmc", whose priors leave every answer possible.`,
  );
}

/** Adds a share of each pattern's posterior to its row of `averages`. If it `judges`, it marks those that the grid does not resolve. */
function addPosteriors(
  integrator: Integrator,
  patterns: readonly number[],
  share: number,
  averages: Float64Array,
  isLeft: Uint8Array,
  judges: boolean,
): void {
  const { weights } = integrator;
  const { nodes } = integrator.grid;
  for (let place = 0; place < patterns.length; place++) {
    if (isLeft[place]) continue;
    const total = integrator.weigh(patterns[place]);
    if (judges && !isResolved(weights, nodes, total)) isLeft[place] = 1;
    else
      for (let node = 0, scale = share / total; node < nodes; node++)
        averages[place * nodes + node] += scale * weights[node];
  }
}

/** Scores the patterns that this grid resolves, and returns the others. */
function* scoreOn(
  integrator: Integrator,
  grid: Grid,
  patterns: readonly number[],
  sets: ParameterSets,
  level: number,
  scores: Scores,
): Steps<number[]> {
  const { nodes } = grid;
  const averages = new Float64Array(patterns.length * nodes);
  const isLeft = new Uint8Array(patterns.length);
  for (let set = 0; set < sets.count; set++) {
    sets.load(set);
    tabulateOrFail(integrator, grid);
    addPosteriors(integrator, patterns, 1 / sets.count, averages, isLeft, set === 0 && nodes < MOST_NODES);
    yield;
  }
  patterns.forEach((pattern, place) => {
    if (!isLeft[place])
      describe(averages.subarray(place * nodes, (place + 1) * nodes), integrator, level, scores, pattern);
  });
  return patterns.filter((_, place) => isLeft[place]);
}

export function* scorePeopleOf(
  design: Design,
  data: TraitData,
  sets: ParameterSets,
  level: number,
  integrator = new Integrator(design, data),
): Steps<Scores> {
  const { frequencies, ofPerson } = integrator.patterns;
  const create = (fill: (name: keyof Scores) => Float64Array): Scores => ({
    estimate: fill("estimate"),
    standardError: fill("standardError"),
    lower: fill("lower"),
    upper: fill("upper"),
  });
  const scores = create(() => new Float64Array(frequencies.length));
  sets.load(0);
  let grid: Grid = { reach: FIRST_REACH * design.abilitySd.values[0], nodes: FIRST_NODES };
  for (let next: Grid | undefined = grid; next;) {
    tabulateOrFail(integrator, (grid = next));
    next = improved(
      grid,
      { narrowness: 0, edge: 0, steepness: integrator.roughness.steepness },
      LIMITS,
      MOST_NODES / 4,
    );
  }
  for (
    let waiting = [...frequencies.keys()];
    waiting.length > 0;
    grid = { reach: 1.25 * grid.reach, nodes: 2 * grid.nodes }
  ) {
    const [batch, left] = [Math.ceil(MOST_WEIGHTS / grid.nodes), [] as number[][]];
    for (let first = 0; first < waiting.length; first += batch) {
      left.push(yield* scoreOn(integrator, grid, waiting.slice(first, first + batch), sets, level, scores));
    }
    waiting = left.flat();
  }
  refuseImpossible(data.observed.people.filter((_, person) => Number.isNaN(scores.estimate[ofPerson[person]])));
  return create((name) => new Float64Array(ofPerson.length).map((_, person) => scores[name][ofPerson[person]]));
}
