// The marginal likelihood as a function of the coordinates.
import type { Objective } from "@thetakit/optimize";
import { addLogPriors, setPoint } from "../coordinates.js";
import type { TraitData } from "../data.js";
import type { Design } from "../design.js";
import { Differentiator } from "./derivatives.js";
import { type Grid, improved, MOST_NODES, type Roughness } from "./grid.js";
import { Integrator } from "./integrator.js";

/** The share of a person's posterior that may be left out of the counts: for a maximum, and to guide a sampler. */
const NEGLIGIBLE = { exact: 1e-12, guide: 1e-6 };

export class MarginalLikelihood {
  readonly integrator: Integrator;
  readonly differentiator: Differentiator;

  /** The value is always right to rounding. With `guide`, the gradient is right to a few digits only. */
  constructor(
    readonly design: Design,
    data: TraitData,
    public precision: keyof typeof NEGLIGIBLE = "exact",
  ) {
    this.integrator = new Integrator(design, data);
    this.differentiator = new Differentiator(this.integrator);
  }

  /**
   * The log-likelihood on `grid` or, given `limits`, on the first grid from there on that meets them. That grid is
   * left in the integrator. It depends on the arguments alone, so that a sampler's target is a fixed function.
   */
  value(point: Float64Array, grid: Grid, limits?: Roughness, mostNodes = MOST_NODES): number {
    const { integrator } = this;
    setPoint(this.design, point);
    for (let next: Grid | undefined = grid; ;) {
      if (!integrator.tabulate(next)) return -Infinity;
      const value = integrator.integrate(NEGLIGIBLE[this.precision]);
      next = limits && value > -Infinity ? improved(next, integrator.roughness, limits, mostNodes) : undefined;
      if (!next) return value;
    }
  }

  /** After `value` at the same point. */
  writeGradient(point: Float64Array, gradient: Float64Array): void {
    this.differentiator.writeGradient(point, gradient, this.precision === "exact");
  }

  /** The log-likelihood, with or without the log prior, as `value` finds it. */
  objective(withPrior: boolean, grid: Grid, limits?: Roughness): Required<Pick<Objective, "value" | "gradient">> {
    const unused = new Float64Array(this.design.size);
    const prior = (point: Float64Array, gradient: Float64Array): number =>
      withPrior ? addLogPriors(this.design, point, gradient) : 0;
    return {
      value: (point) => this.value(point, grid, limits) + prior(point, unused),
      gradient: (point, gradient) => {
        const value = this.value(point, grid, limits);
        if (!(value > -Infinity)) return -Infinity;
        this.writeGradient(point, gradient);
        return value + prior(point, gradient);
      },
    };
  }
}
