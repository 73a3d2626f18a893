// The loops over cells. A cell's code is 2 * item + value. src/sampler/workspace.ts describes the arrays.
import { exp } from "../../../simd/assembly/index";

let items: usize = 0;
/** Bytes from one entry of a score table to the next. */
let stride: usize = 0;
let cellStarts: usize = 0;
let cellCodes: usize = 0;
let entryStarts: usize = 0;
let entryOffsets: usize = 0;
let baselines: usize = 0;
let counts: usize = 0;

let logZeros: usize = 0;
let logOnes: usize = 0;
let logTotals: usize = 0;
let outsider: usize = 0;
let member: usize = 0;
let scores: usize = 0;
let weights: usize = 0;

let members: usize = 0;
let sides: usize = 0;
let uniforms: usize = 0;
let pairs: usize = 0;

export function bindCells(
  itemCount: usize,
  starts: usize,
  codes: usize,
  firstEntries: usize,
  offsets: usize,
  commonest: usize,
  tallies: usize,
): void {
  items = itemCount;
  cellStarts = starts;
  cellCodes = codes;
  entryStarts = firstEntries;
  entryOffsets = offsets;
  baselines = commonest;
  counts = tallies;
}

export function bindScores(
  bytes: usize,
  zeros: usize,
  ones: usize,
  totals: usize,
  outsiderTable: usize,
  memberTable: usize,
  rowScores: usize,
  rowWeights: usize,
): void {
  stride = bytes;
  logZeros = zeros;
  logOnes = ones;
  logTotals = totals;
  outsider = outsiderTable;
  member = memberTable;
  scores = rowScores;
  weights = rowWeights;
}

export function bindSplit(rows: usize, rowSides: usize, draws: usize, sideCounts: usize): void {
  members = rows;
  sides = rowSides;
  uniforms = draws;
  pairs = sideCounts;
}

/** Stores how the two values other than an item's baseline differ from it, and returns the baseline's own score. */
function storeItem(column: usize, item: usize, zero: f64, one: f64): f64 {
  const baseline = load<u8>(baselines + item);
  const base = select<f64>(zero, select<f64>(one, 0, baseline === 1), baseline === 0);
  const at = column + (2 * item + 1) * stride;
  store<f64>(at, select<f64>(0, zero, baseline === 0) - base);
  store<f64>(at + stride, select<f64>(0, one, baseline === 1) - base);
  return base;
}

/** Rebuilds a cluster's scores from its counts: for a row from outside, and for a member that leaves itself out. */
export function refreshScores(cluster: usize, outsiderWeight: f64, memberWeight: f64): void {
  const own = counts + cluster * items * 8;
  for (let item: usize = 0; item < items; item++) {
    const zeros = load<u32>(own + 8 * item) as usize;
    const ones = load<u32>(own + 8 * item, 4) as usize;
    // The tables of logarithms start at a count of -1.
    const zero = logZeros + 8 * zeros;
    const one = logOnes + 8 * ones;
    const total = logTotals + 8 * (zeros + ones);
    const all = load<f64>(total, 8);
    const others = load<f64>(total);
    outsiderWeight += storeItem(outsider + 8 * cluster, item, load<f64>(zero, 8) - all, load<f64>(one, 8) - all);
    memberWeight += storeItem(member + 8 * cluster, item, load<f64>(zero) - others, load<f64>(one) - others);
  }
  store<f64>(outsider + 8 * cluster, outsiderWeight);
  store<f64>(member + 8 * cluster, memberWeight);
}

/** Sets a cluster's scores from given log probabilities, by code. */
export function setScores(cluster: usize, logWeight: f64, logs: usize): void {
  for (let item: usize = 0; item < items; item++) {
    logWeight += storeItem(outsider + 8 * cluster, item, load<f64>(logs + 16 * item), load<f64>(logs + 16 * item, 8));
  }
  store<f64>(outsider + 8 * cluster, logWeight);
}

/** Scores a row in eight clusters at a time, and returns its score as a member of `own`. */
function sumScores(row: usize, own: usize, clusters: usize): f64 {
  const first = entryOffsets + 4 * load<u32>(entryStarts + 4 * row);
  const end = entryOffsets + 4 * load<u32>(entryStarts + 4 * row, 4);
  const ownColumn = member + 8 * own;
  let ownScore: f64 = 0;
  for (let block: usize = 0; block < 8 * clusters; block += 64) {
    const columns = outsider + block;
    let a = v128.load(columns);
    let b = v128.load(columns, 16);
    let c = v128.load(columns, 32);
    let d = v128.load(columns, 48);
    ownScore = load<f64>(ownColumn);
    for (let at = first; at < end; at += 4) {
      const offset = load<u32>(at) as usize;
      a = f64x2.add(a, v128.load(columns + offset));
      b = f64x2.add(b, v128.load(columns + offset, 16));
      c = f64x2.add(c, v128.load(columns + offset, 32));
      d = f64x2.add(d, v128.load(columns + offset, 48));
      ownScore += load<f64>(ownColumn + offset);
    }
    v128.store(scores + block, a);
    v128.store(scores + block, b, 16);
    v128.store(scores + block, c, 32);
    v128.store(scores + block, d, 48);
  }
  return ownScore;
}

export function scoreRow(row: usize, clusters: usize): void {
  sumScores(row, 0, clusters);
}

