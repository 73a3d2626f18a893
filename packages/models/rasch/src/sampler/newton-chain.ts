import { type Chain, gibbsSweep, type Kernel, type StartContext } from "@thetakit/mcmc";
import type { Design, RaschData } from "../design.js";
import { copyValues, startingParameters, toValues } from "../parameters.js";
import { itemBlock, thresholdBlock } from "./blocks.js";
import { drawFromPriors } from "./exact-draws.js";
import { NewtonMove } from "./newton-move.js";
import { PeopleMove } from "./people.js";
import { StretchMove } from "./stretch.js";
import { VectorMeasures } from "./vector-measures.js";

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

/** A sweep: every ability, every item, the thresholds together, the scale, and the flat directions. */
export function startNewtonChain(design: Design, data: RaschData, { random, init }: StartContext): Chain {
  const parameters = startingParameters(design, data, init, random);
  const values = toValues(design, parameters);
  const measures = new VectorMeasures(design, data, parameters);
  const [fixed, free] = [design.firstFreeSlope, design.items - design.firstFreeSlope];
  const total = new Float64Array(1);
  const unused = { gradient: new Float64Array(1), information: new Float64Array(1) };
  measures.readAbilities();
  for (let item = 0; item < design.items; item++) total[0] += measures.item(item, unused);

  const parts: Parameters<typeof gibbsSweep>[0] = { ability: new PeopleMove(design, parameters, measures) };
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
  if (design.hasSlopes || design.variancePrior) {
    const stretch = new StretchMove(design, parameters, measures);
    parts.stretch = stretch;
    parts.total = () => {
      total[0] += stretch.gain();
    };
  }
  parts.exact = (step) => {
    drawFromPriors(design, parameters, step.random);
  };
  return {
    state: { ...parameters, total },
    kernel: gibbsSweep(parts),
    logLikelihood: () => total[0],
    record(target) {
      copyValues(values, target);
    },
  };
}
