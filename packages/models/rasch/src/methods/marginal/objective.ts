import type { Objective } from "@thetakit/optimize";
import { LOG_SLOPE } from "../derivatives.js";
import { countScores, type Design, type RaschData } from "../../data.js";
import { ItemLayout } from "../layout.js";
import { itemLogPrior } from "../../likelihood.js";
import { meanOf, type Parameters } from "../../parameters.js";
import { Integrator } from "./integrator.js";

/**
 * The log posterior of the item parameters with the abilities integrated out, constants included. The vector is the
 * item layout and then, if it is free, the log ability SD. In place of a difficulty it holds
 * sqrt(slope) * (difficulty + mean threshold). The data pin down the product with the slope and the prior the
 * difficulty itself; halfway between, the posterior is far nearer to a Gaussian than in the difficulty.
 */
export class MarginalObjective implements Objective {
  readonly integrator: Integrator;
  private readonly layout: ItemLayout;
  private readonly counts: Float64Array;

  /** `parameters` is overwritten with each point. */
  constructor(
    private readonly design: Design,
    data: RaschData,
    private readonly parameters: Parameters,
  ) {
    this.integrator = new Integrator(design, data);
    this.layout = new ItemLayout(design);
    this.counts = countScores(data);
  }

  pack(): Float64Array {
    const { design, layout, parameters } = this;
    const point = new Float64Array(layout.size + (design.variancePrior ? 1 : 0));
    layout.pack(parameters, point);
    if (design.variancePrior) point[layout.size] = Math.log(parameters.abilitySd[0]);
    const centre = meanOf(parameters.threshold);
    for (let item = 0; design.isRating && item < design.items; item++) {
      point[item] = Math.sqrt(parameters.discrimination[item]) * (point[item] + centre);
    }
    return point;
  }

  /** Returns the log Jacobian. */
  unpack(point: Float64Array): number {
    const { design, layout, parameters } = this;
    layout.unpack(point, parameters);
    if (design.variancePrior) parameters.abilitySd[0] = Math.exp(point[layout.size]);
    const centre = meanOf(parameters.threshold);
    let jacobian = 0;
    for (let item = 0; design.isRating && item < design.items; item++) {
      parameters.location[item] = point[item] / Math.sqrt(parameters.discrimination[item]) - centre;
      if (design.hasSlopes) jacobian -= point[layout.place(item, LOG_SLOPE)] / 2;
    }
    return jacobian;
  }

  /** The part of the log-likelihood that is free of the abilities: the logits at z = 0 of all answers. */
  observedLogits(): number {
    const { logits } = this.integrator.grid;
    let total = 0;
    for (let place = 0; place < logits.length; place++) total += this.counts[place] * logits[place];
    return total;
  }

  value(point: Float64Array): number {
    const { integrator } = this;
    let total = this.begin(point);
    for (let group = 0; total > -Infinity && group < integrator.groups.count; group++) {
      total += integrator.groups.sizes[group] * integrator.visit(group);
    }
    return total;
  }

  gradient(point: Float64Array, gradient: Float64Array): number {
    const { design, integrator } = this;
    let total = this.begin(point);
    if (total === -Infinity) return total;
    const { nodes } = integrator.grid;
    const masses = new Float64Array((design.items + 1) * nodes);
    const bySlope = new Float64Array(design.items);
    for (let group = 0; group < integrator.groups.count; group++) {
      total += integrator.groups.sizes[group] * integrator.visit(group);
      this.addGroup(group, masses, bySlope);
    }
    const byLogit = this.counts.slice();
    for (let item = 0; item < design.items; item++) this.subtractExpected(item, masses, byLogit, bySlope);
    this.writeGradient(byLogit, bySlope, gradient);
    if (design.isRating) this.changeCoordinates(point, gradient);
    return total;
  }

  /** Sets the grid up for a point, and returns all of the value but the integrals. */
  private begin(point: Float64Array): number {
    const jacobian = this.unpack(point);
    if (!this.integrator.tryUpdate(this.parameters)) return -Infinity;
    return jacobian + itemLogPrior(this.design, this.parameters) + this.observedLogits();
  }

