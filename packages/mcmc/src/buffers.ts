import { ThetakitError } from "@thetakit/core";
import type { Buffers } from "./kernel.js";

type NumberArray = Float64Array;

/** The arrays of a tree, in a fixed order. */
export function leaves(buffers: Buffers | undefined): NumberArray[] {
  if (buffers === undefined) return [];
  if (ArrayBuffer.isView(buffers)) return [buffers as NumberArray];
  if (typeof buffers !== "object") {
    throw new ThetakitError(
      "invalid-option",
      `A chain's state or tuning holds the bare value ${String(buffers)}. Keep it in a typed array.`,
    );
  }
  return Object.values<Buffers>(buffers as Record<string, Buffers>).flatMap(leaves);
}

/** The bytes of an array. Copying these keeps bit masks that would be lost as floating-point NaNs. */
export function bytesOf(view: ArrayBufferView): Uint8Array {
  return new Uint8Array(view.buffer, view.byteOffset, view.byteLength);
}

export function copyBuffers(buffers: Buffers | undefined): Buffers {
  if (buffers === undefined) return [];
  if (ArrayBuffer.isView(buffers)) return (buffers as NumberArray).slice();
  if (Array.isArray(buffers)) return (buffers as Buffers[]).map(copyBuffers);
  return Object.fromEntries(Object.entries(buffers).map(([name, part]) => [name, copyBuffers(part)]));
}

/** Writes saved arrays back in place. Returns false, having changed nothing, if the layouts differ. */
export function restoreBuffers(target: Buffers | undefined, saved: Buffers): boolean {
  const [to, from] = [leaves(target), leaves(saved)];
  if (to.length !== from.length || to.some((leaf, place) => leaf.byteLength !== from[place].byteLength)) return false;
  to.forEach((leaf, place) => {
    bytesOf(leaf).set(bytesOf(from[place]));
  });
  return true;
}
