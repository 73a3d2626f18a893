import { type Chain, gibbsSweep, type Kernel, type StartContext, type Step } from "@thetakit/mcmc";
import type { Design, RaschData } from "../data.js";
import { copyValues, type Parameters, startingParameters, toValues } from "../parameters.js";
import { itemBlock, thresholdBlock } from "./blocks.js";
import { drawFromPriors } from "./exact-draws.js";
import type { Measures } from "./measures.js";
import { NewtonMove } from "./newton-move.js";
import { PeopleMove } from "./people.js";
import { stretchByItem, type StretchMeasure, StretchMove } from "./stretch.js";
import { VectorMeasures } from "./vector-measures.js";

export type SweepParts = Record<string, Kernel | ((step: Step) => void)>;

/** Runs a move on each of its parts, and adds their log-likelihoods afterwards to `total`. */
function overParts(move: NewtonMove, parts: number, total: Float64Array, startsTotal: boolean): Kernel {
  return {
    tuning: move.tuning,
    statistics: () => move.statistics(),
    step(step) {
      if (startsTotal) total[0] = 0;
      for (let part = 0; part < parts; part++) {
        move.step(part, step);
        total[0] += move.logLikelihoods[1];
      }
    },
  };
}

/** The move along the scale, in a model that leaves the scale free, and its part in the log-likelihood. */
export function stretchParts(
  design: Design,
  parameters: Parameters,
  measureCells: StretchMeasure,
  total: Float64Array,
  longestReach = 1,
): SweepParts {
  // The measures of a stretch hold the items still, while a rating scale's would move, and without slopes that shows.
  if (!design.hasSlopes && (!design.variancePrior || design.isRating)) return {};
  const stretch = new StretchMove(design, parameters, measureCells, longestReach);
  return {
    stretch,
    total() {
      total[0] += stretch.gain();
    },
  };
}

/** Every ability, every item, the thresholds together, the scale, and the flat directions. */
export function newtonSweep(design: Design, parameters: Parameters, measures: Measures, total: Float64Array): Kernel {
  const [fixed, free] = [design.firstFreeSlope, design.items - design.firstFreeSlope];
  const parts: SweepParts = { ability: new PeopleMove(design, parameters, measures) };
  if (fixed > 0) {
    parts.location = overParts(
      new NewtonMove(itemBlock(design, parameters, measures, 0), 1, fixed),
      fixed,
      total,
      true,
    );
  }
  if (free > 0) {
    parts.item = overParts(
      new NewtonMove(itemBlock(design, parameters, measures, fixed), 2, free),
      free,
      total,
      fixed === 0,
    );
  }
  // A lone threshold only shifts all items alike, which their own moves and the exact shift already do.
  if (design.freeThresholds > 1) {
    parts.threshold = overParts(
      new NewtonMove(thresholdBlock(design, parameters, measures), design.steps, 1),
      1,
      total,
      true,
    );
  }
  return gibbsSweep({
    ...parts,
    ...stretchParts(design, parameters, stretchByItem(design, parameters, measures), total),
    exact(step) {
      drawFromPriors(design, parameters, step.random);
    },
  });
}

/** A chain from the parameters as they stand, whose kernel keeps the log-likelihood in `total`. */
export function chainOf(
  design: Design,
  parameters: Parameters,
  measures: Measures,
  total: Float64Array,
  kernel: Kernel,
): Chain {
  const values = toValues(design, parameters);
  const unused = { gradient: new Float64Array(1), information: new Float64Array(1) };
  measures.readAbilities();
  for (let item = 0; item < design.items; item++) total[0] += measures.item(item, unused);
  return {
    state: { ...parameters, total },
    kernel,
    logLikelihood: () => total[0],
    record(target) {
      copyValues(values, target);
    },
  };
}

export function startNewtonChain(design: Design, data: RaschData, { random, init }: StartContext): Chain {
  const parameters = startingParameters(design, data, init, random);
  const [measures, total] = [new VectorMeasures(design, data, parameters), new Float64Array(1)];
  return chainOf(design, parameters, measures, total, newtonSweep(design, parameters, measures, total));
}