/** Draws a row's cluster from its full conditional. `bonus`, already divided by the heat, goes to `favoured`. */
export function chooseCluster(
  row: usize,
  own: usize,
  clusters: usize,
  favoured: usize,
  bonus: f64,
  heat: f64,
  uniform: f64,
): usize {
  const ownScore = sumScores(row, own, clusters);
  store<f64>(scores + 8 * own, ownScore);
  store<f64>(scores + 8 * favoured, load<f64>(scores + 8 * favoured) + bonus);
  let largest = f64x2.splat(load<f64>(scores));
  for (let cluster: usize = 1; cluster < clusters; cluster++) {
    largest = f64x2.pmax(largest, v128.load64_splat(scores + 8 * cluster));
  }
  const heats = f64x2.splat(heat);
  for (let at: usize = 0; at < 4 * clusters; at += 16) {
    const low = f64x2.mul(heats, f64x2.sub(v128.load(scores + 2 * at), largest));
    const high = f64x2.mul(heats, f64x2.sub(v128.load(scores + 2 * at, 16), largest));
    const lanes = i64x2.shuffle(f32x4.demote_f64x2_zero(low), f32x4.demote_f64x2_zero(high), 0, 2);
    v128.store(weights + at, exp(f32x4.pmax(lanes, f32x4.splat(-60))));
  }
  let total: f64 = 0;
  for (let cluster: usize = 0; cluster < clusters; cluster++) total += load<f32>(weights + 4 * cluster) as f64;
  const target = uniform * total;
  let chosen: usize = 0;
  let sum: f64 = 0;
  for (let cluster: usize = 1; cluster < clusters; cluster++) {
    sum += load<f32>(weights + 4 * cluster - 4) as f64;
    chosen += (sum < target) as usize;
  }
  return chosen;
}

export function countRow(row: usize, cluster: usize, change: i32): void {
  const own = counts + cluster * items * 8;
  const end = cellCodes + 4 * load<u32>(cellStarts + 4 * row, 4);
  for (let at = cellCodes + 4 * load<u32>(cellStarts + 4 * row); at < end; at += 4) {
    const place = own + 4 * load<u32>(at);
    store<i32>(place, load<i32>(place) + change);
  }
}

/** The heated odds of the first side for a row. The two sides are the two lanes. */
function sideOdds(table: usize, first: usize, end: usize, odds: f64, heat: f64): f64 {
  let logOdds: f64 = 0;
  for (let at = first; at < end;) {
    // With the priors of `allocateInTurn`, a product of twelve factors stays far inside the range of a double.
    const stop = min<usize>(end, at + 48);
    let above = f64x2.splat(1);
    let below = above;
    for (; at < stop; at += 4) {
      const offset = 16 * load<u32>(at);
      const same = v128.load(table + offset);
      above = f64x2.mul(above, same);
      below = f64x2.mul(below, f64x2.add(same, v128.load(table + (offset ^ 16))));
    }
    const shares = f64x2.div(above, below);
    odds *= f64x2.extract_lane(shares, 0) / f64x2.extract_lane(shares, 1);
    if (odds > 1e100 || odds < 1e-100) {
      logOdds += Math.log(odds);
      odds = 1;
    }
  }
  if (heat === 1 && logOdds === 0) return odds;
  return Math.exp(max<f64>(-230, min<f64>(230, heat * (logOdds + Math.log(odds)))));
}

/**
 * Adds the listed rows one at a time to two empty sides, and returns the log probability of their sides. The first
 * `anchors` rows keep theirs for free, and the first `forced` keep theirs; the rest draw one. The counts of the two
 * sides end up in clusters `spare` and `spare + 1`. Priors must lie between 1e-6 and 1e6.
 */
export function allocateInTurn(
  size: usize,
  anchors: usize,
  forced: usize,
  spare: usize,
  alpha: f64,
  beta: f64,
  gamma: f64,
  heat: f64,
): f64 {
  for (let item: usize = 0; item < items; item++) {
    v128.store(pairs + 32 * item, f64x2.splat(beta));
    v128.store(pairs + 32 * item, f64x2.splat(alpha), 16);
  }
  // A global would be read again after every store.
  const table = pairs;
  let sizes = f64x2.splat(gamma);
  let logChance: f64 = 0;
  let chance: f64 = 1;
  for (let place: usize = 0; place < size; place++) {
    const row = load<u32>(members + 4 * place) as usize;
    const first = cellCodes + 4 * load<u32>(cellStarts + 4 * row);
    const end = cellCodes + 4 * load<u32>(cellStarts + 4 * row, 4);
    let isSecond = load<u8>(sides + place) !== 0;
    if (place >= anchors) {
      const odds = sideOdds(table, first, end, f64x2.extract_lane(sizes, 0) / f64x2.extract_lane(sizes, 1), heat);
      if (place >= forced) isSecond = load<f64>(uniforms + 8 * place) * (1 + odds) < 1;
      store<u8>(sides + place, isSecond as u8);
      chance *= select<f64>(1, odds, isSecond) / (1 + odds);
      if (chance < 1e-100) {
        logChance += Math.log(chance);
        chance = 1;
      }
    }
    const second = isSecond as i32 as f64;
    const step = f64x2.replace_lane(f64x2.splat(second), 0, 1 - second);
    sizes = f64x2.add(sizes, step);
    for (let at = first; at < end; at += 4) {
      const pair = table + 16 * load<u32>(at);
      v128.store(pair, f64x2.add(v128.load(pair), step));
    }
  }
  const firstSide = counts + spare * items * 8;
  for (let code: usize = 0; code < 2 * items; code++) {
    const prior = select<f64>(alpha, beta, code & 1) - 0.5;
    store<i32>(firstSide + 4 * code, (load<f64>(pairs + 16 * code) - prior) as i32);
    store<i32>(firstSide + 8 * items + 4 * code, (load<f64>(pairs + 16 * code, 8) - prior) as i32);
  }
  return logChance + Math.log(chance);
}
