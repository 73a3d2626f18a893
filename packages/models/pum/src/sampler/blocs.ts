import { findPosition, type PathData } from "@thetakit/paths";
import { logProbability } from "../likelihood.js";
import type { State } from "./state.js";

/** How many of the worst-fitted people are looked at. */
const SEEDS = 24;

/** Each vote less its probability of yes, by person; 0 where it is missing. */
function residualsOf({ responses, paths }: PathData, { positions, items }: State): Float32Array[] {
  const { values, places, stride } = items;
  return responses.people.map((_, person) =>
    new Float32Array(places.length).map((_zero, item) => {
      const vote = responses.values[person * places.length + item];
      if (Number.isNaN(vote)) return 0;
      const position = positions[findPosition(paths, person, paths.itemPeriods[item])];
      const at = places[item];
      const rising = values[at] * (position - values[at + stride]);
      const falling = values[at + 2 * stride] * (position - values[at + 3 * stride]);
      return vote - Math.exp(logProbability(rising, falling, true));
    }),
  );
}

/** For float32 rows, which would slow core's `dot` for its other callers. */
function dot(first: Float32Array, second: Float32Array): number {
  let sum = 0;
  for (let place = 0; place < first.length; place++) sum += first[place] * second[place];
  return sum;
}

/** The mean distance between two people, over the periods that they share. */
function separation({ paths }: PathData, { positions }: State, first: number, second: number): number {
  let [sum, count] = [0, 0];
  for (let place = paths.starts[first]; place < paths.starts[first + 1]; place++) {
    const other = findPosition(paths, second, paths.positionPeriods[place]);
    if (other < 0) continue;
    sum += Math.abs(positions[place] - positions[other]);
    count++;
  }
  return sum / count;
}

/**
 * Groups of people whom the present state fails in the same way, the worst first: each is a poorly fitted person with
 * the neighbours whose residuals are most like theirs. Such a group holds the items in place, so no member can leave alone.
 */
export function findBlocs(data: PathData, state: State): number[][] {
  const residuals = residualsOf(data, state);
  const misfits = residuals.map((row) => dot(row, row));
  const centre = state.positions.reduce((sum, value) => sum + value) / state.positions.length;
  const spread = Math.sqrt(
    state.positions.reduce((sum, value) => sum + (value - centre) * (value - centre), 0) / state.positions.length,
  );
  const people = [...misfits.keys()];
  const seeds = people.toSorted((first, second) => misfits[second] - misfits[first]).slice(0, SEEDS);
  const blocs = seeds.map((seed) => {
    const shared = residuals.map((row) => dot(row, residuals[seed]));
    const likeness = shared.map((sum, person) => {
      if (person === seed || sum <= 0) return 0;
      const distance = separation(data, state, seed, person) / (0.4 * spread);
      return (Math.exp(-0.5 * distance * distance) * sum) / Math.sqrt(misfits[person] * misfits[seed]);
    });
    const least = Math.max(0.25, 0.5 * likeness.reduce((most, value) => Math.max(most, value)));
    const others = people
      .filter((person) => likeness[person] > least)
      .sort((first, second) => likeness[second] - likeness[first]);
    const members = [seed, ...others.slice(0, people.length >> 2)];
    return { members, misfit: members.reduce((sum, person) => sum + shared[person], 0) };
  });
  const taken = new Set<number>();
  return blocs
    .sort((first, second) => second.misfit - first.misfit)
    .flatMap(({ members }) => {
      if (taken.has(members[0])) return [];
      for (const person of members) taken.add(person);
      return [members];
    });
}

/** The point just beyond the others at one end or, if those to be moved are there already, the middle. */
export function elsewhere(positions: Float64Array, moved: number[], others: number[], direction: number): number {
  const near = others.reduce((most, place) => Math.max(most, direction * positions[place]), -Infinity);
  const far = others.reduce((least, place) => Math.min(least, direction * positions[place]), Infinity);
  const isThere = moved.every((place) => direction * positions[place] > near);
  return direction * (isThere ? (near + far) / 2 : near + 0.2 * (near - far));
}
