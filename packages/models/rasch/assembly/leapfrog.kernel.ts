// Leapfrog steps for the two-parameter logistic model, four people at a time.
import {
  add,
  atLeast,
  atMost,
  div,
  exp,
  exp2Unchecked,
  mul,
  mulAdd,
  splat,
  sub,
  sumLanes,
} from "../../../simd/assembly/index";

const LOG2_E: f32 = 1.4426950409;

// The rows of the block, in the order of `ROWS` in src/sampler/leapfrog.ts. A row holds the abilities, then the
// easinesses, then the log slopes, each padded to whole vectors.
const POINTS: usize = 0;
const MOMENTA: usize = 1;
const SCALES: usize = 2;
const PRIOR_MEANS: usize = 3;
const PRIOR_PRECISIONS: usize = 4;
const GRADIENTS: usize = 5;

let block: usize = 0;
let personBytes: usize = 0;
let itemBytes: usize = 0;
let items: usize = 0;
let starts: usize = 0;
let indices: usize = 0;
/** 1 for a right answer, -1 for a wrong one and 0 for none. */
let signs: usize = 0;
/** A vector for each vector of one item's cells. */
let scratch: usize = 0;

export function bindBlock(blockAt: usize, personLanes: usize, itemLanes: usize, itemCount: usize): void {
  block = blockAt;
  personBytes = 4 * personLanes;
  itemBytes = 4 * itemLanes;
  items = itemCount;
}

export function bindCells(startsAt: usize, indicesAt: usize, signsAt: usize, scratchAt: usize): void {
  starts = startsAt;
  indices = indicesAt;
  signs = signsAt;
  scratch = scratchAt;
}

function rowAt(row: usize): usize {
  return block + row * (personBytes + 2 * itemBytes);
}

/** Adds one item's cells to the gradients. Its slope waits in the place of its log slope's gradient. */
function addItem(item: usize, abilities: usize, gradients: usize): void {
  const own = personBytes + 4 * item;
  const slope = v128.load32_splat(gradients + own + itemBytes);
  const binarySlope = mul(slope, splat(LOG2_E));
  const intercept = mul(v128.load32_splat(abilities + own), splat(LOG2_E));
  const first = load<u32>(starts + 4 * item) << 2;
  const bytes = (load<u32>(starts + 4 * item, 4) << 2) - first;
  const ownSigns = signs + first;
  const ownIndices = indices + first;
  const row = scratch;
  // Two short loops overlap their turns better than one long one.
  for (let at: usize = 0; at < bytes; at += 16) {
    const logit = mulAdd(binarySlope, v128.load(abilities + (load<u32>(ownIndices + at) << 2)), intercept);
    v128.store(row + at, exp2Unchecked(atMost(atLeast(mul(v128.load(ownSigns + at), logit), splat(-50)), splat(50))));
  }
  let byEasiness = splat(0);
  let bySlope = splat(0);
  for (let at: usize = 0; at < bytes; at += 16) {
    const person = load<u32>(ownIndices + at) << 2;
    const residual = div(v128.load(ownSigns + at), add(v128.load(row + at), splat(1)));
    byEasiness = add(byEasiness, residual);
    bySlope = mulAdd(residual, v128.load(abilities + person), bySlope);
    v128.store(gradients + person, mulAdd(residual, slope, v128.load(gradients + person)));
  }
  store<f32>(gradients + own, <f32>sumLanes(byEasiness));
  store<f32>(gradients + own + itemBytes, <f32>sumLanes(mul(bySlope, slope)));
}

/** The log-likelihood's gradient at the points. */
export function differentiate(): void {
  const points = rowAt(POINTS);
  const gradients = rowAt(GRADIENTS);
  memory.fill(gradients, 0, personBytes);
  for (let at = personBytes + itemBytes; at < personBytes + 2 * itemBytes; at += 16) {
    v128.store(gradients + at, exp(v128.load(points + at)));
  }
  for (let item: usize = 0; item < items; item++) addItem(item, points, gradients);
}

function kickAndDrift(kick: f32, drift: f32, heat: f32): void {
  const stride = rowAt(1) - rowAt(0);
  for (let at = block, end = block + stride; at < end; at += 16) {
    const point = v128.load(at + POINTS * stride);
    const scale = v128.load(at + SCALES * stride);
    const pull = mul(sub(point, v128.load(at + PRIOR_MEANS * stride)), v128.load(at + PRIOR_PRECISIONS * stride));
    const force = sub(mul(splat(heat), v128.load(at + GRADIENTS * stride)), pull);
    const momentum = mulAdd(mul(splat(kick), scale), force, v128.load(at + MOMENTA * stride));
    v128.store(at + MOMENTA * stride, momentum);
    v128.store(at + POINTS * stride, mulAdd(mul(splat(drift), scale), momentum, point));
  }
}

/** A coordinate whose scale is 0 stays where it is. */
export function integrate(steps: i32, size: f32, heat: f32): void {
  for (let step = 0; step <= steps; step++) {
    differentiate();
    kickAndDrift(step === 0 || step === steps ? size / 2 : size, step === steps ? 0 : size, heat);
  }
}
