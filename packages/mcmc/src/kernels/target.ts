/** What a Metropolis kernel moves, and the density that it keeps. */
export interface Target {
  /** Changed in place. */
  position: Float64Array;
  /**
   * The log density at this heat, up to a constant; -Infinity outside the support. `part` is the coordinate or block
   * being moved, and terms that do not involve it may be left out.
   */
  logDensity(position: Float64Array, heat: number, part: number): number;
}

/** What a Hamiltonian kernel moves. */
export interface GradientTarget {
  /** Changed in place. */
  position: Float64Array;
  /** Returns the log density at this heat and writes its gradient. */
  gradient(position: Float64Array, gradient: Float64Array, heat: number): number;
}

export interface ProposalOptions {
  /** The first step size: one, or one per coordinate or block. Default 1. */
  scale?: number | ArrayLike<number>;
  /** The acceptance rate that warm-up aims at. */
  targetRate?: number;
  /** False keeps `scale` as given. */
  adapt?: boolean;
}

export function logScales(scale: ProposalOptions["scale"] = 1, count: number): Float64Array {
  return Float64Array.from({ length: count }, (_, part) => Math.log(typeof scale === "number" ? scale : scale[part]));
}
