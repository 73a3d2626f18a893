import type { Random } from "@thetakit/distributions";
import { type PathData, PathNormal } from "@thetakit/paths";

/** A path that bounces more often than this in one step is given up. */
const MOST_BOUNCES = 200;

/**
 * The positions' share of Hamiltonian dynamics. Their mass is the prior's tridiagonal precision plus what the votes add,
 * so a smooth path moves as freely as a rough one, in linear time. Paths bounce off the limits of sign references.
 */
export class PathDynamics {
  readonly momenta: Float64Array;
  private readonly data: PathData;
  private readonly mass: PathNormal;
  private readonly velocities: Float64Array;
  private readonly normal: Float64Array;
  private readonly isBounded: boolean[];

  constructor(data: PathData) {
    const { lower, upper } = data.bounds;
    const { starts } = data.paths;
    this.data = data;
    this.mass = new PathNormal(lower.length);
    this.momenta = new Float64Array(lower.length);
    this.velocities = new Float64Array(lower.length);
    this.normal = new Float64Array(lower.length);
    this.isBounded = data.responses.people.map((_, person) =>
      lower
        .subarray(starts[person], starts[person + 1])
        .some((low, step) => low > -Infinity || upper[starts[person] + step] < Infinity),
    );
  }

  /** Sets the mass and draws new momenta. */
  refresh(prior: PathNormal, information: Float64Array, random: Random): void {
    const { mass, momenta } = this;
    const { lower, upper } = this.data.bounds;
    mass.copy(prior);
    for (let place = 0; place < information.length; place++) mass.diagonal[place] += information[place];
    mass.factorize();
    mass.drawMomentum(momenta, random);
    for (let place = 0; place < momenta.length; place++) if (lower[place] === upper[place]) momenta[place] = 0;
  }

  kineticEnergy(): number {
    const { momenta, velocities } = this;
    this.mass.solve(momenta, velocities);
    let sum = 0;
    for (let place = 0; place < momenta.length; place++) sum += momenta[place] * velocities[place];
    return sum / 2;
  }

  /** Moves the positions for so long. Returns false if it gave up. */
  drift(positions: Float64Array, time: number): boolean {
    const { velocities, isBounded } = this;
    const { starts } = this.data.paths;
    this.mass.solve(this.momenta, velocities);
    for (let person = 0; person < isBounded.length; person++) {
      if (isBounded[person]) {
        if (!this.driftWithin(positions, starts[person], starts[person + 1], time)) return false;
      } else {
        for (let place = starts[person]; place < starts[person + 1]; place++)
          positions[place] += time * velocities[place];
      }
    }
    return true;
  }

  private driftWithin(positions: Float64Array, from: number, to: number, time: number): boolean {
    const { velocities } = this;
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
    const { normal, velocities } = this;
    normal.fill(0, from, to)[wall] = 1;
    this.mass.solve(normal, normal, from, to);
    const impulse = (2 * velocities[wall]) / normal[wall];
    this.momenta[wall] -= impulse;
    for (let place = from; place < to; place++) velocities[place] -= impulse * normal[place];
  }
}
