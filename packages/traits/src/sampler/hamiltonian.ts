// Hamiltonian Monte Carlo on the item parameters, with the abilities integrated out.
import { runSteps, type Steps } from "@thetakit/core";
import type { Random } from "@thetakit/distributions";
import { type Chain, hamiltonian, type Kernel, splitHamiltonian, type StartContext } from "@thetakit/mcmc";
import { drawAbilities } from "../abilities.js";
import { readPoint, setPoint } from "../coordinates.js";
import { createDesign, loadValues, type Problem, storeValues } from "../design.js";
import { blockCurvature } from "../marginal/curvature.js";
import { denseCurvature, LEEWAY } from "../marginal/information.js";
import { MarginalLikelihood } from "../marginal/likelihood.js";
import { findMode, type Mode } from "../marginal/mode.js";
import { scatteredStart } from "../starts.js";
import { WhitenedPosterior } from "./target.js";

/** Beyond this many parameters, a dense mass matrix costs more per step than it saves. */
const MOST_DENSE = 1000;

/** A little over the π / 2 at which a normal target gives independent draws, as tails are wider. */
const DURATION = 2.1;
/** At the usual 0.8, trajectories diverge in the tails of weak items. */
const TARGET_RATE = 0.9;

/** Long split steps where the target is nearly normal, which heat spoils, and leapfrog steps elsewhere. */
function kernelFor(
  target: WhitenedPosterior,
  isNormal: boolean,
  usesNoUTurn: boolean,
  targetRate: number | undefined,
): Kernel {
  const settings = { stepSize: 0.3, targetRate: targetRate ?? TARGET_RATE };
  if (usesNoUTurn) return hamiltonian(target, settings);
  const [split, general] = [
    splitHamiltonian(target, { targetRate }),
    hamiltonian(target, { ...settings, duration: DURATION }),
  ];
  const splits = Uint8Array.of(Number(isNormal));
  return {
    tuning: [splits, split.tuning ?? [], general.tuning ?? []],
    step(step) {
      (splits[0] && step.heat === 1 ? split : general).step(step);
    },
    statistics: () => (splits[0] ? split : general).statistics?.() ?? {},
  };
}

/** A rough mode, from a start of the chain's own. */
export function* findStart(problem: Problem, random: Random): Steps<Mode & { likelihood: MarginalLikelihood }> {
  const design = createDesign(problem);
  const likelihood = new MarginalLikelihood(design, problem.data);
  const point = scatteredStart(design, problem.data, random);
  const mode = yield* findMode(likelihood, { point }, { withPrior: true, tolerance: 1e-2, maxIterations: 200 });
  return { ...mode, likelihood };
}

/** A kernel in coordinates that are whitened at a mode. Its target is left at a draw near there. */
export function hamiltonianAround(
  likelihood: MarginalLikelihood,
  { point, grid }: Pick<Mode, "point" | "grid">,
  { targetRate }: { targetRate?: number },
  random: Random,
  usesNoUTurn: boolean,
): { target: WhitenedPosterior; kernel: Kernel } {
  const isDense = point.length <= MOST_DENSE;
  const curvature = isDense
    ? runSteps(denseCurvature(likelihood, { point, grid }, true, LEEWAY.forSteps))
    : blockCurvature(likelihood, likelihood.objective(true, grid), point, 1);
  likelihood.precision = "guide";
  const target = new WhitenedPosterior(likelihood, point.slice(), curvature, grid);
  const isNormal = target.straighten(random);
  return { target, kernel: kernelFor(target, isNormal, usesNoUTurn || !isDense, targetRate) };
}

export function startHamiltonianChain(problem: Problem, { random, init }: StartContext, usesNoUTurn: boolean): Chain {
  const { likelihood, point, grid } = runSteps(findStart(problem, random));
  const { design } = likelihood;
  const { target, kernel } = hamiltonianAround(likelihood, { point, grid }, problem.options, random, usesNoUTurn);
  if (design.slots.some(({ name }) => init[name])) {
    setPoint(design, point);
    loadValues(design, init);
    target.moveTo(readPoint(design));
  }

  return {
    state: target.state,
    kernel,
    logLikelihood: () => target.atPosition().logLikelihood,
    record(values, stream) {
      const { grid: needed } = target.atPosition();
      setPoint(design, target.toPoint());
      storeValues(design, values);
      if ("ability" in values) drawAbilities(likelihood.integrator, needed, stream, values.ability);
    },
  };
}
