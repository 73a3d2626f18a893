// Lone cells far from the table. The library fills the rectangle up to them, which can exhaust memory.
import { type Place, placeOf } from "./address.js";
import type { Line, Survey } from "./survey.js";

/** More empty rows or columns than a screen shows. */
const FAR = { rows: 100, columns: 26 };

/** The addresses in the last lines, as far as each line has one cell and they lie beyond a gap. */
function beyondGap(lines: ReadonlyMap<number, Line>, gap: number): string[] {
  const sorted = [...lines].sort(([left], [right]) => left - right);
  const lastFull = sorted.findLastIndex(([, { cells }]) => cells > 1);
  if (lastFull < 0) return [];
  const first = sorted.findIndex(([number], place) => place > lastFull && number - sorted[place - 1][0] > gap);
  return first < 0 ? [] : sorted.slice(first).map(([, { last }]) => last);
}

/** The far cells, and the last row and column that hold anything else. */
export function findFarCells({ rows, columns }: Survey): { addresses: string[]; corner: Place } {
  const addresses = [...new Set([...beyondGap(rows, FAR.rows), ...beyondGap(columns, FAR.columns)])];
  const places = addresses.map(placeOf);
  const reach = (lines: ReadonlyMap<number, Line>, axis: keyof Place): number => {
    const left = new Map(Array.from(lines, ([number, { cells }]) => [number, cells]));
    for (const place of places) left.set(place[axis], (left.get(place[axis]) ?? 0) - 1);
    return [...left].reduce((last, [number, cells]) => (cells > 0 ? Math.max(last, number) : last), 0);
  };
  return { addresses, corner: { row: reach(rows, "row"), column: reach(columns, "column") } };
}

const CELL = /<((?:\w+:)?c)\s(?:[^<>]*\s)?r\s*=\s*["'](\w+)["'][^<>]*(?<!\/)>.*?<\/\1\s*>/gs;

/** A worksheet's XML without these cells. */
export function withoutCells(part: Uint8Array, addresses: readonly string[]): Uint8Array {
  const unwanted = new Set(addresses);
  const xml = new TextDecoder().decode(part);
  return new TextEncoder().encode(xml.replace(CELL, (cell, _, address: string) => (unwanted.has(address) ? "" : cell)));
}
