// The log-likelihood of a group's votes, with the latent utilities integrated out, summed by voter or by item.
import {
  accumulate,
  add,
  atLeast,
  atMost,
  choose,
  highHalf,
  lowHalf,
  mul,
  splat,
  sub,
} from "../../../simd/assembly/index";
import { enlist, ENTRY, farTail, isBeyond, PATCHES_PER_UNIT, reducePatches, rowOf, SUSPECT, tabulated } from "./cell";
import { Group, Items, positionOf, ROW, voterOf, votesAt } from "./layout";

/** Rows summed in float32 before the sum moves to float64 and hopeless proposals are given up. */
const ROWS_PER_CHUNK: usize = 48;
const CHUNK: usize = ROWS_PER_CHUNK * ROW;
/** The table entries of one chunk. */
const ENTRIES = memory.data(<i32>(ROWS_PER_CHUNK * ENTRY), 64);
/** How far below the threshold a tabulated sum must lie to be rejected without the exact tails. */
const TABLE_MARGIN: f32 = 0.1;

/** One side's gap, in the table's units. */
function gapAt(position: v128, slope: v128, cutpoint: v128): v128 {
  return mul(mul(slope, splat(PATCHES_PER_UNIT)), sub(position, cutpoint));
}

/** Fills `ENTRIES` for the chunk that begins at `firstRow`, less the rows whose votes are certain. Returns their end. */
function lookUpChunk(group: Group, items: Items, firstRow: usize): usize {
  // The loop stores to memory, so the compiler would load and scale these again for every row.
  const risingSlope = mul(items.risingSlope, splat(PATCHES_PER_UNIT));
  const risingCutpoint = items.risingCutpoint;
  const fallingSlope = mul(items.fallingSlope, splat(PATCHES_PER_UNIT));
  const fallingCutpoint = items.fallingCutpoint;
  const table = i32x4.splat(<i32>group.table);
  const positions = group.positions;
  const endRow = min(firstRow + CHUNK, group.endRow);
  let end = ENTRIES;
  for (let row = firstRow; row < endRow; row += ROW) {
    const position = positionOf(positions, row);
    const rising = mul(risingSlope, sub(position, risingCutpoint));
    const falling = mul(fallingSlope, sub(position, fallingCutpoint));
    end = enlist(end, row, table, atMost(rising, falling), atLeast(rising, falling), votesAt(row));
  }
  for (let entry = ENTRIES; entry < end; entry += ENTRY) reducePatches(entry);
  return end;
}

/** An entry's log-likelihoods, even of votes too unlikely for the table. */
// @noinline
function withTails(group: Group, items: Items, entry: usize): v128 {
  const row = rowOf(entry);
  const position = positionOf(group.positions, row);
  const rising = gapAt(position, items.risingSlope, items.risingCutpoint);
  const falling = gapAt(position, items.fallingSlope, items.fallingCutpoint);
  const low = atMost(rising, falling);
  const beyond = isBeyond(low, votesAt(row));
  if (!v128.any_true(beyond)) return tabulated(entry);
  return choose(beyond, farTail(low, atLeast(rising, falling), votesAt(row)), tabulated(entry));
}

/** Adds each voter's log-likelihood to their pair of float64 values at `sums`. */
export function addByVoter(group: Group, sums: usize): void {
  for (let row = group.firstRow; row < group.endRow; row += CHUNK) {
    const end = lookUpChunk(group, group.items, row);
    for (let entry = ENTRIES; entry < end; entry += ENTRY) {
      let values = tabulated(entry);
      if (v128.any_true(f32x4.lt(values, splat(SUSPECT)))) values = withTails(group, group.items, entry);
      const sum = sums + voterOf(rowOf(entry)) * sizeof<v128>();
      v128.store(sum, accumulate(v128.load(sum), values));
    }
  }
}

/**
 * Each item's log-likelihood, were the group's parameters `items`. One below `threshold` may be overstated, though
 * never to above it: every vote lowers the sum, so it stops once all four have fallen that far.
 */
// @noinline
export function sumByItem(group: Group, items: Items, threshold: v128): v128 {
  let lowLanes = f64x2.splat(0);
  let highLanes = f64x2.splat(0);
  let total = splat(0);
  for (let row = group.firstRow; row < group.endRow && v128.any_true(f32x4.gt(total, threshold)); row += CHUNK) {
    const end = lookUpChunk(group, items, row);
    let part = splat(0);
    let least = splat(0);
    for (let entry = ENTRIES; entry < end; entry += ENTRY) {
      const values = tabulated(entry);
      part = add(part, values);
      least = atMost(values, least);
    }
    const mayPass = f32x4.gt(add(total, part), sub(threshold, splat(TABLE_MARGIN)));
    if (v128.any_true(v128.and(f32x4.lt(least, splat(SUSPECT)), mayPass))) {
      part = splat(0);
      for (let entry = ENTRIES; entry < end; entry += ENTRY) part = add(part, withTails(group, items, entry));
    }
    lowLanes = f64x2.add(lowLanes, lowHalf(part));
    highLanes = f64x2.add(highLanes, highHalf(part));
    total = v128.shuffle<f64>(f32x4.demote_f64x2_zero(lowLanes), f32x4.demote_f64x2_zero(highLanes), 0, 2);
  }
  return total;
}
