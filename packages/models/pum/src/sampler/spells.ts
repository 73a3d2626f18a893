// Moves of one person for a few periods, and their undoing.
import { findPosition } from "@thetakit/paths";
import { elsewhere } from "./blocs.js";
import type { Sweep } from "./sweep.js";

/** By period of a block, the share of the way that the person is moved. */
export const SPELL: readonly number[] = [0, 0.4, 1, 1, 1, 0.4, 0];
const MIDDLE = 3;

/** Brings back remembered positions and items, in some periods or in all. */
export type Restore = (periods?: readonly number[]) => void;

export interface Move {
  periods: number[];
  /** The moved person's place in the middle of the spell, and their position there before and after. */
  place: number;
  from: number;
  to: number;
}

/** Moves the person whose misfit has this rank, in the block that begins at `first`. It may overhang either end. */
export function displace(
  { data, state, members, positionMoves }: Sweep,
  first: number,
  rank: number,
  direction: number,
): Move[] {
  const { paths, bounds, responses } = data;
  const { positions } = state;
  const fit = (places: number[]): number =>
    places.reduce((sum, place, at) => (place < 0 ? sum : sum + SPELL[at] * positionMoves.sums[place]), 0);
  const spell = responses.people
    .map((_, person) => SPELL.map((_share, at) => findPosition(paths, person, first + at)))
    .sort((one, other) => fit(one) - fit(other))
    .at(rank);
  const moves = (spell ?? []).flatMap((place, at) => {
    const others = place < 0 ? [] : members[first + at].filter((other) => other !== place);
    if (others.length === 0) return [];
    const from = positions[place];
    const to = from + SPELL[at] * (elsewhere(positions, [place], others, direction) - from);
    if (to > bounds.lower[place] && to < bounds.upper[place]) positions[place] = to;
    return positions[place] === from ? [] : [{ place, from, to, offCentre: Math.abs(at - MIDDLE) }];
  });
  const periods = SPELL.map((_, at) => first + at).filter((period) => period >= 0 && period < paths.periodCount);
  return moves
    .sort((one, other) => one.offCentre - other.offCentre)
    .slice(0, 1)
    .map((move) => ({ ...move, periods }));
}

/** Whether the person has not drifted back. */
export function holds({ place, from, to }: Move, positions: Float64Array): boolean {
  return Math.abs(positions[place] - to) < Math.abs(positions[place] - from);
}

export function remember({ data: { paths }, state: { positions, items }, positionMoves }: Sweep): Restore {
  const [oldPositions, oldItems] = [positions.slice(), items.values.slice()];
  return (periods) => {
    const isChosen = (period: number): boolean => periods?.includes(period) ?? true;
    paths.positionPeriods.forEach((period, place) => {
      if (isChosen(period)) positions[place] = oldPositions[place];
    });
    items.places.forEach((place, item) => {
      if (!isChosen(paths.itemPeriods[item])) return;
      for (let at = place; at < place + 4 * items.stride; at += items.stride) items.values[at] = oldItems[at];
    });
    positionMoves.measure();
  };
}
