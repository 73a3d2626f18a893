// Hamiltonian Monte Carlo on the item parameters, with the abilities integrated out. It moves in coordinates in which
// the Laplace approximation is the standard normal, so the mode's Hessian is its first mass matrix.
import { runSteps } from "@thetakit/core";
import { type Chain, type GradientTarget, hamiltonian, type StartContext } from "@thetakit/mcmc";
import { AbilityDrawer } from "../abilities.js";
import { addLogPriors, readPoint, setPoint } from "../coordinates.js";
import { createDesign, loadValues, type Problem, storeValues } from "../design.js";
import { blockCurvature, type Curvature, denseCurvature, solveLower, solveUpper } from "../marginal/curvature.js";
import { type Grid, TOLERABLE } from "../marginal/grid.js";
import { MarginalLikelihood } from "../marginal/likelihood.js";
import { findMode } from "../marginal/mode.js";
import { setStartingValues } from "../starts.js";

/** Beyond this many parameters, a dense mass matrix costs more per step than it saves. */
const MOST_DENSE = 500;
/** Each chain looks for a mode from its own start, so that R-hat can show if there are several. */
const START_SCATTER = 0.2;
/** How much finer than at the mode a grid may become. Only trajectories that have gone astray need more. */
const MOST_REFINEMENT = 32;

/** The target at one position, apart from the heat. */
interface Evaluation {
  position: Float64Array;
  grid: Grid;
  logLikelihood: number;
  logPrior: number;
  likelihoodGradient: Float64Array;
  priorGradient: Float64Array;
}

/** The posterior as a function of z, where the coordinates are centre + L⁻ᵀ z and the curvature is L Lᵀ. */
class WhitenedPosterior implements GradientTarget {
  readonly position: Float64Array;
  /** The reach and the nodes of the mode's grid. */
  readonly grid: Float64Array;
  private readonly point: Float64Array;
  /** A trajectory begins where the last one began or ended, so those two are remembered. */
  private present: Evaluation;
  private latest: Evaluation;

  constructor(
    private readonly likelihood: MarginalLikelihood,
    readonly centre: Float64Array,
    readonly curvature: Curvature,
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
    [this.position, this.point, this.present, this.latest] = [vector(), vector(), blank(), blank()];
    this.grid = Float64Array.of(grid.reach, grid.nodes);
  }

  toPoint(position: Float64Array): Float64Array {
    const { point, centre } = this;
    point.set(position);
    solveUpper(this.curvature, point);
    for (let place = 0; place < point.length; place++) point[place] += centre[place];
    return point;
  }

  moveTo(point: Float64Array): void {
    this.position.fill(0);
    for (const { root, offset, size } of this.curvature) {
      for (let row = 0; row < size; row++) {
        const gap = point[offset + row] - this.centre[offset + row];
        for (let column = 0; column <= row; column++) this.position[offset + column] += root[row * size + column] * gap;
      }
    }
  }

  atPosition(): Evaluation {
    const found = this.at(this.position);
    if (found === this.latest) [this.present, this.latest] = [found, this.present];
    return found;
  }

  gradient(position: Float64Array, gradient: Float64Array, heat: number): number {
    const found = isAt(position, this.position) ? this.atPosition() : this.at(position);
    for (let place = 0; place < gradient.length; place++) {
      gradient[place] = heat * found.likelihoodGradient[place] + found.priorGradient[place];
    }
    solveLower(this.curvature, gradient);
    return heat * found.logLikelihood + found.logPrior;
  }

  private at(position: Float64Array): Evaluation {
    const { present, latest, likelihood } = this;
    if (isAt(present.position, position)) return present;
    if (isAt(latest.position, position)) return latest;
    const point = this.toPoint(position);
    const grid = { reach: this.grid[0], nodes: this.grid[1] };
    latest.position.set(position);
    latest.logLikelihood = likelihood.value(point, grid, TOLERABLE, MOST_REFINEMENT * grid.nodes);
    latest.grid = likelihood.integrator.grid;
    if (latest.logLikelihood > -Infinity) likelihood.writeGradient(point, latest.likelihoodGradient);
    else latest.likelihoodGradient.fill(0);
    latest.logPrior = addLogPriors(likelihood.design, point, latest.priorGradient.fill(0));
    return latest;
  }
}

function isAt(one: Float64Array, other: Float64Array): boolean {
  for (let place = 0; place < one.length; place++) if (one[place] !== other[place]) return false;
  return true;
}

export function startHamiltonianChain(problem: Problem, { random, init }: StartContext, usesNoUTurn: boolean): Chain {
  const design = createDesign(problem);
  const likelihood = new MarginalLikelihood(design, problem.data);
  setStartingValues(design, problem.data);
  const start = readPoint(design).map((coordinate) => coordinate + START_SCATTER * random.normal());
  const { point, grid } = runSteps(
    findMode(likelihood, { point: start }, { withPrior: true, tolerance: 1e-2, maxIterations: 200 }),
  );
  const objective = likelihood.objective(true, grid);
  const isDense = design.size <= MOST_DENSE;
  const curvature = isDense
    ? runSteps(denseCurvature(objective, point))
    : blockCurvature(likelihood, objective, point, 1);
  likelihood.precision = "guide";

  const target = new WhitenedPosterior(likelihood, point, curvature, grid);
  if (design.slots.some(({ name }) => init[name])) {
    setPoint(design, point);
    loadValues(design, init);
    target.moveTo(readPoint(design));
  } else target.position.set(point.map(() => random.normal()));

  const { targetRate } = problem.options as { targetRate?: number };
  const duration = Number(process.env.DUR ?? 2);
  const drawer = new AbilityDrawer(likelihood.integrator);
  return {
    state: [target.position, target.centre, target.grid, curvature.map(({ root }) => root)],
    kernel: hamiltonian(target, { stepSize: 0.3, targetRate, ...(!usesNoUTurn && isDense && { duration }) }),
    logLikelihood: () => target.atPosition().logLikelihood,
    record(values, stream) {
      const { grid: needed } = target.atPosition();
      setPoint(design, target.toPoint(target.position));
      storeValues(design, values);
      if ("ability" in values) drawer.draw(needed, stream, values.ability);
    },
  };
}
