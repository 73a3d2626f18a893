// Proposals for a block: a few item parameters that depend on each other. Its record is seven int32: its size; how many
// of its last values are thresholds; whether the first is a location, and the block one item's; the first and the end
// item whose likelihood it enters; and pointers to its rows and to its tuning.
import { log } from "../../../simd/assembly/index";

export const BLOCK_BYTES = 28;
/**
 * A row is the two bounds of a beta prior, its two shapes less 1 and the last accepted value, in float64, and pointers to
 * the value and to the direction, 1 or -1, in which the column of the same number is walked.
 */
const ROW_BYTES = 48;
/** The tuning, in float64, is the counts of steps tried and accepted, a scale per column, and a covariance's factor. */
const SCALES = 16;

export function sizeOf(block: usize): i32 {
  return load<i32>(block);
}

export function thresholdCountOf(block: usize): i32 {
  return load<i32>(block, 4);
}

export function hasLocation(block: usize): bool {
  return load<i32>(block, 8) !== 0;
}

export function firstItemOf(block: usize): i32 {
  return load<i32>(block, 12);
}

export function endItemOf(block: usize): i32 {
  return load<i32>(block, 16);
}

function rowOf(block: usize, row: i32): usize {
  return load<u32>(block, 20) + ROW_BYTES * row;
}

function pointerOf(row: usize): usize {
  return load<u32>(row, 40);
}

function directionAt(block: usize, column: i32): usize {
  return load<u32>(rowOf(block, column), 44);
}

function raise(row: usize, amount: f64): void {
  store<f64>(pointerOf(row), load<f64>(pointerOf(row)) + amount);
}

export function saveValues(block: usize): void {
  const end = rowOf(block, sizeOf(block));
  for (let row = rowOf(block, 0); row < end; row += ROW_BYTES) store<f64>(row, load<f64>(pointerOf(row)), 32);
}

export function restoreValues(block: usize): void {
  const end = rowOf(block, sizeOf(block));
  for (let row = rowOf(block, 0); row < end; row += ROW_BYTES) store<f64>(pointerOf(row), load<f64>(row, 32));
}

/** Up to a constant. */
export function logPriorOf(block: usize): f64 {
  const end = rowOf(block, sizeOf(block));
  let total = f64x2.splat(0);
  let inside = i32x4.splat(-1);
  for (let row = rowOf(block, 0); row < end; row += ROW_BYTES) {
    const gaps = f64x2.mul(f64x2.sub(v128.load64_splat(pointerOf(row)), v128.load(row)), f64x2(1, -1));
    inside = v128.and(inside, f64x2.gt(gaps, f64x2.splat(0)));
    total = f64x2.add(
      total,
      f64x2.mul(f64x2.promote_low_f32x4(log(f32x4.demote_f64x2_zero(gaps))), v128.load(row, 16)),
    );
  }
  return i32x4.all_true(inside) ? f64x2.extract_lane(total, 0) + f64x2.extract_lane(total, 1) : -Infinity;
}

/**
 * A step of `length` scales along one column of the learnt covariance's factor. Such steps are nearly independent of
 * each other. The factor is for one of the posterior's two mirror images, and `facing` is -1 in the other.
 */
export function walk(block: usize, column: i32, length: f64, facing: f64): void {
  const size = sizeOf(block);
  const scales = load<u32>(block, 24) + SCALES;
  const distance = length * load<f32>(directionAt(block, column)) * load<f64>(scales + 8 * column);
  let sign: f64 = column === 0 && hasLocation(block) ? facing : 1;
  for (let row = column; row < size; row++, sign = 1) {
    raise(rowOf(block, row), sign * distance * load<f64>(scales + 8 * (size * (row + 1) + column)));
  }
}

/** A refusal turns the column round. In warm-up its scale grows by 1 + `gain` (accepted − `target`); later steps are counted. */
export function noteWalk(block: usize, column: i32, accepted: f64, gain: f64, target: f64): void {
  const tuning = load<u32>(block, 24);
  const scale = tuning + SCALES + 8 * column;
  if (accepted === 0) store<f32>(directionAt(block, column), -load<f32>(directionAt(block, column)));
  if (gain > 0) store<f64>(scale, load<f64>(scale) * (1 + gain * (accepted - target)));
  else v128.store(tuning, f64x2.add(v128.load(tuning), f64x2(1, accepted)));
}

function raiseThresholds(block: usize, amount: f64): void {
  for (let row = sizeOf(block) - thresholdCountOf(block); row < sizeOf(block); row++) raise(rowOf(block, row), amount);
}

/** An item beyond most people fits as well further out, with every threshold lower by as much. */
function slide(block: usize, outward: f64): void {
  const location = load<f64>(pointerOf(rowOf(block, 0)));
  if (abs(location) + outward <= 0) return;
  raise(rowOf(block, 0), location < 0 ? -outward : outward);
  raiseThresholds(block, -outward);
}

/** To the other side of the scale. */
function jump(block: usize, locationNoise: f64, thresholdNoise: f64): void {
  raise(rowOf(block, 0), locationNoise - 2 * load<f64>(pointerOf(rowOf(block, 0))));
  raiseThresholds(block, thresholdNoise);
}

/** A slide or a jump, by three lanes that are uniform on (−½, ½). Half of the jumps have noise. */
export function leap(block: usize, centred: v128): void {
  const kind = f32x4.extract_lane(centred, 1);
  const first = <f64>f32x4.extract_lane(centred, 2);
  if (thresholdCountOf(block) > 0 && kind < 0) {
    slide(block, 4 * first);
    return;
  }
  const noise: f64 = abs(kind) < 0.25 ? 0 : 3.5;
  jump(block, noise * first, noise * f32x4.extract_lane(centred, 3));
}
