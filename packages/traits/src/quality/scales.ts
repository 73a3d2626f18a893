// A fit cut into scales, each with one trait: its items, the people who answered them, and where those people stand.
import { compressResponses, ThetakitError } from "@thetakit/core";
import type { CurveItem, FittedCurves } from "../fitted-curves.js";
import { type Grid, nodeAt } from "../marginal/grid.js";
import { type Integrand, Integrator } from "../marginal/integrator.js";
import { fineGrid } from "../outputs/averages.js";
import type { Cells } from "../outputs/cells.js";
import { refuseImpossible } from "../scores.js";
import { poseAnswers, type PosedAnswers } from "../sets.js";
import { pointCurves, shapesOfCurves } from "./point-curves.js";

/** The integrator's grid suits the answers given, and sums over the population may need a finer one. */
const LEAST_NODES = 128;
/** Its multiples fill the unit interval evenly. */
const GOLDEN_RATIO = (Math.sqrt(5) - 1) / 2;

/** Answers, counted from each item's lowest code, with each person's sampling weight. */
export interface Answers extends Cells {
  labels: readonly string[];
  weights: Float64Array;
}

export interface ScaleItem extends CurveItem {
  lowestCode: number;
  /** The parameters that belong to this item alone. */
  parameterCount: number;
}

export interface ScalePerson {
  label: string;
  /** The normal population that they come from. */
  prior: { mean: number; sd: number };
  /** Their posterior's mean and variance, and one value from it. */
  estimate: number;
  variance: number;
  plausible: number;
}

export interface Scale extends Answers {
  /** Null where the fit has one scale. */
  name: string | null;
  items: ScaleItem[];
  people: ScalePerson[];
  /** Of all the people's populations together. */
  mean: number;
  sd: number;
  /** Even nodes for integrals over the population. */
  traits: Float64Array;
  isUnfolding: boolean;
  isClustered: boolean;
}

export function refuse(message: string): never {
  throw new ThetakitError("unsupported", message);
}

/** Whether every answer depends on one number that stays with the person. */
export function hasScales(curves: FittedCurves): boolean {
  const { personParameters, hasPaths = false } = curves;
  return !hasPaths && (!curves.trait || (personParameters.length === 1 && (personParameters[0].dims ?? 1) === 1));
}

function placePerson(integrator: Integrator<Integrand>, label: string, person: number, trait: number): ScalePerson {
  const { design, dimensions, regression, traits } = integrator;
  const unit = integrator.patterns.ofPerson[person];
  const posterior = unit * dimensions + trait;
  const [total, weights] = [integrator.weighTrait(posterior), integrator.weightsOf(posterior)];
  if (!(total > 0)) refuseImpossible([label]);
  const share = total * (((person + 0.5) * GOLDEN_RATIO) % 1);
  const spacing = traits[1] - traits[0];
  let [sum, squares, plausible] = [0, 0, traits[0]];
  for (let node = 0, below = 0; node < traits.length; below += weights[node++]) {
    sum += weights[node] * traits[node];
    squares += weights[node] * traits[node] * traits[node];
    if (below < share && below + weights[node] >= share)
      plausible = traits[node] + spacing * ((share - below) / weights[node] - 0.5);
  }
  const prior = regression
    ? {
        mean: regression.means[posterior],
        sd: Math.sqrt(regression.covariances[(regression.groups[unit] * dimensions + trait) * dimensions + trait]),
      }
    : { mean: design.abilityMean ?? 0, sd: design.abilitySd.values[0] };
  return { label, prior, estimate: sum / total, variance: squares / total - (sum / total) ** 2, plausible };
}

/** The weighted mean of something that each person has. */
export function meanOver(
  { people, weights }: Pick<Scale, "people" | "weights">,
  valueOf: (person: ScalePerson) => number,
): number {
  let [sum, total] = [0, 0];
  people.forEach((person, place) => {
    sum += weights[place] * valueOf(person);
    total += weights[place];
  });
  return sum / total;
}

/** The cells of the items at `places` among the `chosen` people, and those of them who have any. */
function selectCells({ data }: PosedAnswers, places: number[], chosen: number[]): Cells & { members: number[] } {
  const { observed, lowestCodes } = data;
  const columnOf = new Int32Array(observed.items.length).fill(-1);
  places.forEach((place, column) => (columnOf[place] = column));
  const [columns, answers] = [new Int32Array(observed.answers.length), new Float64Array(observed.answers.length)];
  const [starts, members]: number[][] = [[0], []];
  let end = 0;
  for (const person of chosen) {
    for (let cell = observed.starts[person]; cell < observed.starts[person + 1]; cell++) {
      const place = observed.columns[cell];
      if (columnOf[place] < 0) continue;
      columns[end] = columnOf[place];
      answers[end++] = observed.answers[cell] - lowestCodes[place];
    }
    if (end === starts[members.length]) continue;
    starts.push(end);
    members.push(person);
  }
  return {
    starts: Int32Array.from(starts),
    columns: columns.subarray(0, end),
    answers: answers.subarray(0, end),
    members,
  };
}

