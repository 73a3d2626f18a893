// Several traits, by partially collapsed Gibbs sampling (van Dyk and Park 2008). Given the other traits, one scale is a
// model of one trait with a regression on them. So each scale in turn moves its items, effects and correlations with
// its own trait integrated out, and then draws that trait. The cost grows with the number of scales, not as a power.
import { runSteps, ThetakitError } from "@thetakit/core";
import type { Random } from "@thetakit/distributions";
import { type Chain, gibbsSweep, type Kernel, type StartContext } from "@thetakit/mcmc";
import { createValues, type Values } from "@thetakit/posterior";
import { drawAbilities } from "../abilities.js";
import { readPoint, setPoint } from "../coordinates.js";
import { createDesign, loadValues, type Problem, storeValues } from "../design.js";
import { type Grid, TOLERABLE } from "../marginal/grid.js";
import { MarginalLikelihood } from "../marginal/likelihood.js";
import { countTraits } from "../population/data.js";
import { itemsOfScale } from "../population/items.js";
import { leastSmoothShape } from "../population/parameters.js";
import { takeScale } from "../population/scale-design.js";
import { CellLikelihood } from "./cells.js";
import { commonShift } from "./common-shift.js";
import { findStart, hamiltonianAround } from "./hamiltonian.js";

interface State {
  values: Values;
  abilities: Float64Array;
}

/** One scale's move, which is made around the parameters and abilities that `state` has at first. */
function moveOfScale(
  problem: Problem,
  trait: number,
  { values, abilities }: State,
  grid: Grid,
  random: Random,
  usesNoUTurn: boolean,
): { kernel: Kernel; map: Chain["state"] } {
  const whole = createDesign(problem);
  loadValues(whole, values);
  const design = takeScale(whole, trait, abilities);
  const likelihood = new MarginalLikelihood(design, itemsOfScale(problem.data, trait));
  const point = readPoint(design);
  likelihood.value(point, grid, TOLERABLE);
  const { target, kernel } = hamiltonianAround(
    likelihood,
    { point, grid: likelihood.integrator.grid },
    problem.options,
    random,
    usesNoUTurn,
  );
  const own = new Float64Array(problem.data.observed.people.length);
  const { traits } = design.population;
  return {
    map: target.state,
    kernel: {
      ...kernel,
      step(step) {
        if (step.heat !== 1)
          throw new ThetakitError(
            "unsupported",
            `The sampler of several scales cannot be tempered. Leave out "tempering", or use the sampler "metropolis".`,
          );
        loadValues(whole, values);
        target.forget();
        target.moveTo(readPoint(design));
        kernel.step(step);
        const { grid: needed } = target.atPosition();
        setPoint(design, target.toPoint());
        storeValues(design, values);
        drawAbilities(likelihood.integrator, needed, step.random, own);
        for (let person = 0; person < own.length; person++) abilities[person * traits + trait] = own[person];
      },
    },
  };
}

export function startChainOfScales(problem: Problem, { random, init }: StartContext, usesNoUTurn: boolean): Chain {
  refuseCliff(problem);
  const { likelihood, point, grid } = runSteps(findStart(problem, random));
  const { design, integrator } = likelihood;
  const { traits } = design.population;
  const abilities = new Float64Array(problem.data.observed.people.length * traits);
  setPoint(design, point);
  const state = { values: storeValues(design, createValues(design.shapes)), abilities };
  drawAbilities(integrator, grid, random, abilities);
  // The moves must not depend on the starting values, so those are taken up only afterwards.
  const moves = Array.from({ length: traits }, (_, trait) =>
    moveOfScale(problem, trait, state, grid, random, usesNoUTurn),
  );
  if (design.slots.some(({ name }) => init[name])) {
    loadValues(design, init);
    if (likelihood.value(readPoint(design), grid, TOLERABLE) === -Infinity) refuseStart();
    storeValues(design, state.values);
    if (!init.ability) drawAbilities(integrator, integrator.grid, random, abilities);
  }
  if (init.ability) abilities.set(init.ability);

  const cells = new CellLikelihood(design, problem.data, abilities);
  const labels = problem.data.population?.scales?.labels ?? [];
  return {
    state: [state.values, abilities, moves.map(({ map }) => map)],
    kernel: gibbsSweep({
      ...Object.fromEntries(moves.map(({ kernel }, trait) => [`scale ${labels[trait]}`, kernel])),
      shift: commonShift(problem, state.values, abilities),
    }),
    logLikelihood() {
      loadValues(design, state.values);
      return cells.total();
    },
    record(values) {
      for (const [name, own] of Object.entries(state.values)) values[name].set(own);
      if ("ability" in values) values.ability.set(abilities);
    },
  };
}

/** No step is small enough for a trajectory that runs off a cliff, so warm-up would shrink the step until the chain stalls. */
function refuseCliff({ data, options }: Problem): void {
  const least = leastSmoothShape(countTraits(data.population));
  const { correlationShape = least } = options as { correlationShape?: number };
  if (correlationShape >= least) return;
  throw new ThetakitError(
    "unsupported",
    `With three scales or more, this sampler needs a "correlationShape" of at least ${least}. Raise it, or use the sampler "metropolis".`,
  );
}

function refuseStart(): never {
  throw new ThetakitError(
    "invalid-option",
    `The answers have no probability at the starting values, or no population has those correlations. Give others in "init".`,
  );
}
