// The dynamic model's passes over the votes, four items of one period at a time. A group's parameters, momenta, masses
// and prior are each two vectors: difficulties, then discriminations.
import {
  accumulate,
  add,
  atLeast,
  atMost,
  div,
  inverseMills,
  mul,
  mulAdd,
  opaqueOne,
  splat,
  sub,
  totalOf,
} from "../../../simd/assembly/index";
import { isFar, nearCost, withFarTail } from "./link";
import { driftFreely, energyOf, factorizeMass, kickPaths, Paths, solveMass, whitenMomenta } from "./paths";

const ROW: usize = 8;
const PAIR: usize = 32;

let groups: usize = 0;
let starts: usize = 0;
let rows: usize = 0;
let positions: usize = 0;
let sums: usize = 0;
let items: usize = 0;
let momenta: usize = 0;
let masses: usize = 0;
let means: usize = 0;
let precisions: usize = 0;

export function connectVotes(count: usize, startsAt: usize, rowsAt: usize, positionsAt: usize, sumsAt: usize): void {
  groups = count;
  starts = startsAt;
  rows = rowsAt;
  positions = positionsAt;
  sums = sumsAt;
}

export function connectItems(
  itemsAt: usize,
  momentaAt: usize,
  massesAt: usize,
  meansAt: usize,
  precisionsAt: usize,
): void {
  items = itemsAt;
  momenta = momentaAt;
  masses = massesAt;
  means = meansAt;
  precisions = precisionsAt;
}

function firstRow(group: usize): usize {
  return rows + ROW * load<u32>(starts + 4 * group);
}

function positionAt(row: usize): v128 {
  return v128.load32_splat(positions + (load<u32>(row) << 2));
}

/** 1 for a yea, −1 for a nay and 0 where the vote is missing. */
function signsAt(row: usize): v128 {
  return f32x4.convert_i32x4_s(i32x4.extend_low_i16x8_s(v128.load8x8_s(row, 4)));
}

function addToPosition(row: usize, lanes: v128): void {
  const sum = sums + (load<u32>(row) << 4);
  v128.store(sum, add(v128.load(sum), lanes));
}

/** The derivative of log Phi to 4e-4 near zero. It only steers trajectories, so its error cannot bias the chain. */
function steeringSlope(x: v128, one: f32): v128 {
  const gap = atLeast(sub(splat(one * 4.7), x), splat(0));
  const square = mul(gap, gap);
  const denominator = mulAdd(
    mulAdd(mulAdd(gap, splat(one * 2.809471), splat(one * -48.15648)), gap, splat(one * 607.1913)),
    square,
    mulAdd(gap, splat(one * -2922.517), splat(one * 6792.536)),
  );
  return div(mul(mul(square, square), add(gap, splat(one * -0.05342414))), denominator);
}

export function logLikelihood(): f64 {
  const one = opaqueOne();
  let total = f64x2.splat(0);
  for (let group: usize = 0; group < groups; group++) {
    const difficulty = v128.load(items + PAIR * group);
    const discrimination = v128.load(items + PAIR * group, 16);
    for (let row = firstRow(group), end = firstRow(group + 1); row < end; row += ROW) {
      const signs = signsAt(row);
      const signed = mul(sub(mul(discrimination, positionAt(row)), difficulty), signs);
      let cost = nearCost(signed, one);
      if (v128.any_true(isFar(signed))) cost = withFarTail(signed, cost);
      total = accumulate(total, mul(cost, mul(signs, signs)));
    }
  }
  return -totalOf(total);
}

/** The items' kinetic energy less their log prior. */
export function itemEnergy(): f64 {
  let total = f64x2.splat(0);
  for (let at: usize = 0; at < PAIR * groups; at += 16) {
    const momentum = v128.load(momenta + at);
    const offset = sub(v128.load(items + at), v128.load(means + at));
    const kinetic = div(mul(momentum, momentum), v128.load(masses + at));
    total = accumulate(total, mulAdd(mul(offset, offset), v128.load(precisions + at), kinetic));
  }
  return 0.5 * totalOf(total);
}

function drifted(at: usize, drift: f32): v128 {
  const value = mulAdd(div(v128.load(momenta + at), v128.load(masses + at)), splat(drift), v128.load(items + at));
  v128.store(items + at, value);
  return value;
}

function push(at: usize, force: v128, kick: f32): void {
  const fromPrior = mul(sub(v128.load(means + at), v128.load(items + at)), v128.load(precisions + at));
  v128.store(momenta + at, mulAdd(add(force, fromPrior), splat(kick), v128.load(momenta + at)));
}

/** Moves the items by `drift`, then all momenta by `kick`. The sums must be clear, and are left so. */
export function leap(paths: Paths, drift: f32, kick: f32, heat: f32): void {
  const one = opaqueOne();
  for (let group: usize = 0; group < groups; group++) {
    const difficulty = drifted(PAIR * group, drift);
    const discrimination = drifted(PAIR * group + 16, drift);
    let slopes = splat(0);
    let moments = splat(0);
    for (let row = firstRow(group), end = firstRow(group + 1); row < end; row += ROW) {
      const signs = signsAt(row);
      const position = positionAt(row);
      const slope = mul(steeringSlope(mul(sub(mul(discrimination, position), difficulty), signs), one), signs);
      slopes = add(slopes, slope);
      moments = mulAdd(slope, position, moments);
      addToPosition(row, mul(slope, discrimination));
    }
    push(PAIR * group, mul(slopes, splat(-heat)), kick);
    push(PAIR * group + 16, mul(moments, splat(heat)), kick);
  }
  kickPaths(paths, kick, heat, sums);
}

export function refreshPaths(paths: Paths): void {
  factorizeMass(paths);
}

export function whitenPaths(paths: Paths): void {
  whitenMomenta(paths);
}

export function pathEnergy(paths: Paths): f64 {
  return energyOf(paths);
}

/** False, with the velocities set and nothing moved, if a limit is in the way. */
export function driftPaths(paths: Paths, time: f64): bool {
  return driftFreely(paths, time, positions);
}

/** Multiplies the places `from` up to `to` of a vector by the inverse mass. */
export function solvePaths(paths: Paths, vector: usize, from: usize, to: usize): void {
  solveMass(paths, vector, vector, 8 * from, 8 * to);
}

function blend(at: usize, information: v128, share: f32): void {
  const change = sub(add(information, v128.load(precisions + at)), v128.load(masses + at));
  v128.store(masses + at, mulAdd(change, splat(share), v128.load(masses + at)));
}

/** Moves the items' masses a share of the way to their present curvature, and adds each position's to its sum. */
export function weigh(share: f32, heat: f32): void {
  for (let group: usize = 0; group < groups; group++) {
    const difficulty = v128.load(items + PAIR * group);
    const discrimination = v128.load(items + PAIR * group, 16);
    let weights = splat(0);
    let squares = splat(0);
    for (let row = firstRow(group), end = firstRow(group + 1); row < end; row += ROW) {
      const signs = signsAt(row);
      const position = positionAt(row);
      const signed = mul(sub(mul(discrimination, position), difficulty), signs);
      const slope = inverseMills(signed);
      const curvature = atMost(atLeast(mul(slope, add(slope, signed)), splat(0)), splat(1));
      const weight = mul(curvature, mul(mul(signs, signs), splat(heat)));
      weights = add(weights, weight);
      squares = mulAdd(mul(weight, position), position, squares);
      addToPosition(row, mul(mul(weight, discrimination), discrimination));
    }
    blend(PAIR * group, weights, share);
    blend(PAIR * group + 16, squares, share);
  }
}
