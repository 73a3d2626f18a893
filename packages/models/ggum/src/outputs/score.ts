import { type GivenOptions, option, parseOptions, type ResponsesInput } from "@thetakit/core";
import { scoreOptionSchema, type ScoreRow } from "@thetakit/posterior";
import { createQuadrature } from "@thetakit/traits";
import { alignResponses, ggumItems, type GgumSource, isFit, itemSets } from "./items.js";
import type { Item } from "../likelihood.js";
import { type Grid, momentsOf, normalGrid, tabulate } from "../methods/grid.js";
import { flawOfRow, NO_AGREEMENT } from "../prepare.js";

export const scoreOptions = {
  ...scoreOptionSchema,
  nodes: option.integer("Quadrature nodes. The default is 121 for a sampled fit, and else the fit's own or 30.", {
    min: 2,
    max: 2001,
  }),

  keepDisagreeing: option.boolean("Score people who agree with no item. The default is as in the fit, and else false."),
};
export type GgumScoreOptions = GivenOptions<typeof scoreOptions>;

export interface GgumScoreRow extends ScoreRow {
  /** Why the person has no score, in which case the figures are NaN. */
  reason: string | null;
}

/** A quantile, with each node's weight spread evenly over its own stretch of the scale. */
function quantileOf(nodes: Float64Array, weights: Float64Array, probability: number): number {
  let node = 0;
  let rest = probability;
  while (node < nodes.length - 1 && rest > weights[node]) rest -= weights[node++];
  return nodes[node] + (rest / weights[node] - 0.5) * (nodes[1] - nodes[0]);
}

function scaleOf(
  source: GgumSource,
  nodes: number | undefined,
  maxDraws: number,
): { sets: Item[][]; grid: Grid; keeps: boolean } {
  if (!isFit(source)) return { sets: [ggumItems(source)], grid: normalGrid(nodes ?? 30, 4), keeps: false };
  const { options, draws } = source;
  return {
    sets: itemSets(source, maxDraws),
    grid: draws
      ? normalGrid(nodes ?? 121, 6, options.positionMean, options.positionSd)
      : normalGrid(nodes ?? options.nodes, 4),
    keeps: draws !== undefined || options.keepDisagreeing,
  };
}

/**
 * Places new people on the scale of a fit or of given items, by their posterior mean (EAP). A sampled fit adds the
 * uncertainty of its items, which the new answers do not update.
 */
export function scoreGgum(source: GgumSource, newData: ResponsesInput, options?: GgumScoreOptions): GgumScoreRow[] {
  const { level, nodes, maxDraws, keepDisagreeing } = parseOptions(scoreOptions, options);
  const items = ggumItems(source);
  const responses = alignResponses(newData, source, items);
  const { people, values } = responses;
  const { sets, grid, keeps } = scaleOf(source, nodes, maxDraws);
  const count = grid.nodes.length;
  const posteriors = new Float64Array(people.length * count);
  const categories = items.map(({ thresholds }) => thresholds.length + 1);
  const integrator = createQuadrature(responses, categories, { nodes: count, reach: grid.reach });
  for (const set of sets) {
    integrator.integrate(set.map((item) => tabulate(item, grid.nodes)));
    for (let person = 0; person < people.length; person++) {
      const weights = integrator.posteriorOf(person);
      for (let node = 0; node < count; node++) posteriors[person * count + node] += weights[node] / sets.length;
    }
  }
  return people.map((label, person) => {
    const row = values.subarray(person * items.length, (person + 1) * items.length);
    const answers = row.reduce((sum, value) => sum + (Number.isNaN(value) ? 0 : 1), 0);
    const who = { parameter: "position", label, index: null, answers };
    const reason = flawOfRow(row, categories);
    if (reason !== undefined && !(reason === NO_AGREEMENT && (keepDisagreeing ?? keeps))) {
      return { ...who, estimate: NaN, sd: NaN, lower: NaN, upper: NaN, reason };
    }
    const posterior = posteriors.subarray(person * count, (person + 1) * count);
    const { mean, sd } = momentsOf(grid.nodes, posterior);
    const [lower, upper] = [1 - level, 1 + level].map((twice) => quantileOf(grid.nodes, posterior, twice / 2));
    return { ...who, estimate: mean, sd, lower, upper, reason: null };
  });
}
