// The posterior covariance of one person's scores, from their projections on four polynomials. The four vectors of
// projections lie one after another, each of an even `size`.
import { totalOf } from "../../simd/assembly/index";

function addProduct(sum: v128, left: v128, right: v128): v128 {
  return f64x2.add(sum, f64x2.mul(left, right));
}

/**
 * Projects the scores of the coordinates listed from `places` up to `placesEnd`, which lie `rowBytes` apart. Over a
 * window of `windowBytes`, `basis` has five rows: the weights, and the weights times each polynomial. The variance
 * that the projections leave is added to `remainder`. For later polynomials, `isFirst` is false and the first row unused.
 */
export function project(
  scores: usize,
  places: usize,
  placesEnd: usize,
  rowBytes: usize,
  basis: usize,
  windowBytes: usize,
  frequency: f64,
  vectors: usize,
  size: usize,
  remainder: usize,
  isFirst: bool,
): void {
  const scale = Math.sqrt(frequency);
  for (let own = scores, listed = places; listed < placesEnd; listed += 4, own += rowBytes) {
    let means = f64x2.splat(0);
    let squares = means;
    let linears = means;
    let quadratics = means;
    let cubics = means;
    let quartics = means;
    for (let at: usize = 0; at < windowBytes; at += 16) {
      const score = v128.load(own + at);
      const weighted = f64x2.mul(score, v128.load(basis + at));
      means = f64x2.add(means, weighted);
      squares = addProduct(squares, weighted, score);
      linears = addProduct(linears, score, v128.load(basis + at + rowBytes));
      quadratics = addProduct(quadratics, score, v128.load(basis + at + 2 * rowBytes));
      cubics = addProduct(cubics, score, v128.load(basis + at + 3 * rowBytes));
      quartics = addProduct(quartics, score, v128.load(basis + at + 4 * rowBytes));
    }
    const mean = totalOf(means);
    const linear = totalOf(linears);
    const quadratic = totalOf(quadratics);
    const cubic = totalOf(cubics);
    const quartic = totalOf(quartics);
    const place = 8 * load<u32>(listed);
    store<f64>(vectors + place, scale * linear);
    store<f64>(vectors + place + 8 * size, scale * quadratic);
    store<f64>(vectors + place + 16 * size, scale * cubic);
    store<f64>(vectors + place + 24 * size, scale * quartic);
    const variance = isFirst ? totalOf(squares) - mean * mean : 0;
    const held = linear * linear + quadratic * quadratic + cubic * cubic + quartic * quartic;
    store<f64>(remainder + place, load<f64>(remainder + place) + frequency * (variance - held));
  }
}

/**
 * Adds the vectors' outer products to the lower triangle of a matrix, two rows at a time. Rows in which all four are 0
 * are skipped, so a person costs what their answered items cost.
 */
export function addOuterProducts(matrix: usize, vectors: usize, size: usize): void {
  const bytes = 8 * size;
  for (let row: usize = 0; row < size; row += 2) {
    const own = vectors + 8 * row;
    const any = v128.or(
      v128.or(v128.load(own), v128.load(own + bytes)),
      v128.or(v128.load(own + 2 * bytes), v128.load(own + 3 * bytes)),
    );
    if (!v128.any_true(any)) continue;
    const upperFirst = v128.load64_splat(own);
    const upperSecond = v128.load64_splat(own + bytes);
    const upperThird = v128.load64_splat(own + 2 * bytes);
    const upperFourth = v128.load64_splat(own + 3 * bytes);
    const lowerFirst = v128.load64_splat(own + 8);
    const lowerSecond = v128.load64_splat(own + 8 + bytes);
    const lowerThird = v128.load64_splat(own + 8 + 2 * bytes);
    const lowerFourth = v128.load64_splat(own + 8 + 3 * bytes);
    for (let at = vectors, target = matrix + row * bytes; at <= own; at += 16, target += 16) {
      let lanes = v128.load(at);
      let upper = addProduct(v128.load(target), upperFirst, lanes);
      let lower = addProduct(v128.load(target + bytes), lowerFirst, lanes);
      lanes = v128.load(at + bytes);
      upper = addProduct(upper, upperSecond, lanes);
      lower = addProduct(lower, lowerSecond, lanes);
      lanes = v128.load(at + 2 * bytes);
      upper = addProduct(upper, upperThird, lanes);
      lower = addProduct(lower, lowerThird, lanes);
      lanes = v128.load(at + 3 * bytes);
      v128.store(target, addProduct(upper, upperFourth, lanes));
      v128.store(target + bytes, addProduct(lower, lowerFourth, lanes));
    }
  }
}
