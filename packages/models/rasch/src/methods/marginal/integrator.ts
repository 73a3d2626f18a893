import { ThetakitError } from "@thetakit/core";
import type { Design, RaschData } from "../../data.js";
import type { Parameters } from "../../parameters.js";
import { AbilityGrid } from "./grid.js";
import { groupPeople, type Groups } from "./groups.js";

/** Nodes whose weight is below this fraction of the largest are left out. */
const NEGLIGIBLE = 1e-13;
const LOG_ROOT_TWO_PI = Math.log(2 * Math.PI) / 2;

/**
 * The posterior of one group's ability at a time, given the item parameters. It is log-concave, so the weights are
 * built outward from its mode by ratios, with no exponential for a node, and only as far as they matter.
 *
 * The trait engine serves any family, and so costs answers times nodes. Here a weighted score is sufficient, and
 * complete data cost answers plus nodes. The engine would slow long tests and unit slopes, though it is quicker where
 * gaps are scattered. CPU milliseconds for one likelihood, here and by the engine with its nearest family:
 *
 *   people × items                 1pl         2pl         rsm         grsm
 *   3,000 × 40                  0.07  0.59  0.98  0.60  0.31  1.7   1.6   1.9
 *   1,000 × 150                 0.42  1.6   0.86  1.8   1.6   7.0   2.2   7.8
 *   3,000 × 40, 30% missing     6.6   0.73  5.6   0.68  8.3   1.8   10    1.9
 */
export class Integrator {
  readonly grid: AbilityGrid;
  readonly groups: Groups;
  /** Set by `visit`: the weights of the nodes from `first` to `last`, which are 1 at the mode, and their sum. */
  weights = new Float64Array(0);
  first = 0;
  last = 0;
  total = 0;
  /** Set by `visit`: the group's log-likelihood at its mode, without the logits at z = 0 of its answers. */
  peak = 0;
  mode = 0;
  /** Each group's last mode, from the centre, which is where the search for its next one starts. */
  private readonly hints: Int32Array;

  constructor(design: Design, data: RaschData) {
    this.groups = groupPeople(data, design.hasSlopes);
    this.grid = new AbilityGrid(design, this.groups.mostAnswered);
    this.hints = new Int32Array(this.groups.count);
  }

  /** Returns false where the parameters are too extreme. */
  tryUpdate(parameters: Parameters): boolean {
    if (!this.grid.update(parameters)) return false;
    if (this.weights.length < this.grid.nodes) this.weights = new Float64Array(this.grid.nodes);
    return true;
  }

  update(parameters: Parameters): void {
    if (this.tryUpdate(parameters)) return;
    throw new ThetakitError(
      "numerical-failure",
      "The items are too many or too steep to integrate over ability. Narrow the priors, or fit by MCMC.",
    );
  }

  /** Moves to a group. Returns the log of its marginal likelihood, without the logits at z = 0 of its answers. */
  visit(group: number): number {
    const { grid, weights } = this;
    const { scoreStarts, scoreItems, scores } = this.groups;
    let weightedScore = 0;
    for (let at = scoreStarts[group]; at < scoreStarts[group + 1]; at++)
      weightedScore += grid.slopes[scoreItems[at]] * scores[at];
    const rise = Math.exp(weightedScore * grid.spacing);
    const { listStarts, listItems, listsMissing } = this.groups;
    const { nodes, itemRatios } = grid;
    const from = listStarts[group];
    const to = listStarts[group + 1];
    const isMissing = listsMissing[group] === 1;
    const common = isMissing ? grid.fullRatios : grid.priorRatios;
    /** The posterior density at the next node over that at this one. */
    const ratio = (node: number): number => {
      if (from === to) return rise * common[node];
      let listed = 1;
      for (let at = from; at < to; at++) listed *= itemRatios[listItems[at] * nodes + node];
      return rise * (isMissing ? common[node] / listed : common[node] * listed);
    };
    const end = nodes - 1;
    let mode = Math.min(end, Math.max(0, grid.centre + this.hints[group]));
    while (mode < end && ratio(mode) > 1) mode++;
    while (mode > 0 && ratio(mode - 1) <= 1) mode--;
    this.hints[group] = mode - grid.centre;

    let total = (weights[mode] = 1);
    let node = mode;
    for (let weight = 1; node < end && weight > NEGLIGIBLE; node++) total += weights[node + 1] = weight *= ratio(node);
    this.last = node;
    node = mode;
    for (let weight = 1; node > 0 && weight > NEGLIGIBLE; node--)
      total += weights[node - 1] = weight *= 1 / ratio(node - 1);
    const position = grid.position(mode);
    this.first = node;
    this.mode = mode;
    this.total = total;
    this.peak = weightedScore * position - this.logNormalizer(group, mode);
    return this.peak - (position * position) / 2 - LOG_ROOT_TWO_PI + Math.log(total * grid.spacing);
  }

  private logNormalizer(group: number, node: number): number {
    const { listStarts, listItems, listsMissing } = this.groups;
    let listed = 0;
    for (let at = listStarts[group]; at < listStarts[group + 1]; at++)
      listed += this.grid.logNormalizer(listItems[at], node);
    return listsMissing[group] ? this.grid.logNormalizers[node] - listed : listed;
  }
}
