// A person's posterior on an even grid. The grid depends on the items and that person's answers alone.
import { ThetakitError } from "@thetakit/core";
import { itemLogProbability } from "../item.js";
import type { Pattern } from "./answers.js";
import type { BankPopulation } from "./format.js";
import type { BankItem } from "./bank.js";

export interface Posterior {
  /** Node k is at `first + k * spacing`. */
  first: number;
  spacing: number;
  /** By node, in proportion to the density, and 1 at the `peak`. The next posterior overwrites them. */
  weights: Float64Array;
  peak: number;
  mean: number;
  sd: number;
}

/** The first grid, in SDs of the population. It is doubled in fineness or in reach until it serves. */
const FIRST_REACH = 7;
const FIRST_NODES = 128;
const MOST_DOUBLINGS = 10;
/** The weight allowed at the ends of a grid. */
const EDGE = 1e-7;
/** How far sums over the odd and the even nodes may differ. The error of the whole sum is about its square. */
const ROUGHNESS = 3e-4;
const NEGLIGIBLE_LOG = -20;

/** Nodes are summed so many at a time. */
const BLOCK = 8;

/** By the size of a grid: the sums of its rows, and its weights. */
const sumBuffers: Float64Array[] = [];
const weightBuffers: Float64Array[] = [];
/** By grid: the row of the standard normal. */
const priors: (Float64Array | undefined)[] = [];

/** An answer's log probability or else the standard normal's, at the nodes, and then its highest value in each block. */
function tabulate(nodes: number, first: number, spacing: number, item?: BankItem, category = 0): Float64Array {
  const row = new Float64Array(nodes + nodes / BLOCK).fill(-Infinity);
  for (let node = 0; node < nodes; node++) {
    const block = nodes + Math.floor(node / BLOCK);
    const trait = first + node * spacing;
    row[node] = item ? itemLogProbability(item, trait, category) : -0.5 * trait * trait;
    row[block] = Math.max(row[block], row[node]);
  }
  return row;
}

/** The sums are kept in eight variables, since registers are several times as quick as an array. */
function sumBlock(rows: readonly Float64Array[], at: number, out: Float64Array): void {
  let s0 = 0,
    s1 = 0,
    s2 = 0,
    s3 = 0,
    s4 = 0,
    s5 = 0,
    s6 = 0,
    s7 = 0;
  for (let place = 0; place < rows.length; place++) {
    const row = rows[place];
    s0 += row[at];
    s1 += row[at + 1];
    s2 += row[at + 2];
    s3 += row[at + 3];
    s4 += row[at + 4];
    s5 += row[at + 5];
    s6 += row[at + 6];
    s7 += row[at + 7];
  }
  out[at] = s0;
  out[at + 1] = s1;
  out[at + 2] = s2;
  out[at + 3] = s3;
  out[at + 4] = s4;
  out[at + 5] = s5;
  out[at + 6] = s6;
  out[at + 7] = s7;
}

function highest(values: Float64Array, from: number, to: number): number {
  let best = from;
  for (let at = from, most = -Infinity; at < to; at++) if (values[at] > most) most = values[(best = at)];
  return best;
}

/**
 * Writes the log posterior between the outermost blocks that can matter, and returns their nodes. The sum of the rows'
 * highest values in a block bounds it there, so blocks are passed over without a guess at the number of modes.
 */
function sumRows(rows: readonly Float64Array[], nodes: number, out: Float64Array): [from: number, to: number] {
  for (let at = nodes; at < out.length; at += BLOCK) sumBlock(rows, at, out);
  const best = BLOCK * (highest(out, nodes, out.length) - nodes);
  sumBlock(rows, best, out);
  const least = out[highest(out, best, best + BLOCK)] + NEGLIGIBLE_LOG;
  let from = 0;
  let to = nodes;
  while (out[nodes + from / BLOCK] < least) from += BLOCK;
  while (out[nodes + to / BLOCK - 1] < least) to -= BLOCK;
  for (let at = from; at < to; at += BLOCK) if (at !== best) sumBlock(rows, at, out);
  return [from, to];
}

/** `population` must be that of the pattern's items. */
export function posteriorOf({ items, categories }: Pattern, population: BankPopulation): Posterior {
  for (let finer = 0, wider = 0; ;) {
    const nodes = FIRST_NODES << (finer + wider);
    const reach = FIRST_REACH << wider;
    const step = (2 * reach) / nodes;
    const spacing = step * population.sd;
    const first = population.mean - reach * population.sd;
    const grid = wider * (MOST_DOUBLINGS + 1) + finer;
    const rows = new Array<Float64Array>(items.length + 1);
    rows[items.length] = priors[grid] ??= tabulate(nodes, -reach, step);
    for (let place = 0; place < items.length; place++) {
      const table = (items[place].tables[grid] ??= []);
      rows[place] = table[categories[place]] ??= tabulate(nodes, first, spacing, items[place], categories[place]);
    }
    const sums = (sumBuffers[finer + wider] ??= new Float64Array(nodes + nodes / BLOCK));
    const weights = (weightBuffers[finer + wider] ??= new Float64Array(nodes)).fill(0);
    const [from, to] = sumRows(rows, nodes, sums);

    const peak = highest(sums, from, to);
    const top = sums[peak];
    let total = 0;
    let moment = 0;
    let squares = 0;
    let alternating = 0;
    let alternatingMoment = 0;
    for (let node = from; node < to; node++) {
      const log = sums[node] - top;
      if (log < NEGLIGIBLE_LOG) continue;
      const weight = (weights[node] = Math.exp(log));
      const signed = node & 1 ? weight : -weight;
      total += weight;
      moment += weight * (node - peak);
      squares += weight * (node - peak) * (node - peak);
      alternating += signed;
      alternatingMoment += signed * (node - peak);
    }
    const shift = moment / total;
    const spread = Math.sqrt(squares / total - shift * shift);
    const isCut = weights[0] + weights[nodes - 1] > EDGE;
    // Either alternating sum alone can vanish by the luck of where the nodes fall.
    const isFine = Math.abs(alternating) + Math.abs(alternatingMoment) / spread < ROUGHNESS * total;
    const isLast = finer + wider === MOST_DOUBLINGS;
    if (!isCut && (isFine || (isLast && spread > 1))) {
      return { first, spacing, weights, peak, mean: first + (peak + shift) * spacing, sd: spread * spacing };
    }
    if (isLast || (finer > 3 && !(total > 0))) {
      throw new ThetakitError(
        "numerical-failure",
        "The answers have no probability. Check the bank's parameters and population.",
      );
    }
    if (isCut) wider++;
    else finer++;
  }
}
