import { identityPermutations } from "../permute.js";
import type { Sizes } from "../problem.js";

/** Class probabilities summed over relabelled draws. After the first rounds few draws change, and only those cost. */
export class RelabelledSums {
  readonly values: Float64Array;
  /** The permutations under which the draws are in the sums. */
  private readonly applied: Int32Array;
  private readonly components: number;

  constructor(sizes: Sizes) {
    this.values = new Float64Array(sizes.observations * sizes.components);
    this.applied = identityPermutations(sizes);
    this.components = sizes.components;
  }

  /** Adds a draw under its own labels. */
  add(probabilities: Float64Array): void {
    const { values } = this;
    for (let cell = 0; cell < values.length; cell++) values[cell] += probabilities[cell];
  }

  isStale(draw: number, permutations: Int32Array): boolean {
    for (let place = draw * this.components; place < (draw + 1) * this.components; place++) {
      if (permutations[place] !== this.applied[place]) return true;
    }
    return false;
  }

  /** Moves a draw that was added earlier to its new labels. */
  correct(draw: number, probabilities: Float64Array, permutations: Int32Array): void {
    const { values, applied, components } = this;
    for (let label = 0, place = draw * components; label < components; label++, place++) {
      const before = applied[place];
      const after = (applied[place] = permutations[place]);
      if (before === after) continue;
      for (let start = 0; start < values.length; start += components) {
        values[start + label] += probabilities[start + after] - probabilities[start + before];
      }
    }
  }
}
