// One side of the model, people or items, four units to a vector.
import { add, choose, div, log, mul, mulAdd, splat, sub } from "../../../simd/assembly/index";

/**
 * Pointers to float32 arrays with one row of `stride` bytes per coordinate, or per entry of a matrix.
 * `src/sampler/workspace.ts` writes these fields in this order and says what each holds.
 */
@unmanaged
export class Block {
  size: usize;
  stride: usize;
  value: usize;
  trial: usize;
  point: usize;
  gradient: usize;
  priorMean: usize;
  priorPrecision: usize;
  free: usize;
  framed: usize;
  frame: usize;
  reference: usize;
  centre: usize;
  gain: usize;
  factor: usize;
  persistence: usize;
  shape: usize;
  noise: usize;
  seen: usize;
  slack: usize;
  accepted: usize;
  work: usize;
}

function read(block: Block, array: usize, row: usize, at: usize): v128 {
  return v128.load(array + row * block.stride + at);
}

function write(block: Block, array: usize, row: usize, at: usize, lanes: v128): void {
  v128.store(array + row * block.stride + at, lanes);
}

/** The frame holds a matrix M, its inverse, and a shift: framed = M raw + shift. */
function frameEntry(block: Block, part: usize, row: usize, column: usize): v128 {
  return v128.load32_splat(block.frame + (((part * block.size + row) * block.size + column) << 2));
}

/** One raw coordinate of framed values that lie `stride` bytes apart. */
function toRaw(block: Block, source: usize, stride: usize, row: usize, at: usize): v128 {
  let raw = splat(0);
  for (let column: usize = 0; column < block.size; column++) {
    const shifted = sub(v128.load(source + column * stride), frameEntry(block, 2, 0, column));
    raw = mulAdd(frameEntry(block, 1, row, column), shifted, raw);
  }
  return choose(read(block, block.framed, 0, at), raw, v128.load(source + row * stride));
}

/** Puts each unit's reference, at which its gradient is taken, into raw coordinates. */
export function locateUnits(block: Block): void {
  for (let at: usize = 0; at < block.stride; at += 16) {
    for (let row: usize = 0; row < block.size; row++) {
      write(block, block.point, row, at, toRaw(block, block.reference + at, block.stride, row, at));
      write(block, block.gradient, row, at, splat(0));
    }
  }
}

/** Writes the value, then the log density's gradient at the reference, as the frame sees them. */
function observe(block: Block, at: usize, heat: v128): void {
  const size = block.size;
  const framed = read(block, block.framed, 0, at);
  for (let row: usize = 0; row < size; row++) {
    const offset = sub(read(block, block.priorMean, row, at), read(block, block.point, row, at));
    const pull = mul(offset, read(block, block.priorPrecision, row, at));
    const slope = mulAdd(heat, read(block, block.gradient, row, at), pull);
    v128.store(block.work + 16 * row, v128.and(slope, read(block, block.free, row, at)));
  }
  for (let row: usize = 0; row < size; row++) {
    let value = frameEntry(block, 2, 0, row);
    let slope = splat(0);
    for (let column: usize = 0; column < size; column++) {
      value = mulAdd(frameEntry(block, 0, row, column), read(block, block.value, column, at), value);
      slope = mulAdd(frameEntry(block, 1, column, row), v128.load(block.work + 16 * column), slope);
    }
    write(block, block.seen, row, at, choose(framed, value, read(block, block.value, row, at)));
    write(block, block.seen, size + row, at, choose(framed, slope, v128.load(block.work + 16 * row)));
  }
}

/** Writes the t distribution's centre and the whitened value, and returns that value's squared length. */
function whiten(block: Block, at: usize, centres: usize, whitened: usize): v128 {
  const size = block.size;
  let length = splat(0);
  for (let row: usize = 0; row < size; row++) {
    let centre = read(block, block.centre, row, at);
    for (let column: usize = 0; column < size; column++) {
      centre = mulAdd(
        read(block, block.gain, row * size + column, at),
        read(block, block.seen, size + column, at),
        centre,
      );
    }
    let rest = sub(read(block, block.seen, row, at), centre);
    for (let column: usize = 0; column < row; column++) {
      rest = sub(rest, mul(read(block, block.factor, row * size + column, at), v128.load(whitened + 16 * column)));
    }
    rest = v128.and(div(rest, read(block, block.factor, row * size + row, at)), read(block, block.free, row, at));
    v128.store(centres + 16 * row, centre);
    v128.store(whitened + 16 * row, rest);
    length = mulAdd(rest, rest, length);
  }
  return length;
}

/** Takes an autoregressive step in whitened space, adds it to the centres, and returns its squared length. */
function advance(block: Block, at: usize, centres: usize, whitened: usize, variance: v128): v128 {
  const size = block.size;
  const persistence = read(block, block.persistence, 0, at);
  const spread = f32x4.sqrt(mul(variance, sub(splat(1), mul(persistence, persistence))));
  let length = splat(0);
  for (let row: usize = 0; row < size; row++) {
    const noise = v128.and(read(block, block.noise, row, at), read(block, block.free, row, at));
    const moved = mulAdd(persistence, v128.load(whitened + 16 * row), mul(spread, noise));
    v128.store(whitened + 16 * row, moved);
    length = mulAdd(moved, moved, length);
    let value = v128.load(centres + 16 * row);
    for (let column: usize = 0; column <= row; column++) {
      value = mulAdd(read(block, block.factor, row * size + column, at), v128.load(whitened + 16 * column), value);
    }
    v128.store(centres + 16 * row, value);
  }
  return length;
}

/** Writes the trial values in raw coordinates, and returns the log prior's change. */
function writeTrial(block: Block, at: usize, framedValues: usize): v128 {
  let change = splat(0);
  for (let row: usize = 0; row < block.size; row++) {
    const value = read(block, block.value, row, at);
    const trial = choose(read(block, block.free, row, at), toRaw(block, framedValues, 16, row, at), value);
    write(block, block.trial, row, at, trial);
    const offset = sub(mul(add(value, trial), splat(0.5)), read(block, block.priorMean, row, at));
    change = mulAdd(mul(sub(value, trial), offset), read(block, block.priorPrecision, row, at), change);
  }
  return change;
}

/**
 * Proposes a value for every unit by a step that is reversible for the density (degrees + |z|²)^-shape: it draws the
 * t distribution's mixing variance given z, then moves as for a normal (Kamatani 2018). The slack is how much
 * log-likelihood the unit may lose and still be accepted.
 */
export function proposeUnits(block: Block, heat: f32): void {
  const centres = block.work;
  const whitened = block.work + 16 * block.size;
  for (let at: usize = 0; at < block.stride; at += 16) {
    observe(block, at, splat(heat));
    const shape = read(block, block.shape, 0, at);
    // With this constant, the t distribution's covariance is the learnt one.
    const degrees = sub(add(shape, shape), splat(f32(block.size + 2)));
    const before = add(whiten(block, at, centres, whitened), degrees);
    const chiSquared = mul(log(read(block, block.noise, block.size, at)), splat(-2));
    const after = add(advance(block, at, centres, whitened, div(before, chiSquared)), degrees);
    const ratio = mulAdd(log(div(after, before)), shape, writeTrial(block, at, centres));
    write(block, block.slack, 0, at, div(sub(ratio, log(read(block, block.noise, block.size + 1, at))), splat(heat)));
  }
}
