// A bloc that votes with the far side can be explained as moderate or as extreme, and no chain crosses between the two.
// So warm-up tries the other explanation outright. This is a choice of starting point: no kept draw is involved.
import type { Step } from "@thetakit/mcmc";
import { findPosition, type PathData } from "@thetakit/paths";
import { elsewhere, findBlocs } from "./blocs.js";
import type { Sweep } from "./sweep.js";

const HELD_SWEEPS = 12;
const SETTLING_SWEEPS = 12;
const SCORED_SWEEPS = 16;
/** The search goes round this many of the worst-fitted blocs. */
const BLOCS = 5;

/** Each trial costs about a hundred sweeps. */
export function defaultTrials({ responses, paths }: PathData): number {
  const votes = (paths.positionPeriods.length * responses.items.length) / paths.periodCount;
  return 2 * Math.round(Math.min(10, Math.max(2, 200_000 / votes)));
}

/** Moves the bloc in every period, and says in which it has members. */
function displace(
  { data: { paths, bounds }, state: { positions } }: Sweep,
  bloc: number[],
  direction: number,
): boolean[] {
  const rest = Array.from({ length: paths.starts.length - 1 }, (_, person) => person).filter(
    (person) => !bloc.includes(person),
  );
  return Array.from({ length: paths.periodCount }, (_, period) => {
    const placesOf = (people: number[]): number[] =>
      people.map((person) => findPosition(paths, person, period)).filter((place) => place >= 0);
    const [moved, others] = [placesOf(bloc), placesOf(rest)];
    if (moved.length === 0 || others.length === 0) return false;
    const target = elsewhere(positions, moved, others, direction);
    for (const place of moved)
      if (target > bounds.lower[place] && target < bounds.upper[place]) positions[place] = target;
    return true;
  });
}

/** The mean log-likelihood and log prior of the positions, in the chosen periods, once the chain has settled. */
function settle(sweep: Sweep, step: Step, periods: boolean[]): number {
  const { positionPeriods } = sweep.data.paths;
  sweep.fitItems(step, HELD_SWEEPS);
  let score = 0;
  for (let count = -SETTLING_SWEEPS; count < SCORED_SWEEPS; count++) {
    sweep.run(step);
    if (count < 0) continue;
    sweep.priorMoves.refresh();
    score += sweep.priorMoves.prior.logDensity(sweep.state.positions);
    score += sweep.positionMoves.sums.reduce(
      (sum, value, place) => (periods[positionPeriods[place]] ? sum + value : sum),
      0,
    );
  }
  return score / SCORED_SWEEPS;
}

type Numbers = Float64Array | Float32Array | Int8Array;

/** Runs the chain on from the same state with a bloc moved and without, and keeps the better. Says if it moved. */
export function tryBloc(sweep: Sweep, state: readonly Numbers[], trial: number, step: Step): boolean {
  const save = (): Numbers[] => state.map((array) => array.slice());
  const restore = (saved: Numbers[]): void => {
    saved.forEach((array, place) => {
      state[place].set(array);
    });
  };
  const blocs = findBlocs(sweep.data, sweep.state);
  const origin = save();
  const periods = displace(sweep, blocs[(trial >> 1) % Math.min(BLOCS, blocs.length)], trial % 2 === 0 ? -1 : 1);
  const movedScore = settle(sweep, step, periods);
  const moved = save();
  restore(origin);
  // The log-likelihood of a settled chain has a variance of about half the number of parameters that the votes inform.
  const { itemPeriods, positionPeriods } = sweep.data.paths;
  const count = (of: Int32Array): number => of.filter((period) => periods[period]).length;
  const noise = Math.sqrt(count(itemPeriods) + 0.5 * count(positionPeriods));
  if (movedScore < settle(sweep, step, periods) + 1.5 * noise) return false;
  restore(moved);
  return true;
}
