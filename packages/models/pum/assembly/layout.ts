// Where things lie in memory. Items come in groups of four, one to each lane of a vector.

/**
 * The parameters of four items. Each side has a gap, slope × (position − cutpoint), and a yes is likely where both gaps
 * are positive. The rising side's slope is positive and the falling side's negative.
 */
@unmanaged
export class Items {
  risingSlope: v128;
  risingCutpoint: v128;
  fallingSlope: v128;
  fallingCutpoint: v128;
}

/** The addresses of the arrays that `createEngine` in src/sampler/engine.ts makes, in the order in which it lists them. */
@unmanaged
export class Arrays {
  /** The tabulated log-likelihood of a vote. */
  table: usize;
  /** uint32: each group's first row, and then the end of the last. */
  starts: usize;
  rows: usize;
  /** One `Items` for each group. */
  items: usize;
  /** float32. */
  positions: usize;
  /** An `ItemPrior`. */
  prior: usize;
  /** The state of the random numbers. */
  stream: usize;
}

/** The bytes of one voter's row in a group: the index of their position as uint32, then their four votes as int8. */
export const ROW: usize = 8;

/** Four items, and all that their likelihood depends on. */
@unmanaged
export class Group {
  items: Items;
  /** Addresses: of the first voter's row, and of the end of the last. */
  firstRow: usize;
  endRow: usize;
  positions: usize;
  table: usize;
}

const GROUP = memory.data(offsetof<Group>());

/** Overwrites the group that it last returned. */
export function groupAt(arrays: Arrays, index: usize): Group {
  const group = changetype<Group>(GROUP);
  group.items = changetype<Items>(arrays.items + index * offsetof<Items>());
  group.firstRow = arrays.rows + ROW * load<u32>(arrays.starts + index * sizeof<u32>());
  group.endRow = arrays.rows + ROW * load<u32>(arrays.starts + (index + 1) * sizeof<u32>());
  group.positions = arrays.positions;
  group.table = arrays.table;
  return group;
}

export function voterCount(group: Group): usize {
  return (group.endRow - group.firstRow) / ROW;
}

/** The index of a row's voter among the positions. */
export function voterOf(row: usize): usize {
  return load<u32>(row);
}

/** The position of a row's voter, in every lane. */
export function positionOf(positions: usize, row: usize): v128 {
  return v128.load32_splat(positions + voterOf(row) * sizeof<f32>());
}

/** The votes of a row, as int32 lanes of 1, −1 and 0. */
export function votesAt(row: usize): v128 {
  return i32x4.extend_low_i16x8_s(v128.load8x8_s(row, sizeof<u32>()));
}
