import { ThetakitError } from "@thetakit/core";
import type { StartContext } from "@thetakit/mcmc";
import { describeSplits, initialPositions, type PathData } from "@thetakit/paths";
import type { Values } from "@thetakit/posterior";
import { isDynamic, type Settings } from "../options.js";

/**
 * Items as the samplers hold them. From `places[item]`, `stride` apart, lie the slope and cutpoint of the rising side
 * and then of the falling side.
 */
export interface ItemStore {
  values: Float32Array | Float64Array;
  places: Int32Array;
  stride: number;
}

export interface State {
  positions: Float64Array;
  items: ItemStore;
  /** 1 where an item's first side is the rising one, and −1 where it is the falling one. */
  orientations: Int8Array;
  /** One value, which a static model leaves alone. */
  rho: Float64Array;
}

/** Where an item's first (0) or second (1) side has its slope. Its cutpoint is one stride further. */
export function sidePlace({ items, orientations }: State, item: number, side: number): number {
  return items.places[item] + (orientations[item] > 0 ? side : 1 - side) * 2 * items.stride;
}

/** Items that rise or fall with the votes, with the other side out of the way. */
function startItems(data: PathData, { positions, items, orientations }: State): void {
  describeSplits(data, positions).forEach((split, item) => {
    const place = items.places[item];
    const rises = split > 0;
    const reach = 2 * (2 * Math.abs(split) - 1);
    const start = rises ? [1, -reach, -3, 10] : [3, -10, -1, reach];
    start.forEach((value, part) => (items.values[place + part * items.stride] = value));
    orientations[item] = rises ? 1 : -1;
  });
}

function takeItems(data: PathData, state: State, { slope, cutpoint }: Partial<Values>): void {
  const { items, orientations } = state;
  data.responses.items.forEach((label, item) => {
    if (slope && !(slope[2 * item] * slope[2 * item + 1] < 0)) {
      throw new ThetakitError(
        "invalid-option",
        `Option "init" gives item "${label}" the slopes ${slope[2 * item]} and ${slope[2 * item + 1]}. Make one positive and the other negative.`,
      );
    }
    if (slope) orientations[item] = Math.sign(slope[2 * item]);
    for (let side = 0; side < 2; side++) {
      const place = sidePlace(state, item, side);
      if (slope) items.values[place] = slope[2 * item + side];
      if (cutpoint) items.values[place + items.stride] = cutpoint[2 * item + side];
    }
  });
}

export function startState(data: PathData, options: Settings, { init, random }: StartContext, items: ItemStore): State {
  const rho = init.rho?.[0] ?? (isDynamic(options) ? Math.min(0.98, Math.max(0.02, options.rhoMean)) : 0.5);
  if (!(rho > 0 && rho < 1)) {
    throw new ThetakitError("invalid-option", `Option "init" has ${rho} for "rho". Give a number between 0 and 1.`);
  }
  const positions = initialPositions(data, init.position, random);
  if (!init.position && !isDynamic(options)) {
    const { lower, upper } = data.bounds;
    positions.forEach((position, place) => {
      const scaled = options.positionMean + options.positionSd * position;
      if (scaled > lower[place] && scaled < upper[place]) positions[place] = scaled;
    });
  }
  const state = { positions, items, orientations: new Int8Array(items.places.length), rho: Float64Array.of(rho) };
  if (!init.slope || !init.cutpoint) startItems(data, state);
  takeItems(data, state, init);
  return state;
}

export function recordState(state: State, values: Values): void {
  const { items } = state;
  const { position, slope, cutpoint } = values;
  position.set(state.positions);
  if ("rho" in values) values.rho.set(state.rho);
  for (let element = 0; element < slope.length; element++) {
    const place = sidePlace(state, element >> 1, element & 1);
    slope[element] = items.values[place];
    cutpoint[element] = items.values[place + items.stride];
  }
}
