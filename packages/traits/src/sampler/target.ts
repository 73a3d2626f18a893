// The items' posterior, with the abilities integrated out, in coordinates where it is nearly standard normal.
import type { Random } from "@thetakit/distributions";
import type { Buffers, GradientTarget } from "@thetakit/mcmc";
import { addLogPriors } from "../coordinates.js";
import { type Curvature, reorder, solveLower, solveUpper } from "../marginal/curvature.js";
import { type Grid, TOLERABLE } from "../marginal/grid.js";
import type { MarginalLikelihood } from "../marginal/likelihood.js";
import { Warp } from "./warp.js";

/** How much finer than at the mode a grid may become. Only trajectories that have gone astray need more. */
const MOST_REFINEMENT = 32;
/** The fit of the warp ends early after a round that leaves less than `enough` of the gradient's variance unexplained. */
const FIT = { rounds: 12, steps: 50, rate: 0.01, enough: 0.02 };

/** The target at one position, apart from the heat. */
interface Evaluation {
  position: Float64Array;
  grid: Grid;
  logLikelihood: number;
  logPrior: number;
  likelihoodGradient: Float64Array;
  priorGradient: Float64Array;
}

function isAt(one: Float64Array, other: Float64Array): boolean {
  for (let place = 0; place < one.length; place++) if (one[place] !== other[place]) return false;
  return true;
}

/** The design's coordinates are centre + L⁻ᵀ warp(position), where the curvature at the mode is L Lᵀ. */
export class WhitenedPosterior implements GradientTarget {
  readonly position: Float64Array;
  /** All that the map depends on, with the position. */
  readonly state: Buffers;
  /** The reach and the nodes of the mode's grid. */
  private readonly grid: Float64Array;
  /** The design's coordinate behind each of the position's. */
  private readonly order: Int32Array;
  private readonly curvature: Curvature;
  private readonly warp: Warp;
  private readonly whitened: Float64Array;
  private readonly point: Float64Array;
  /** A trajectory begins where the last one began or ended, so those two are remembered. */
  private present: Evaluation;
  private latest: Evaluation;

  constructor(
    private readonly likelihood: MarginalLikelihood,
    private readonly centre: Float64Array,
    curvature: Curvature,
    grid: Grid,
  ) {
    const vector = (): Float64Array => new Float64Array(centre.length);
    const blank = (): Evaluation => ({
      position: vector().fill(NaN),
      grid,
      logLikelihood: NaN,
      logPrior: NaN,
      likelihoodGradient: vector(),
      priorGradient: vector(),
    });
    [this.position, this.whitened, this.point, this.present, this.latest] = [
      vector(),
      vector(),
      vector(),
      blank(),
      blank(),
    ];
    const { blocks } = likelihood.design;
    ({ order: this.order, curvature: this.curvature } = reorder(curvature, blocks));
    this.warp = new Warp(blocks, centre.length);
    this.grid = Float64Array.of(grid.reach, grid.nodes);
    this.state = [
      this.position,
      centre,
      this.grid,
      this.order,
      this.curvature.map(({ root }) => root),
      this.warp.coefficients,
    ];
  }

  /** Fits the warp, and leaves the position at a draw from the approximation that it gives. Returns whether that is close. */
  straighten(random: Random): boolean {
    const { position, warp } = this;
    const gradient = position.slice();
    const draw = (): void => {
      for (let place = 0; place < position.length; place++) position[place] = random.normal();
    };
    const rounds: Float64Array[] = [];
    let unexplained = Infinity;
    while (rounds.length < FIT.rounds && unexplained > FIT.enough * FIT.steps) {
      unexplained = 0;
      for (let step = 0; step < FIT.steps; step++) {
        draw();
        const isUsable = Number.isFinite(this.gradient(position, gradient, 1)) && gradient.every(Number.isFinite);
        unexplained += isUsable ? warp.learn(position, gradient, FIT.rate) : 1;
      }
      rounds.push(warp.coefficients.slice());
    }
    const later = rounds.slice(rounds.length >> 1);
    warp.coefficients.set(later[0].map((_, at) => later.reduce((sum, round) => sum + round[at], 0) / later.length));
    draw();
    while (!Number.isFinite(this.gradient(position, gradient, 1)) && position.some((value) => Math.abs(value) > 1e-3)) {
      position.set(position.map((value) => value / 2));
    }
    return unexplained <= FIT.enough * FIT.steps;
  }

  /** The design's coordinates at the position. */
  toPoint(): Float64Array {
    this.map(this.position);
    return this.point;
  }

  moveTo(point: Float64Array): void {
    const { position, order } = this;
    position.fill(0);
    for (const { root, offset, size } of this.curvature) {
      for (let row = 0; row < size; row++) {
        const gap = point[order[offset + row]] - this.centre[order[offset + row]];
        for (let column = 0; column <= row; column++) position[offset + column] += root[row * size + column] * gap;
      }
    }
    this.warp.invert(position);
  }

  /** For a likelihood that has changed, as that of one scale does with the other traits. */
  forget(): void {
    this.present.position[0] = this.latest.position[0] = NaN;
  }

  atPosition(): Evaluation {
    this.map(this.position);
    return this.evaluate(this.position);
  }

  gradient(position: Float64Array, gradient: Float64Array, heat: number): number {
    const logJacobian = this.map(position);
    const { logLikelihood, logPrior, likelihoodGradient, priorGradient } = this.evaluate(position);
    const { order } = this;
    for (let place = 0; place < order.length; place++)
      gradient[place] = heat * likelihoodGradient[order[place]] + priorGradient[order[place]];
    solveLower(this.curvature, gradient);
    this.warp.pullBack(position, gradient);
    return heat * logLikelihood + logPrior + logJacobian;
  }

  /** Sets the point, and returns the log Jacobian of the warp. */
  private map(position: Float64Array): number {
    const { whitened, point, centre, order } = this;
    const logJacobian = this.warp.apply(position, whitened);
    solveUpper(this.curvature, whitened);
    for (let place = 0; place < order.length; place++) point[order[place]] = centre[order[place]] + whitened[place];
    return logJacobian;
  }

  /** After `map`. */
  private evaluate(position: Float64Array): Evaluation {
    const { present, latest, likelihood, point } = this;
    if (isAt(present.position, position)) return present;
    if (!isAt(latest.position, position)) {
      const grid = { reach: this.grid[0], nodes: this.grid[1] };
      latest.position.set(position);
      latest.logLikelihood = likelihood.value(point, grid, TOLERABLE, MOST_REFINEMENT * grid.nodes);
      latest.grid = likelihood.integrator.grid;
      if (latest.logLikelihood > -Infinity) likelihood.writeGradient(point, latest.likelihoodGradient);
      else latest.likelihoodGradient.fill(0);
      latest.logPrior = addLogPriors(likelihood.design, point, latest.priorGradient.fill(0));
    }
    if (isAt(position, this.position)) [this.present, this.latest] = [latest, present];
    return latest;
  }
}
