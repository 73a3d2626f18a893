// Sums of products over a block of rows, in float64, two rows at a time. A block is a run of lines, one per column.
// `bytes` is the used length of a line, a multiple of 16.

/** 256 rows. */
const LINE: usize = 2048;

function addLanes(target: usize, lanes: v128): void {
  store<f64>(target, load<f64>(target) + f64x2.extract_lane(lanes, 0) + f64x2.extract_lane(lanes, 1));
}

function addProduct(sum: v128, first: v128, second: v128): v128 {
  return f64x2.add(sum, f64x2.mul(first, second));
}

/** Adds the products of `vector` with `count` lines of `block` to as many numbers at `target`. */
export function addProducts(vector: usize, block: usize, count: usize, bytes: usize, target: usize): void {
  let column: usize = 0;
  for (; column + 3 < count; column += 4) {
    const line = block + column * LINE;
    let first = f64x2.splat(0);
    let second = first;
    let third = first;
    let fourth = first;
    for (let at: usize = 0; at < bytes; at += 16) {
      const values = v128.load(vector + at);
      first = addProduct(first, values, v128.load(line + at));
      second = addProduct(second, values, v128.load(line + at, 2048));
      third = addProduct(third, values, v128.load(line + at, 4096));
      fourth = addProduct(fourth, values, v128.load(line + at, 6144));
    }
    addLanes(target + 8 * column, first);
    addLanes(target + 8 * column + 8, second);
    addLanes(target + 8 * column + 16, third);
    addLanes(target + 8 * column + 24, fourth);
  }
  for (; column < count; column++) {
    const line = block + column * LINE;
    let sum = f64x2.splat(0);
    for (let at: usize = 0; at < bytes; at += 16) sum = addProduct(sum, v128.load(vector + at), v128.load(line + at));
    addLanes(target + 8 * column, sum);
  }
}

/** Writes the product of two lines, row by row. */
export function multiply(first: usize, second: usize, bytes: usize, target: usize): void {
  for (let at: usize = 0; at < bytes; at += 16) {
    v128.store(target + at, f64x2.mul(v128.load(first + at), v128.load(second + at)));
  }
}

/** Adds `count` lines of `block`, each times its coefficient, to the line `target`. */
export function addCombination(coefficients: usize, block: usize, count: usize, bytes: usize, target: usize): void {
  for (let column: usize = 0; column < count; column++) {
    const coefficient = f64x2.splat(load<f64>(coefficients + 8 * column));
    const line = block + column * LINE;
    for (let at: usize = 0; at < bytes; at += 16) {
      v128.store(target + at, addProduct(v128.load(target + at), coefficient, v128.load(line + at)));
    }
  }
}
