// Tells a changed state or another bank. It guards against accidents, and is no signature.
import type { Bank } from "../bank/bank.js";

/** Databases such as PostgreSQL reorder an object's keys. */
function sortKeys(_key: string, value: unknown): unknown {
  if (typeof value !== "object" || value === null || Array.isArray(value)) return value;
  return Object.fromEntries(Object.entries(value).sort(([one], [other]) => (one < other ? -1 : 1)));
}

/** The 32-bit FNV-1a hash of a value's JSON. Saved tests depend on it. */
export function checksumOf(value: object): string {
  const text = JSON.stringify(value, sortKeys);
  let hash = 0x811c9dc5;
  for (let place = 0; place < text.length; place++) hash = Math.imul(hash ^ text.charCodeAt(place), 0x01000193);
  return (hash >>> 0).toString(16).padStart(8, "0");
}

const known = new WeakMap<Bank, string>();

/** Of all but the bank's notes. */
export function bankChecksum(bank: Bank): string {
  const checksum = known.get(bank) ?? checksumOf({ ...bank.stored, notes: undefined });
  known.set(bank, checksum);
  return checksum;
}
