// log Phi and its derivative for Newton's method, to 1e-9, from cubic Hermite tables that spare an exponential.
import { millsRatio, normalLogCdf } from "@thetakit/distributions";

/** Above this, both are below 1e-14. */
export const CERTAIN = 8;
const NODES_PER_UNIT = 64;

const exactSlope = (signed: number): number => 1 / millsRatio(-signed);

function tabulate(value: (signed: number) => number, derivative: (signed: number) => number): Float64Array {
  const table = new Float64Array(4 * (2 * CERTAIN * NODES_PER_UNIT + 1));
  for (let node = 0; 4 * node < table.length; node++) {
    const ends = [node, node + 1].map((place) => place / NODES_PER_UNIT - CERTAIN);
    const [from, to] = ends.map((end) => value(end));
    const [leaving, arriving] = ends.map((end) => derivative(end) / NODES_PER_UNIT);
    table.set(
      [from, leaving, 3 * (to - from) - 2 * leaving - arriving, 2 * (from - to) + leaving + arriving],
      4 * node,
    );
  }
  return table;
}

const VALUES = /* @__PURE__ */ tabulate(normalLogCdf, exactSlope);
const SLOPES = /* @__PURE__ */ tabulate(exactSlope, (signed) => -exactSlope(signed) * (signed + exactSlope(signed)));

function interpolate(table: Float64Array, signed: number): number {
  const place = (signed + CERTAIN) * NODES_PER_UNIT;
  const node = place | 0;
  const rest = place - node;
  return table[4 * node] + rest * (table[4 * node + 1] + rest * (table[4 * node + 2] + rest * table[4 * node + 3]));
}

export function logPhi(signed: number): number {
  return signed > CERTAIN ? 0 : signed >= -CERTAIN ? interpolate(VALUES, signed) : normalLogCdf(signed);
}

export function logPhiSlope(signed: number): number {
  return signed > CERTAIN ? 0 : signed >= -CERTAIN ? interpolate(SLOPES, signed) : exactSlope(signed);
}
