// The positions' share of Hamiltonian dynamics, in float64. The mass is tridiagonal, L D L', with no link between one
// person's path and the next. `src/dynamic/sampler/engine.ts` lays out the arrays in this order and says what each holds.
@unmanaged
export class Paths {
  bytes: usize;
  positions: usize;
  momenta: usize;
  noise: usize;
  velocities: usize;
  lower: usize;
  upper: usize;
  diagonal: usize;
  coupling: usize;
  linear: usize;
  information: usize;
  ratios: usize;
  inverses: usize;
}

function isFixed(lower: usize, upper: usize, at: usize): bool {
  return load<f64>(lower + at) === load<f64>(upper + at);
}

/** Factorises the mass, and turns the standard normal draws in `noise` into momenta. */
export function factorizeMass(paths: Paths): void {
  let removed: f64 = 0;
  let carried: f64 = 0;
  for (let at: usize = 0; at < paths.bytes; at += 8) {
    const coupling = load<f64>(paths.coupling + at);
    const pivot = load<f64>(paths.diagonal + at) + load<f64>(paths.information + at) - removed;
    const inverse = 1 / pivot;
    const noise = sqrt(pivot) * load<f64>(paths.noise + at);
    store<f64>(paths.momenta + at, isFixed(paths.lower, paths.upper, at) ? 0 : noise - carried);
    store<f64>(paths.ratios + at, coupling * inverse);
    store<f64>(paths.inverses + at, inverse);
    removed = coupling * coupling * inverse;
    carried = coupling * inverse * noise;
  }
}

/** The reverse: writes the standard normal values that the momenta stand for. */
export function whitenMomenta(paths: Paths): void {
  let carried: f64 = 0;
  for (let at: usize = 0; at < paths.bytes; at += 8) {
    const value = load<f64>(paths.momenta + at) + carried;
    store<f64>(paths.noise + at, value * sqrt(load<f64>(paths.inverses + at)));
    carried = load<f64>(paths.ratios + at) * value;
  }
}

/** Writes the inverse mass times `vector`, over whole paths between two offsets. */
export function solveMass(paths: Paths, vector: usize, result: usize, from: usize, to: usize): void {
  const ratios = paths.ratios;
  const inverses = paths.inverses;
  let carried: f64 = 0;
  for (let at = from; at < to; at += 8) {
    const value = load<f64>(vector + at) + carried;
    carried = load<f64>(ratios + at) * value;
    store<f64>(result + at, value * load<f64>(inverses + at));
  }
  let next: f64 = 0;
  for (let at = to; at > from;) {
    at -= 8;
    next = load<f64>(result + at) + load<f64>(ratios + at) * next;
    store<f64>(result + at, next);
  }
}

/** The kinetic energy less the log prior. */
export function energyOf(paths: Paths): f64 {
  let total: f64 = 0;
  let carried: f64 = 0;
  let pull: f64 = 0;
  for (let at: usize = 0; at < paths.bytes; at += 8) {
    const value = load<f64>(paths.momenta + at) + carried;
    const position = load<f64>(paths.positions + at);
    const prior = position * (load<f64>(paths.linear + at) + pull - 0.5 * load<f64>(paths.diagonal + at) * position);
    total += 0.5 * value * value * load<f64>(paths.inverses + at) - prior;
    carried = load<f64>(paths.ratios + at) * value;
    pull = load<f64>(paths.coupling + at) * position;
  }
  return total;
}

/** Moves the positions, and their float32 copies at `rounded`. If any would pass a limit, sets only the velocities. */
export function driftFreely(paths: Paths, time: f64, rounded: usize): bool {
  const bytes = paths.bytes;
  const positions = paths.positions;
  const velocities = paths.velocities;
  const lower = paths.lower;
  const upper = paths.upper;
  solveMass(paths, paths.momenta, velocities, 0, bytes);
  let outside = f64x2.splat(0);
  for (let at: usize = 0; at < bytes; at += 16) {
    const moved = f64x2.add(v128.load(positions + at), f64x2.mul(f64x2.splat(time), v128.load(velocities + at)));
    outside = v128.or(outside, v128.or(f64x2.lt(moved, v128.load(lower + at)), f64x2.gt(moved, v128.load(upper + at))));
  }
  if (v128.any_true(outside)) return false;
  for (let at: usize = 0; at < bytes; at += 16) {
    const moved = f64x2.add(v128.load(positions + at), f64x2.mul(f64x2.splat(time), v128.load(velocities + at)));
    v128.store(positions + at, moved);
    v128.store64_lane(rounded + (at >> 1), f32x4.demote_f64x2_zero(moved), 0);
  }
  return true;
}

/** The totals of two neighbouring vectors, in float64. */
function totalsAt(sums: usize): v128 {
  const first = v128.load(sums);
  const second = v128.load(sums, 16);
  const pairs = f32x4.add(v128.shuffle<f32>(first, second, 0, 4, 1, 5), v128.shuffle<f32>(first, second, 2, 6, 3, 7));
  return f64x2.promote_low_f32x4(f32x4.add(pairs, v128.shuffle<f32>(pairs, pairs, 2, 3, 2, 3)));
}

/** Pushes the momenta by the prior and by the votes' gradients, a vector each at `sums`, which it clears. */
export function kickPaths(paths: Paths, kick: f64, heat: f64, sums: usize): void {
  for (let at: usize = 0; at < paths.bytes; at += 16) {
    const positions = paths.positions + at;
    const coupling = paths.coupling + at;
    const before = f64x2.mul(v128.load(coupling - 8), v128.load(positions - 8));
    const after = f64x2.mul(v128.load(coupling), v128.load(positions, 8));
    const own = f64x2.sub(
      v128.load(paths.linear + at),
      f64x2.mul(v128.load(paths.diagonal + at), v128.load(positions)),
    );
    const votes = f64x2.mul(f64x2.splat(heat), totalsAt(sums + 2 * at));
    const force = f64x2.add(f64x2.add(before, after), f64x2.add(own, votes));
    const push = v128.and(
      f64x2.mul(f64x2.splat(kick), force),
      f64x2.ne(v128.load(paths.lower + at), v128.load(paths.upper + at)),
    );
    v128.store(paths.momenta + at, f64x2.add(v128.load(paths.momenta + at), push));
    v128.store(sums + 2 * at, f64x2.splat(0));
    v128.store(sums + 2 * at, f64x2.splat(0), 16);
  }
}
