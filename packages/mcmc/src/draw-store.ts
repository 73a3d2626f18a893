// The memory that holds a run's draws.
import { ThetakitError } from "@thetakit/core";
import { createDraws, type Draws, type Shape } from "@thetakit/posterior";
import type { ChainBatch } from "./run.js";

const MEGABYTE = 1 << 20;

/** How many draws per chain fit in `maxMemory` megabytes. */
export function drawsThatFit(shapes: Record<string, Shape>, chains: number, maxMemory = 4096): number {
  const width = Object.values(shapes).reduce((sum, shape) => sum + shape.labels.length, 0);
  return (maxMemory * MEGABYTE) / (8 * width * chains);
}

export function checkMemory(shapes: Record<string, Shape>, chains: number, draws: number, maxMemory = 4096): void {
  const most = drawsThatFit(shapes, chains, maxMemory);
  if (draws <= most) return;
  throw new ThetakitError(
    "limit-exceeded",
    `${chains} chains of ${draws} draws need ${Math.ceil((maxMemory * draws) / most)} MB, and the limit is ${maxMemory} MB. ` +
      `Set "draws" to at most ${Math.floor(most)} and raise "thin", name fewer parameters in "keep", or raise "maxMemory".`,
  );
}

/** Copies all chains of `from` into `to`, where they become chains `firstChain` and up. */
export function copyChains(from: Draws, to: Draws, firstChain = 0): void {
  const length = Math.min(from.length, to.length);
  for (const [name, { values, labels }] of Object.entries(from.parameters)) {
    for (let element = 0; element < labels.length; element++) {
      for (let chain = 0; chain < from.chains; chain++) {
        const start = (element * from.chains + chain) * from.length;
        const place = (element * to.chains + firstChain + chain) * to.length;
        to.parameters[name].values.set(values.subarray(start, start + length), place);
      }
    }
  }
}

/** A copy with room for `length` draws per chain. */
export function resizeDraws(draws: Draws, length: number): Draws {
  const resized = createDraws(draws.parameters, draws.chains, length);
  copyChains(draws, resized);
  return resized;
}

/**
 * Draws whose values are copied, parameter by parameter, when they are first reached for, so that a borrower cannot
 * change the originals and pays only for what it touches. `settle` makes them plain data, sharing the untouched values.
 */
export function lendDraws(owned: Draws): { draws: Draws; settle: () => void } {
  const loans = Object.entries(owned.parameters).map(([name, { values: original, ...shape }]) => {
    let copy: Float64Array | undefined;
    const parameter = {
      ...shape,
      get values(): Float64Array {
        return (copy ??= original.slice());
      },
      set values(values) {
        copy = values;
      },
    };
    const settle = (): unknown =>
      Object.defineProperty(parameter, "values", { value: copy ?? original, writable: true });
    return { name, parameter, settle };
  });
  return {
    draws: { ...owned, parameters: Object.fromEntries(loans.map(({ name, parameter }) => [name, parameter])) },
    settle() {
      for (const { settle } of loans) settle();
    },
  };
}

export function storeBatch(draws: Draws, { chain, firstDraw, count, values }: ChainBatch): void {
  const width = values.length / count;
  let column = 0;
  for (const parameter of Object.values(draws.parameters)) {
    const target = parameter.values;
    for (let element = 0; element < parameter.labels.length; element++, column++) {
      const start = (element * draws.chains + chain) * draws.length + firstDraw;
      for (let draw = 0; draw < count; draw++) target[start + draw] = values[draw * width + column];
    }
  }
}