function countParameters(curves: FittedCurves): Map<string | null, number> {
  const [shapes, counts] = [shapesOfCurves(curves), new Map<string | null, number>()];
  for (const { labels, unit } of curves.itemParameters.map((name) => shapes[name]))
    if (unit === "item") for (const label of labels) counts.set(label, (counts.get(label) ?? 0) + 1);
  return counts;
}

/** One for each trait. Where items differ by group, each group has scales of its own. */
export function scalesOf(curves: FittedCurves): Scale[] {
  if (!hasScales(curves)) {
    const reason = curves.hasPaths ? "people move over time" : "an answer depends on several traits";
    refuse(
      `This table judges items that measure one trait, and in this fit ${reason}. Use the tables "item-fit", "q3" and "parallel-analysis".`,
    );
  }
  const observed = compressResponses(curves.responses);
  const posed = poseAnswers(pointCurves(curves), observed, 1);
  const integrator = new Integrator(posed.integrand, posed.data);
  const fitted = fineGrid(integrator);
  const grid: Grid = { ...fitted, nodes: Math.max(LEAST_NODES, fitted.nodes) };
  const { scales, groups, differing, weights, clusters } = curves.problem?.data.population ?? {};
  const { dimensions } = integrator;
  // A person's traits are worked out together, so they are taken in a row.
  const placed: ScalePerson[] = [];
  observed.people.forEach((label, person) => {
    for (let trait = 0; trait < dimensions; trait++) placed.push(placePerson(integrator, label, person, trait));
  });
  const parameterCounts = countParameters(curves);

  function scaleOf(name: string | null, trait: number, chosen: number[]): Scale {
    const places = observed.items
      .map((_, item) => posed.placeOf(chosen[0], item))
      .filter((place) => posed.traitOf(place) === trait);
    const { members, ...cells } = selectCells(posed, places, chosen);
    const crowd = {
      people: members.map((person) => placed[person * dimensions + trait]),
      weights: Float64Array.from(members, (person) => weights?.values[person] ?? 1),
    };
    const mean = meanOver(crowd, ({ prior }) => prior.mean);
    const labels = places.map((place) => posed.data.observed.items[place]);
    const items = places.map((place, item) => {
      const { family, categories, parameters } = posed.integrand.items[place];
      const parameterCount = parameterCounts.get(labels[item]) ?? 0;
      return { family, categories, parameters, lowestCode: posed.data.lowestCodes[place], parameterCount };
    });
    return {
      name,
      labels,
      items,
      ...cells,
      ...crowd,
      mean,
      sd: Math.sqrt(meanOver(crowd, ({ prior }) => prior.sd ** 2 + (prior.mean - mean) ** 2)),
      traits: Float64Array.from({ length: grid.nodes }, (_, node) => nodeAt(grid, node)),
      isUnfolding: curves.isUnfolding ?? false,
      isClustered: clusters !== undefined,
    };
  }

  return (scales?.labels ?? [null]).flatMap((scale, trait) =>
    (differing && groups ? groups.labels : [null]).map((label, group) =>
      scaleOf(
        [scale ?? [], label ?? []].flat().join(", ") || null,
        trait,
        [...observed.people.keys()].filter((person) => label === null || groups?.ofPerson[person] === group),
      ),
    ),
  );
}

/** The weight of each of a scale's nodes in the population of some of its people, or of all. */
export function densityOf(scale: Scale, members: Iterable<number> = scale.people.keys()): Float64Array {
  const { people, weights, traits } = scale;
  const priors = new Map<string, { mean: number; sd: number; weight: number }>();
  for (const person of members) {
    const { mean, sd } = people[person].prior;
    const key = `${mean} ${sd}`;
    priors.set(key, { mean, sd, weight: (priors.get(key)?.weight ?? 0) + weights[person] });
  }
  const density = new Float64Array(traits.length);
  for (const { mean, sd, weight } of priors.values()) {
    for (let node = 0; node < traits.length; node++)
      density[node] += (weight / sd) * Math.exp(-0.5 * ((traits[node] - mean) / sd) ** 2);
  }
  const total = density.reduce((sum, value) => sum + value, 0);
  return density.map((value) => value / total);
}

/** Whether most cells are missing, so that a figure for someone who answers every item describes nobody. */
export const isMostlyMissing = ({ answers, people, items }: Scale): boolean =>
  2 * answers.length < people.length * items.length;