  /**
   * Adds the visited group to the expected number of people at each node: in the last row of `masses` for all items,
   * and in an item's own row for its difference from that. Adds the observed part of the gradient in the slopes, of
   * which only the sum over items is right where groups are formed by total score, and only that sum is then used.
   */
  private addGroup(group: number, masses: Float64Array, bySlope: Float64Array): void {
    const { grid, groups, weights, first, last, total } = this.integrator;
    const share = groups.sizes[group] / total;
    const addRow = (row: number, multiple: number): void => {
      for (let node = first; node <= last; node++) masses[row * grid.nodes + node] += multiple * weights[node];
    };
    if (groups.listsMissing[group]) addRow(this.design.items, share);
    for (let at = groups.listStarts[group]; at < groups.listStarts[group + 1]; at++) {
      addRow(groups.listItems[at], groups.listsMissing[group] ? -share : share);
    }
    let positions = 0;
    for (let node = first; node <= last; node++) positions += weights[node] * grid.position(node);
    for (let at = groups.scoreStarts[group]; at < groups.scoreStarts[group + 1]; at++) {
      bySlope[groups.scoreItems[at]] += groups.scores[at] * share * positions;
    }
  }

  private subtractExpected(item: number, masses: Float64Array, byLogit: Float64Array, bySlope: Float64Array): void {
    const { grid } = this.integrator;
    const probabilities = new Float64Array(this.design.steps + 1);
    for (let node = 0; node < grid.nodes; node++) {
      const mass = masses[this.design.items * grid.nodes + node] + masses[item * grid.nodes + node];
      if (mass === 0) continue;
      grid.writeProbabilities(item, node, probabilities);
      for (let score = 1; score < probabilities.length; score++) {
        byLogit[item * probabilities.length + score] -= mass * probabilities[score];
        bySlope[item] -= mass * probabilities[score] * score * grid.position(node);
      }
    }
  }

  /** The chain rule from the grid's logits and slopes to the item layout, with the priors. */
  private writeGradient(byLogit: Float64Array, bySlope: Float64Array, gradient: Float64Array): void {
    const { design, layout, parameters } = this;
    const { logits, slopes } = this.integrator.grid;
    layout.pack(parameters, gradient);
    layout.writePriorGradient(gradient, gradient);
    let byLogSd = 0;
    for (let item = 0; item < design.items; item++) {
      const slope = parameters.discrimination[item];
      let [tail, byLogSlope] = [0, slopes[item] * bySlope[item]];
      byLogSd += byLogSlope;
      for (let score = design.steps; score > 0; score--) {
        const place = item * (design.steps + 1) + score;
        tail += byLogit[place];
        gradient[item] += design.isRating ? -slope * tail : tail;
        if (design.isRating) gradient[design.items + score - 1] -= slope * tail;
        byLogSlope += byLogit[place] * (design.isRating ? logits[place] : slope * design.abilityPrior.mean);
      }
      if (item >= design.firstFreeSlope) gradient[layout.place(item, LOG_SLOPE)] += byLogSlope;
    }
    if (!design.variancePrior) return;
    const { shape, scale } = design.variancePrior;
    gradient[layout.size] = byLogSd - 2 * shape + (2 * scale) / (parameters.abilitySd[0] * parameters.abilitySd[0]);
  }

  private changeCoordinates(point: Float64Array, gradient: Float64Array): void {
    const { design, layout, parameters } = this;
    let byCentre = 0;
    for (let item = 0; item < design.items; item++) {
      byCentre -= gradient[item];
      gradient[item] /= Math.sqrt(parameters.discrimination[item]);
      if (design.hasSlopes) gradient[layout.place(item, LOG_SLOPE)] -= (gradient[item] * point[item] + 1) / 2;
    }
    for (let step = 0; step < design.steps; step++) gradient[design.items + step] += byCentre / design.steps;
  }
}
