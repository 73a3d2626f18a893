// Summaries of people's posteriors, averaged over sets of item parameters. A person's grid depends on the items and
// on that person's answers alone, so a score is the same in any company.
import { quoteList, type Steps, ThetakitError } from "@thetakit/core";
import type { CodedAnswers } from "./data.js";
import { type Grid, improved, MOST_NODES, nodeAt, NODES_PER_BLOCK, spacingOf } from "./marginal/grid.js";
import { type Integrand, Integrator } from "./marginal/integrator.js";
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

/**
 * On a long test a posterior covers few of the nodes. So only every so many sets are tabulated on the whole grid, and
 * the others between the outermost nodes at which a posterior has had more than a negligible share.
 */
const SETS_PER_SURVEY = 25;
const NEGLIGIBLE = 1e-18;

/** Nodes from `first` up to `end`. */
interface Window {
  first: number;
  end: number;
}

/** A pattern's posterior on a grid, averaged over the sets so far. */
interface Average extends Window {
  pattern: number;
  weights: Float64Array;
}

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

function describe(weights: Float64Array, grid: Grid, level: number, scores: Scores, at: number): void {
  let centre = 0;
  let variance = 0;
  for (let node = 0; node < weights.length; node++) centre += weights[node] * node;
  for (let node = 0; node < weights.length; node++) variance += weights[node] * (node - centre) * (node - centre);
  scores.estimate[at] = nodeAt(grid, centre);
  scores.standardError[at] = spacingOf(grid) * Math.sqrt(variance);
  scores.lower[at] = nodeAt(grid, quantileOf(weights, (1 - level) / 2));
  scores.upper[at] = nodeAt(grid, quantileOf(weights, (1 + level) / 2));
}

export function tabulateOrFail(integrator: Integrator<Integrand>, grid: Grid): void {
  if (integrator.tabulate(grid)) return;
  const { centre = 0 } = grid;
  throw new ThetakitError(
    "numerical-failure",
    `A family's probabilities are not finite between the traits ${centre - grid.reach} and ${centre + grid.reach} at the fit's parameters. Write its formula so that it cannot overflow.`,
  );
}

export function refuseImpossible(people: readonly string[]): void {
  if (people.length === 0) return;
  throw new ThetakitError(
    "invalid-data",
    `The fit gives no chance to the answers of ${quoteList(people)}, as when nobody in it chose their category. Use a fit by "mcmc", whose priors leave every answer possible.`,
  );
}

/** Tabulates a window of a grid, and as many more nodes as fill the kernel's last block. */
function tabulateWindow(integrator: Integrator<Integrand>, grid: Grid, { first, end }: Window): void {
  const nodes = NODES_PER_BLOCK * Math.ceil((end - first) / NODES_PER_BLOCK);
  const part = { nodes, reach: (nodes * spacingOf(grid)) / 2, centre: nodeAt(grid, first + (nodes - 1) / 2) };
  tabulateOrFail(integrator, nodes === grid.nodes && first === 0 ? grid : part);
}

/** After the whole grid is tabulated: widens a pattern's window to hold its posterior, and adds a share of that. */
function addSurveyed(integrator: Integrator<Integrand>, average: Average, share: number): void {
  const least = NEGLIGIBLE * integrator.weigh(average.pattern);
  const { weights } = integrator;
  let [first, end] = [0, average.weights.length];
  while (first < average.first && first < end - 1 && weights[first] < least) first++;
  while (end > average.end && end > first + 1 && weights[end - 1] < least) end--;
  [average.first, average.end] = [first, end];
  let total = 0;
  for (let node = first; node < end; node++) total += weights[node];
  for (let node = first, scale = share / total; node < end; node++) average.weights[node] += scale * weights[node];
}

/** The same after a window from the node `offset` is tabulated. It adds nothing if the pattern's own window cuts it off. */
function addWithin(integrator: Integrator<Integrand>, offset: number, average: Average, share: number): boolean {
  const { first, end, pattern, weights: sums } = average;
  const whole = integrator.weigh(pattern);
  const { weights, grid } = integrator;
  // The sum must not depend on how far other people's windows reach.
  let total = whole;
  for (let node = 0; node < first - offset; node++) total -= weights[node];
  for (let node = end - offset; node < grid.nodes; node++) total -= weights[node];
  const edges = (first > 0 ? weights[first - offset] : 0) + (end < sums.length ? weights[end - 1 - offset] : 0);
  if (!(total > LIMITS.edge * whole && edges <= LIMITS.edge * total)) return false;
  for (let node = first, scale = share / total; node < end; node++) sums[node] += scale * weights[node - offset];
  return true;
}

