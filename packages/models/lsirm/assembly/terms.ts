// The people's sums of terms. As log logistic(x) = min(x, 0) - log(1 + e^-|x|), a block keeps a sum and a product in
// the places of its first two derivatives, and takes one logarithm for many items.
import { accumulateAt, add, atMost, decay, log, mul, mulAdd, splat, sub } from "../../../simd/assembly/index";
import { boundsOfPair, errorOf } from "./scores";

export const BINARY: i32 = 0;
export const CONTINUOUS: i32 = 1;
/** Few enough for float32 to hold the sum to about 1e-7 of its size. A cell's factor is at most 4. */
export const ITEMS_PER_PRODUCT: usize = 16;

/** The logistic would hide a predictor that overflowed. Times zero it spoils the sum, and the proposal is rejected. */
function gather(person: usize, predictor: v128, term: v128, factor: v128): void {
  v128.store(person, add(mulAdd(predictor, splat(0), term), v128.load(person, 16)), 16);
  v128.store(person, mul(factor, v128.load(person, 48)), 48);
}

function addBinary(person: usize, predictor: v128, answer: v128): void {
  const margin = mul(mul(answer, splat(0.69314718056)), predictor);
  const excess = v128.and(decay(predictor), f32x4.ne(answer, splat(0)));
  gather(person, predictor, atMost(margin, splat(0)), add(excess, splat(1)));
}

function addContinuous(person: usize, predictor: v128, answer: v128): void {
  const error = errorOf(predictor, answer);
  gather(person, predictor, mul(mul(error, error), splat(-0.5)), splat(1));
}

function addOrdinal(person: usize, predictor: v128, answers: usize): void {
  const low = boundsOfPair(load<u32>(answers), load<u32>(answers, 4));
  const high = boundsOfPair(load<u32>(answers, 8), load<u32>(answers, 12));
  const upper = add(predictor, v128.shuffle<f32>(low, high, 0, 2, 4, 6));
  const lower = sub(splat(0), add(predictor, v128.shuffle<f32>(low, high, 1, 3, 5, 7)));
  const factor = mul(add(decay(upper), splat(1)), add(decay(lower), splat(1)));
  gather(person, predictor, add(atMost(upper, splat(0)), atMost(lower, splat(0))), factor);
}

/** Takes in one item's row of predictors. */
export function addTerms(kind: i32, cell: usize, end: usize, answers: usize, block: usize): void {
  for (; cell < end; cell += 32, answers += 16, block += 4) {
    if (kind === BINARY) addBinary(load<u32>(block), v128.load(cell), v128.load(answers));
    else if (kind === CONTINUOUS) addContinuous(load<u32>(block), v128.load(cell), v128.load(answers));
    else addOrdinal(load<u32>(block), v128.load(cell), answers);
  }
}

/** Moves what a block has gathered to its four float64 sums. */
export function settleTerms(person: usize, sums: usize): void {
  accumulateAt(sums, sub(v128.load(person, 16), log(v128.load(person, 48))));
  v128.store(person, splat(0), 16);
  v128.store(person, splat(1), 48);
}
