import type { Objective } from "@thetakit/optimize";
import { ABILITY, CellDerivatives, LOCATION, LOG_SLOPE } from "../derivatives.js";
import { type Design, type RaschData, scoreAt } from "../../data.js";
import { ItemLayout } from "../layout.js";
import { type CellLikelihood, cellLikelihood, logLikelihood, logPrior } from "../../likelihood.js";
import type { Parameters } from "../../parameters.js";
import { JointCurvature, type Uncertainty } from "./curvature.js";

/**
 * The log posterior of the item vector followed by the abilities, at a given ability SD. Slopes are searched on the log
 * scale, but the density is that of the slopes themselves.
 */
export class JointObjective implements Objective {
  readonly layout: ItemLayout;
  private readonly cell: CellLikelihood;
  private readonly derivatives: CellDerivatives;
  private curvature?: JointCurvature;
  private measuredAt?: Float64Array;

  /** `parameters` gives the ability SD, and is overwritten with each point. */
  constructor(
    private readonly design: Design,
    private readonly data: RaschData,
    private readonly parameters: Parameters,
  ) {
    this.layout = new ItemLayout(design);
    this.cell = cellLikelihood(design, data);
    this.derivatives = new CellDerivatives(design);
  }

  pack(): Float64Array {
    const point = new Float64Array(this.layout.size + this.design.people);
    this.layout.pack(this.parameters, point);
    point.set(this.parameters.ability, this.layout.size);
    return point;
  }

  unpack(point: Float64Array): void {
    this.layout.unpack(point, this.parameters);
    this.parameters.ability.set(point.subarray(this.layout.size));
  }

  value(point: Float64Array): number {
    this.unpack(point);
    return logLikelihood(this.design, this.cell, this.parameters) + logPrior(this.design, this.parameters);
  }

  gradient(point: Float64Array, gradient: Float64Array): number {
    const { design, layout, parameters, derivatives } = this;
    this.unpack(point);
    layout.writePriorGradient(point, gradient);
    for (let item = design.firstFreeSlope; item < design.items; item++) gradient[layout.place(item, LOG_SLOPE)] -= 1;
    let total = logPrior(design, parameters);
    for (let person = 0; person < design.people; person++) {
      const ability = parameters.ability[person];
      let own = 0;
      let slope = (design.abilityPrior.mean - ability) * this.abilityPrecision();
      for (let item = 0; item < design.items; item++) {
        const score = scoreAt(this.data, person, item);
        if (Number.isNaN(score)) continue;
        own += derivatives.evaluate(parameters, ability, item, score | 0);
        slope += derivatives.gradient[ABILITY];
        for (let role = LOCATION; role < derivatives.size; role++) {
          const place = layout.place(item, role);
          if (place >= 0) gradient[place] += derivatives.gradient[role];
        }
      }
      gradient[layout.size + person] = slope;
      total += own;
    }
    return total;
  }

  newtonStep(point: Float64Array, gradient: Float64Array, damping: number, step: Float64Array): boolean {
    return this.curvatureAt(point).solve(gradient, damping, step);
  }

  uncertainty(point: Float64Array): Uncertainty {
    return this.curvatureAt(point).invert();
  }

  /** Newton's method tries several dampings at one point, and only the first needs a pass over the cells. */
  private curvatureAt(point: Float64Array): JointCurvature {
    this.curvature ??= new JointCurvature(this.design, this.data);
    if (!this.measuredAt?.every((entry, place) => entry === point[place])) {
      this.unpack(point);
      this.curvature.measure(this.parameters);
      this.measuredAt = point.slice();
    }
    return this.curvature;
  }

  private abilityPrecision(): number {
    return 1 / (this.parameters.abilitySd[0] * this.parameters.abilitySd[0]);
  }
}
