import type { PathData, PathNormal } from "@thetakit/paths";
import type { Engine } from "./engine.js";

/** A path that bounces more often than this in one step is given up. */
const MOST_BOUNCES = 200;

/**
 * The positions' share of Hamiltonian dynamics. Their mass is the prior's tridiagonal precision plus what the votes add,
 * so a smooth path moves as freely as a rough one, in linear time. Paths bounce off the limits of sign references.
 */
export class PathDynamics {
  private readonly data: PathData;
  private readonly engine: Engine;
  private readonly isBounded: boolean[];

  constructor(data: PathData, engine: Engine) {
    const { lower, upper } = data.bounds;
    const { starts } = data.paths;
    this.data = data;
    this.engine = engine;
    engine.paths.lower.set(lower);
    engine.paths.upper.set(upper);
    this.isBounded = data.responses.people.map((_, person) =>
      lower
        .subarray(starts[person], starts[person + 1])
        .some((low, step) => low > -Infinity || upper[starts[person] + step] < Infinity),
    );
  }

  /** Starts a trajectory in the engine's own copy of the positions, with momenta made from its noise. */
  begin(positions: Float64Array, prior: PathNormal): void {
    const { kernel, paths } = this.engine;
    paths.positions.set(positions);
    paths.diagonal.set(prior.diagonal);
    paths.coupling.set(prior.coupling);
    paths.linear.set(prior.linear);
    kernel.refreshPaths(paths.pointer);
    this.engine.load(positions);
  }

  /** Moves the positions for so long. Returns false if it gave up. */
  drift(time: number): boolean {
    const { kernel, paths } = this.engine;
    return kernel.driftPaths(paths.pointer, time) !== 0 || this.driftNearLimits(time);
  }

  private driftNearLimits(time: number): boolean {
    const { isBounded, engine } = this;
    const { positions, velocities } = engine.paths;
    const { starts } = this.data.paths;
    for (let person = 0; person < isBounded.length; person++) {
      if (isBounded[person]) {
        if (!this.driftWithin(positions, starts[person], starts[person + 1], time)) return false;
      } else {
        for (let place = starts[person]; place < starts[person + 1]; place++)
          positions[place] += time * velocities[place];
      }
    }
    engine.load(positions);
    return true;
  }

  private driftWithin(positions: Float64Array, from: number, to: number, time: number): boolean {
    const { velocities } = this.engine.paths;
    const { lower, upper } = this.data.bounds;
    for (let bounces = 0, left = time; bounces < MOST_BOUNCES; bounces++) {
      let until = left;
      let wall = -1;
      for (let place = from; place < to; place++) {
        if (velocities[place] === 0) continue;
        const reach = ((velocities[place] > 0 ? upper[place] : lower[place]) - positions[place]) / velocities[place];
        if (!(reach < until)) continue;
        until = reach;
        wall = place;
      }
      for (let place = from; place < to; place++) {
        positions[place] = Math.min(upper[place], Math.max(lower[place], positions[place] + until * velocities[place]));
      }
      if (wall < 0) return true;
      this.bounce(from, to, wall);
      left -= until;
    }
    return false;
  }

  /** Reverses one position's velocity and keeps the kinetic energy (Pakman and Paninski 2014). */
  private bounce(from: number, to: number, wall: number): void {
    const { normal, velocities, momenta, pointer } = this.engine.paths;
    normal.fill(0, from, to)[wall] = 1;
    this.engine.kernel.solvePaths(pointer, normal.byteOffset, from, to);
    const impulse = (2 * velocities[wall]) / normal[wall];
    momenta[wall] -= impulse;
    for (let place = from; place < to; place++) velocities[place] -= impulse * normal[place];
  }
}
