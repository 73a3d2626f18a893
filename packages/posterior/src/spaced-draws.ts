// Passes over evenly spaced draws, as predictions, scores and curves make them.
import { createValues, type Draws, readDraw, type Values } from "./draws.js";
import { pointEstimates } from "./results.js";
import { type DrawsSource, unpack } from "./source.js";

/** Sets of values that stand for a posterior. All share one buffer, so copy a set to keep it. */
export interface SpacedDraws extends Iterable<Values> {
  count: number;
  /** Fills the buffer with one set, counted from 0, and returns it. */
  read(set: number): Values;
}

/** At most `most` entries, evenly spaced from the first. */
export function spaceEvenly<Entry>(list: readonly Entry[], most: number): Entry[] {
  const length = Math.min(list.length, most);
  return Array.from({ length }, (_, place) => list[Math.floor((place * list.length) / length)]);
}

/** The indices, for `readDraw`, of at most `maxDraws` draws, evenly spaced over all chains. */
export function chooseDraws(draws: Draws, maxDraws: number): number[] {
  return spaceEvenly([...Array(draws.chains * draws.length).keys()], maxDraws);
}

/**
 * At most `maxDraws` draws, evenly spaced over all chains, or one set of estimates from a fit without draws. They fill
 * `buffer`, which names the parameters wanted. One that has only a point estimate keeps it in every set.
 */
export function spacedDraws(source: DrawsSource, maxDraws: number, buffer?: Values): SpacedDraws {
  const { draws, estimates } = unpack(source);
  const values = buffer ?? createValues({ ...estimates, ...draws?.parameters });
  const drawn: Values = {};
  const estimated: Values = {};
  for (const name in values) {
    if (draws && Object.hasOwn(draws.parameters, name)) drawn[name] = values[name];
    else estimated[name] = pointEstimates(source, name);
  }
  const chosen = draws ? chooseDraws(draws, maxDraws) : [0];
  function read(set: number): Values {
    if (draws) readDraw(draws, chosen[set], drawn);
    for (const name in estimated) values[name].set(estimated[name]);
    return values;
  }
  return {
    count: chosen.length,
    read,
    *[Symbol.iterator]() {
      for (let set = 0; set < chosen.length; set++) yield read(set);
    },
  };
}
