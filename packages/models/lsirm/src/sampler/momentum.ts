import type { Random } from "@thetakit/distributions";

/** The mean step of the level, which takes about 13 trajectories to go round. */
const LEVEL_STEP = 0.15;

/**
 * What one trajectory hands to the next, so that short ones add up to long journeys: a momentum that is renewed only in
 * part (Horowitz 1991), and the uniform level that decides acceptance. A rejection turns the momentum round; the level
 * moves slowly, so that rejections come in clusters and leave long runs between them (Neal 2020).
 *
 * In equilibrium both are independent of the parameters, and the momentum is kept as standard normals. So other moves,
 * new masses and swaps of heat may all come in between.
 */
export class Momentum {
  readonly normals: Float64Array;
  /** From -1 to 1, and then 1 once it and the normals have had their first draw. */
  readonly level = new Float64Array(2);

  constructor(size: number) {
    this.normals = new Float64Array(size);
  }

  /** Writes a velocity whose correlation with the last one is `persistence`. */
  renew(persistence: number, masses: Float64Array, velocity: Float64Array, random: Random): void {
    const { normals, level } = this;
    const kept = level[1] * persistence;
    const fresh = Math.sqrt(1 - kept * kept);
    for (let place = 0; place < normals.length; place++) {
      normals[place] = kept * normals[place] + fresh * random.normal();
      velocity[place] = normals[place] / Math.sqrt(masses[place]);
    }
    level[0] += 2 * (kept > 0 ? LEVEL_STEP : 1) * random.uniform();
    if (level[0] > 1) level[0] -= 2;
    level[1] = 1;
  }

  /** Says whether a trajectory that ended with `velocity` is accepted. */
  judge(logRatio: number, masses: Float64Array, velocity: Float64Array): boolean {
    const { normals, level } = this;
    const ratio = Math.exp(logRatio);
    if (Math.abs(level[0]) < ratio) {
      level[0] /= ratio;
      for (let place = 0; place < normals.length; place++) normals[place] = velocity[place] * Math.sqrt(masses[place]);
      return true;
    }
    for (let place = 0; place < normals.length; place++) normals[place] = -normals[place];
    return false;
  }
}
