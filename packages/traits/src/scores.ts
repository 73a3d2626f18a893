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
 * On a long test a posterior covers few of the nodes. So every so many sets are first surveyed on a coarser grid, and
 * all are then tabulated between the outermost nodes at which a posterior, of however many modes, had a share.
 */
const SETS_PER_SURVEY = 25;
const SURVEY_STRIDE = 4;
const NEGLIGIBLE = 1e-10;

/** Nodes from `first` up to `end`. */
interface Window {
  first: number;
  end: number;
}

/** A posterior on a grid, averaged over the sets so far. */
interface Average extends Window {
  /** One trait of one pattern, as `weighTrait` counts them. */
  pattern: number;
  weights: Float64Array;
}

function judge(weights: Float64Array, nodes: number, total: number): "resolved" | "cut" | "narrow" {
  if (weights[0] + weights[nodes - 1] > LIMITS.edge * total) return "cut";
  let squares = 0;
  for (let node = 0; node < nodes; node++) squares += weights[node] * weights[node];
  return squares <= LIMITS.narrowness * total * total ? "resolved" : "narrow";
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

/** The nodes that hold all of these windows. */
function hullOf(windows: readonly Window[]): Window {
  return {
    first: windows.reduce((least, { first }) => Math.min(least, first), Infinity),
    end: windows.reduce((most, { end }) => Math.max(most, end), 0),
  };
}

/** Widens each window to hold its posterior under the loaded set. */
function survey(integrator: Integrator<Integrand>, grid: Grid, averages: readonly Average[]): void {
  const nodes = NODES_PER_BLOCK * Math.ceil(Math.max(FIRST_NODES, grid.nodes / SURVEY_STRIDE) / NODES_PER_BLOCK);
  const stride = grid.nodes / nodes;
  tabulateOrFail(integrator, { ...grid, nodes });
  for (const average of averages) {
    const least = NEGLIGIBLE * integrator.weigh(average.pattern);
    const { weights } = integrator;
    let [first, end] = [0, nodes];
    while (weights[first] < least) first++;
    while (weights[end - 1] < least) end--;
    average.first = Math.min(average.first, Math.floor(first * stride));
    average.end = Math.max(average.end, Math.min(grid.nodes, Math.ceil(end * stride)));
  }
}

/**
 * After a window from the node `offset` is tabulated: adds a share of a pattern's posterior. If the pattern's own
 * window cuts that off, it widens the window instead and returns false.
 */
function addWithin(integrator: Integrator<Integrand>, offset: number, average: Average, share: number): boolean {
  const { first, end, pattern, weights: sums } = average;
  integrator.weighTrait(pattern);
  const weights = integrator.weightsOf(pattern);
  let total = 0;
  for (let node = first; node < end; node++) total += weights[node - offset];
  const isOpen = (node: number): boolean => !(weights[node - offset] < LIMITS.edge * total);
  const growth = Math.ceil((end - first) / 8);
  if (isOpen(first)) average.first = Math.max(0, first - growth);
  if (isOpen(end - 1)) average.end = Math.min(sums.length, end + growth);
  if (average.first < first || average.end > end) return false;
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
  // A window that holds one of a person's traits need not hold the others.
  const isSurveyed = sets.count > SETS_PER_SURVEY && integrator.dimensions === 1;
  const memory = new Float64Array(patterns.length * nodes);
  const averages = patterns.map((pattern, place) => ({
    pattern,
    first: isSurveyed ? nodes : 0,
    end: isSurveyed ? 0 : nodes,
    weights: memory.subarray(place * nodes, (place + 1) * nodes),
  }));
  for (let set = 0; isSurveyed && set < sets.count; set += SETS_PER_SURVEY) {
    sets.load(set);
    survey(integrator, grid, averages);
  }
  for (let set = 0; set < sets.count; set++) {
    sets.load(set);
    for (let waiting = averages; waiting.length > 0;) {
      const hull = hullOf(waiting);
      tabulateWindow(integrator, grid, hull);
      waiting = waiting.filter((average) => !addWithin(integrator, hull.first, average, 1 / sets.count));
    }
    yield;
  }
  return averages;
}

/** The first grid to try. It resolves the steepest curve, unless many sets move that about, so that its errors cancel. */
function firstGrid(integrator: Integrator<Integrand>, sets: ParameterSets): Grid {
  const { abilitySd, abilityMean: centre } = integrator.design;
  for (let grid: Grid = { reach: FIRST_REACH * abilitySd.values[0], nodes: FIRST_NODES, centre }; ;) {
    if (sets.count > SETS_PER_SURVEY) return grid;
    tabulateOrFail(integrator, grid);
    const found = { narrowness: 0, edge: 0, steepness: integrator.roughness.steepness };
    const next = improved(grid, found, LIMITS, MOST_NODES / 4);
    if (!next) return grid;
    grid = { ...next, centre };
  }
}

/** Gives each pattern this grid if it resolves its posterior under the loaded set, and else a wider or a finer one. */
function chooseGrids(
  integrator: Integrator<Integrand>,
  grid: Grid,
  patterns: number[],
): { grid: Grid; patterns: number[] }[] {
  if (patterns.length === 0) return [];
  if (grid.nodes >= MOST_NODES) return [{ grid, patterns }];
  tabulateOrFail(integrator, grid);
  const groups: Record<ReturnType<typeof judge>, number[]> = { resolved: [], cut: [], narrow: [] };
  for (const pattern of patterns) {
    const total = integrator.weighTrait(pattern);
    groups[judge(integrator.weightsOf(pattern), grid.nodes, total)].push(pattern);
  }
  return [
    { grid, patterns: groups.resolved },
    ...chooseGrids(integrator, { ...grid, nodes: 2 * grid.nodes }, groups.narrow),
    ...chooseGrids(integrator, { ...grid, nodes: 2 * grid.nodes, reach: 1.5 * grid.reach }, groups.cut),
  ];
}

/** Makes the four columns of scores. */
export const createScores = (fill: (name: keyof Scores) => Float64Array): Scores => ({
  estimate: fill("estimate"),
  standardError: fill("standardError"),
  lower: fill("lower"),
  upper: fill("upper"),
});

/** Scores everyone in `data`, person by person and trait by trait. A `fixed` grid is used for all, however coarse. */
export function* scorePeopleOf(
  design: Integrand,
  data: CodedAnswers,
  sets: ParameterSets,
  level: number,
  integrator: Integrator<Integrand> = new Integrator(design, data),
  fixed?: Grid,
): Steps<Scores> {
  const { frequencies, ofPerson } = integrator.patterns;
  const { dimensions } = integrator;
  const scores = createScores(() => new Float64Array(frequencies.length * dimensions));
  sets.load(0);
  const all = [...scores.estimate.keys()];
  const groups = fixed ? [{ grid: fixed, patterns: all }] : chooseGrids(integrator, firstGrid(integrator, sets), all);
  for (const { grid, patterns } of groups) {
    const batch = Math.ceil(MOST_WEIGHTS / grid.nodes);
    for (let first = 0; first < patterns.length; first += batch) {
      const averages = yield* averagePosteriors(integrator, grid, patterns.slice(first, first + batch), sets);
      for (const { weights, pattern } of averages) describe(weights, grid, level, scores, pattern);
    }
  }
  refuseImpossible(
    data.observed.people.filter((_, person) => Number.isNaN(scores.estimate[ofPerson[person] * dimensions])),
  );
  return createScores((name) =>
    new Float64Array(ofPerson.length * dimensions).map(
      (_, at) => scores[name][ofPerson[Math.floor(at / dimensions)] * dimensions + (at % dimensions)],
    ),
  );
}