function* averagePosteriors(
  integrator: Integrator<Integrand>,
  grid: Grid,
  patterns: readonly number[],
  sets: ParameterSets,
): Steps<Average[]> {
  const { nodes } = grid;
  const memory = new Float64Array(patterns.length * nodes);
  const averages = patterns.map((pattern, place) => {
    return { pattern, first: nodes, end: 0, weights: memory.subarray(place * nodes, (place + 1) * nodes) };
  });
  const [share, hull] = [1 / sets.count, { first: nodes, end: 0 }];
  function survey(chosen: readonly Average[]): void {
    tabulateWindow(integrator, grid, { first: 0, end: nodes });
    for (const average of chosen) {
      addSurveyed(integrator, average, share);
      hull.first = Math.min(hull.first, average.first);
      hull.end = Math.max(hull.end, average.end);
    }
  }
  for (let set = 0; set < sets.count; set += SETS_PER_SURVEY) {
    sets.load(set);
    survey(averages);
    yield;
  }
  for (let set = 0; set < sets.count; set++) {
    if (set % SETS_PER_SURVEY === 0) continue;
    sets.load(set);
    tabulateWindow(integrator, grid, hull);
    const cutOff = averages.filter((average) => !addWithin(integrator, hull.first, average, share));
    if (cutOff.length > 0) survey(cutOff);
    yield;
  }
  return averages;
}

/** The first grid to try: fine enough for the steepest curve. */
function firstGrid(integrator: Integrator<Integrand>): Grid {
  const { abilitySd, abilityMean: centre } = integrator.design;
  for (let grid: Grid = { reach: FIRST_REACH * abilitySd.values[0], nodes: FIRST_NODES, centre }; ;) {
    tabulateOrFail(integrator, grid);
    const found = { narrowness: 0, edge: 0, steepness: integrator.roughness.steepness };
    const next = improved(grid, found, LIMITS, MOST_NODES / 4);
    if (!next) return grid;
    grid = { ...next, centre };
  }
}

/** Gives each pattern the first grid that resolves its posterior under the loaded set. */
function chooseGrids(integrator: Integrator<Integrand>): { grid: Grid; patterns: number[] }[] {
  const groups = [];
  let waiting = [...integrator.patterns.frequencies.keys()];
  for (let grid = firstGrid(integrator); waiting.length > 0;) {
    tabulateOrFail(integrator, grid);
    const [patterns, left]: number[][] = [[], []];
    for (const pattern of waiting) {
      const total = integrator.weigh(pattern);
      (grid.nodes >= MOST_NODES || isResolved(integrator.weights, grid.nodes, total) ? patterns : left).push(pattern);
    }
    groups.push({ grid, patterns });
    waiting = left;
    grid = { ...grid, reach: 1.25 * grid.reach, nodes: 2 * grid.nodes };
  }
  return groups;
}

/** Makes the four columns of scores. */
export const createScores = (fill: (name: keyof Scores) => Float64Array): Scores => ({
  estimate: fill("estimate"),
  standardError: fill("standardError"),
  lower: fill("lower"),
  upper: fill("upper"),
});

/** Scores everyone in `data`. A `fixed` grid is used for all, however coarse. */
export function* scorePeopleOf(
  design: Integrand,
  data: CodedAnswers,
  sets: ParameterSets,
  level: number,
  integrator: Integrator<Integrand> = new Integrator(design, data),
  fixed?: Grid,
): Steps<Scores> {
  const { frequencies, ofPerson } = integrator.patterns;
  const scores = createScores(() => new Float64Array(frequencies.length));
  sets.load(0);
  const groups = fixed ? [{ grid: fixed, patterns: [...frequencies.keys()] }] : chooseGrids(integrator);
  for (const { grid, patterns } of groups) {
    const batch = Math.ceil(MOST_WEIGHTS / grid.nodes);
    for (let first = 0; first < patterns.length; first += batch) {
      const averages = yield* averagePosteriors(integrator, grid, patterns.slice(first, first + batch), sets);
      for (const { weights, pattern } of averages) describe(weights, grid, level, scores, pattern);
    }
  }
  refuseImpossible(data.observed.people.filter((_, person) => Number.isNaN(scores.estimate[ofPerson[person]])));
  return createScores((name) => new Float64Array(ofPerson.length).map((_, person) => scores[name][ofPerson[person]]));
}
