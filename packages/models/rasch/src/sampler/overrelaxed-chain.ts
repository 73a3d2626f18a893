// The default sampler of the models without slopes.
import { type Chain, gibbsSweep, type Kernel, type StartContext } from "@thetakit/mcmc";
import type { Design, RaschData } from "../data.js";
import { copyValues, type Parameters, startingParameters } from "../parameters.js";
import { thresholdBlock } from "./blocks.js";
import { drawFromPriors } from "./exact-draws.js";
import type { Curvature } from "./measures.js";
import { chainOf, newtonSweep, stretchParts, type SweepParts } from "./newton-chain.js";
import { NewtonMove } from "./newton-move.js";
import { SideMove } from "./side-move.js";
import type { StretchMeasure } from "./stretch.js";
import { LARGEST_LOG_TERM, UnitMeasures } from "./unit-measures.js";
import { VectorMeasures } from "./vector-measures.js";

/**
 * The correlation of each proposal with the value that it would replace (Adler 1981). Nearer to -1, means would gain
 * further, but variances and tails would lose.
 */
const CORRELATION = -0.6;
/** Sweeps of warm-up between two measurements of the thresholds' information. */
const REFRESH_INTERVAL = 25;
/** Warm-up gives over-relaxation up once any unit accepts less than this, or after so many passes in float64. */
const LEAST_RATE = 0.25;
const MOST_SLOW_PASSES = 100;
/** As a share of the distance from the mean ability. */
const SECANT = 0.02;

/** What the moves of one chain share. `total` holds the log-likelihood. */
interface Shared {
  design: Design;
  parameters: Parameters;
  units: UnitMeasures;
  measures: VectorMeasures;
  total: Float64Array;
}

function readPoints(units: UnitMeasures): void {
  const { people, items } = units.workspace;
  units.read(people);
  units.read(items);
  units.place(people, people.current);
}

/** The information hardly varies and costs more than all the rest of a sweep, so only warm-up measures it. */
function thresholdMove({ design, parameters, units, measures, total }: Shared): Kernel {
  const { steps } = design;
  const learnt = { gradient: new Float64Array(steps), information: new Float64Array(steps * steps) };
  const learn = (): void => {
    measures.readAbilities();
    measures.thresholds(learnt);
  };
  const thresholds = (out: Curvature): number => {
    out.information.set(learnt.information);
    return units.thresholds(out.gradient);
  };
  const move = new NewtonMove(thresholdBlock(design, parameters, { thresholds }), steps, 1, 1 - CORRELATION);
  learn();
  return {
    tuning: [move.tuning, learnt.information],
    statistics: () => move.statistics(),
    step(step) {
      const { iteration, warmup } = step;
      if (iteration < warmup && (iteration < 5 || iteration % REFRESH_INTERVAL === 0)) learn();
      readPoints(units);
      move.step(0, step);
      total[0] = move.logLikelihoods[1];
    },
  };
}

/** The derivatives come from a secant of each person's expected score, which spares the cells' exponentials. */
function stretchByPerson(units: UnitMeasures): StretchMeasure {
  const { people } = units.workspace;
  const { count, current, proposals, low, expectedLow } = people;
  const [points, lower, totals] = [proposals.values, low.values, people.totals.values];
  const values = new Float64Array(count);
  return (factor, out) => {
    for (let person = 0; person < count; person++) {
      points[person] = factor * current.values[person];
      lower[person] = (1 - SECANT) * points[person];
    }
    units.measure(people, proposals, values);
    units.expect(people, proposals, people.expectedHigh);
    units.expect(people, low, expectedLow);
    const expected = people.expectedHigh.values;
    let total = 0;
    let gradient = 0;
    let information = 0;
    for (let person = 0; person < count; person++) {
      total += values[person];
      gradient += points[person] * (totals[person] - expected[person]);
      information += points[person] * (expected[person] - expectedLow.values[person]);
    }
    out.gradient[0] = gradient;
    out.information[0] = Math.max(0, information / SECANT);
    return total;
  };
}

function overrelaxedSweep(shared: Shared, sides: Record<"ability" | "location", SideMove>): Kernel {
  const { design, parameters, units, total } = shared;
  const parts: SweepParts = { ...sides };
  const unused = new Float64Array(design.steps);
  if (design.freeThresholds > 1) parts.threshold = thresholdMove(shared);
  else {
    parts.measure = () => {
      readPoints(units);
      total[0] = units.thresholds(unused);
    };
  }
  return gibbsSweep({
    ...parts,
    ...stretchParts(design, parameters, stretchByPerson(units), total, 1 - CORRELATION),
    exact(step) {
      drawFromPriors(design, parameters, step.random, CORRELATION);
    },
  });
}

/** Over-relaxed sweeps, or Newton's if the scale is too long for the kernel or warm-up finds that they do not pay. */
function adaptiveSweep(shared: Shared): Kernel {
  const { design, parameters, units, measures, total } = shared;
  const ability = new SideMove(units, units.workspace.people, CORRELATION);
  const location = new SideMove(units, units.workspace.items, CORRELATION);
  const overrelaxed = overrelaxedSweep(shared, { ability, location });
  const newton = newtonSweep(design, parameters, measures, total);
  // Four SDs for the ablest person, and as many logits for the easiest item.
  const usesNewton = Uint8Array.of(Number(design.steps * 4 * (design.abilityPrior.sd + 1) > LARGEST_LOG_TERM));
  const slowPasses = new Float64Array(1);
  const chosen = (): Kernel => (usesNewton[0] ? newton : overrelaxed);
  return {
    tuning: [usesNewton, slowPasses, overrelaxed.tuning ?? [], newton.tuning ?? []],
    statistics: () => ({ ...chosen().statistics?.(), overrelaxed: 1 - usesNewton[0] }),
    step(step) {
      units.slowPasses = 0;
      chosen().step(step);
      if (step.iteration >= step.warmup) return;
      slowPasses[0] += units.slowPasses;
      const isStuck = Math.min(ability.worstRate(), location.worstRate()) < LEAST_RATE;
      if (isStuck || slowPasses[0] > MOST_SLOW_PASSES) usesNewton[0] = 1;
    },
  };
}

export function startOverrelaxedChain(design: Design, data: RaschData, { random, init }: StartContext): Chain {
  // The first tuning comes from the data alone: were it to depend on the start, the first sweeps would not be exact.
  const parameters = startingParameters(design, data, {});
  const [units, measures] = [new UnitMeasures(design, data, parameters), new VectorMeasures(design, data, parameters)];
  const total = new Float64Array(1);
  const kernel = adaptiveSweep({ design, parameters, units, measures, total });
  copyValues(startingParameters(design, data, init, random), parameters);
  return chainOf(design, parameters, measures, total, kernel);
}
