/**
 * Solves assignment problems of one size exactly, without allocating. Fill `gain` (old labels as rows, new labels as
 * columns), then call `solve`. A gain of minus infinity forbids a pairing.
 */
export class AssignmentSolver {
  readonly size: number;
  readonly gain: Float64Array;
  /** The dual solution: a row's bound plus a column's is never below their gain, and equals it on the optimum. */
  readonly rowBound: Float64Array;
  readonly columnBound: Float64Array;
  private readonly owner: Int32Array;
  private readonly previous: Int32Array;
  private readonly slack: Float64Array;
  private readonly reached: Uint8Array;
  private readonly waiting: Int32Array;

  constructor(size: number) {
    this.size = size;
    this.gain = new Float64Array(size * size);
    this.rowBound = new Float64Array(size);
    // The extra column is the root of each search.
    this.columnBound = new Float64Array(size + 1);
    this.owner = new Int32Array(size + 1);
    this.previous = new Int32Array(size);
    this.slack = new Float64Array(size);
    this.reached = new Uint8Array(size + 1);
    this.waiting = new Int32Array(size);
  }

  /** Writes the row of each column from `offset` on, and returns the total gain: minus infinity if none is finite. */
  solve(permutations: Int32Array, offset = 0): number {
    const { size, gain, owner } = this;
    const unplaced = this.placeAtRowMaxima();
    if (this.rowBound.includes(-Infinity)) return -Infinity;
    for (let place = 0; place < unplaced; place++) {
      if (!this.augment(this.waiting[place])) return -Infinity;
    }
    let total = 0;
    for (let column = 0; column < size; column++) {
      permutations[offset + column] = owner[column];
      total += gain[owner[column] * size + column];
    }
    return total;
  }

  /** Gives each row its best column if that is free, which usually settles all. A tie goes to the row's own label. */
  private placeAtRowMaxima(): number {
    const { size, gain, owner } = this;
    for (let column = 0; column <= size; column++) {
      owner[column] = -1;
      this.columnBound[column] = 0;
    }
    let unplaced = 0;
    for (let row = 0; row < size; row++) {
      let best = row;
      for (let column = 0; column < size; column++) {
        if (gain[row * size + column] > gain[row * size + best]) best = column;
      }
      this.rowBound[row] = gain[row * size + best];
      if (owner[best] < 0) owner[best] = row;
      else this.waiting[unplaced++] = row;
    }
    return unplaced;
  }

  /** Places one more row along a shortest augmenting path: the Hungarian method. */
  private augment(newRow: number): boolean {
    const { size, gain, owner, previous, slack, reached, rowBound, columnBound } = this;
    slack.fill(Infinity);
    reached.fill(0);
    owner[size] = newRow;
    let current = size;
    while (owner[current] >= 0) {
      reached[current] = 1;
      const row = owner[current];
      let step = Infinity;
      let next = -1;
      for (let column = 0; column < size; column++) {
        if (reached[column]) continue;
        const gap = rowBound[row] + columnBound[column] - gain[row * size + column];
        if (gap < slack[column]) {
          slack[column] = gap;
          previous[column] = current;
        }
        if (slack[column] < step) {
          step = slack[column];
          next = column;
        }
      }
      if (next < 0) return false;
      for (let column = 0; column <= size; column++) {
        if (reached[column]) {
          rowBound[owner[column]] -= step;
          columnBound[column] += step;
        } else slack[column] -= step;
      }
      current = next;
    }
    for (; current !== size; current = previous[current]) owner[current] = owner[previous[current]];
    return true;
  }
}
