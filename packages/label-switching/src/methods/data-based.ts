// After Rodríguez and Walker (2014): match each draw's groups to centres and scales learnt from the data.
import { AssignmentSolver } from "../assignment.js";
import { invalidData, type Labels, splitRows } from "../checks.js";
import type { Matrix, Sizes } from "../problem.js";
import type { Outcome } from "./outcome.js";

/** The least scale, as a share of a column's range. A group of equal values would otherwise have none. */
const SCALE_FLOOR = 1e-3;

/** Data mapped to [0, 1] column by column, so that sums of squares do not cancel. A constant column becomes 0. */
function rescale({ values, width }: Matrix): { unit: Float64Array; lowest: Float64Array; ranges: Float64Array } {
  const lowest = new Float64Array(width).fill(Infinity);
  const highest = new Float64Array(width).fill(-Infinity);
  values.forEach((value, cell) => {
    lowest[cell % width] = Math.min(lowest[cell % width], value);
    highest[cell % width] = Math.max(highest[cell % width], value);
  });
  const ranges = highest.map((value, column) => value - lowest[column]);
  if (ranges.every((range) => range === 0)) {
    throw invalidData('Every column of the data is constant, so "data-based" cannot tell groups apart. Use "ecr".');
  }
  const unit = values.map((value, cell) => (value - lowest[cell % width]) / (ranges[cell % width] || 1));
  return { unit, lowest, ranges };
}

/** The count, sums and sums of squares of one draw's groups. */
class Groups {
  readonly counts: Int32Array;
  readonly sums: Float64Array;
  readonly squares: Float64Array;

  constructor(
    private readonly data: Matrix,
    components: number,
  ) {
    this.counts = new Int32Array(components);
    this.sums = new Float64Array(components * data.width);
    this.squares = new Float64Array(components * data.width);
  }

  tally(labels: Labels): void {
    const { counts, sums, squares } = this;
    const { values, width } = this.data;
    counts.fill(0);
    sums.fill(0);
    squares.fill(0);
    for (let observation = 0, cell = 0; observation < labels.length; observation++) {
      const label = labels[observation];
      counts[label]++;
      for (let place = label * width; place < (label + 1) * width; place++, cell++) {
        sums[place] += values[cell];
        squares[place] += values[cell] * values[cell];
      }
    }
  }

  /** The sum of squared distances of a group's values in one column from a centre. */
  spread(group: number, column: number, centre: number): number {
    const place = group * this.data.width + column;
    return this.squares[place] - centre * (2 * this.sums[place] - this.counts[group] * centre);
  }
}

export function dataBased(sizes: Sizes, allocations: Labels, data: Matrix): Outcome {
  const { draws, observations, components } = sizes;
  const { width } = data;
  const { unit, lowest, ranges } = rescale(data);
  const columns = [...ranges.keys()].filter((column) => ranges[column] > 0);
  const groups = new Groups({ values: unit, width }, components);
  const centres = groups.sums.map((_, place) => (Math.floor(place / width) + 1) / (components + 1));
  const scales = groups.sums.map(() => 1 / components);
  const centreCounts = new Int32Array(components);
  const scaleCounts = new Int32Array(components);
  const solver = new AssignmentSolver(components);
  const permutations = new Int32Array(draws * components);

  const match = (draw: number): void => {
    groups.tally(allocations.subarray(draw * observations, (draw + 1) * observations));
    solver.gain.fill(0);
    for (let label = 0; label < components; label++) {
      for (const column of columns) {
        const scale = Math.max(scales[label * width + column], SCALE_FLOOR);
        for (let old = 0; old < components; old++) {
          const spread = groups.spread(old, column, centres[label * width + column]);
          solver.gain[old * components + label] -= spread / (scale * scale);
        }
      }
    }
    solver.solve(permutations, draw * components);
  };

  const learn = (label: number, old: number): void => {
    const count = groups.counts[old];
    if (count === 0) return;
    centreCounts[label]++;
    if (count > 1) scaleCounts[label]++;
    for (const column of columns) {
      const place = label * width + column;
      const mean = groups.sums[old * width + column] / count;
      centres[place] += (mean - centres[place]) / centreCounts[label];
      if (count === 1) continue;
      const sd = Math.sqrt(Math.max(0, groups.spread(old, column, mean)) / (count - 1));
      scales[place] += (sd - scales[place]) / scaleCounts[label];
    }
  };

  for (let draw = 0; draw < draws; draw++) {
    match(draw);
    for (let label = 0; label < components; label++) learn(label, permutations[draw * components + label]);
  }
  for (let draw = 0; draw < draws; draw++) match(draw);

  const dataCentres = centres.map((centre, place) => lowest[place % width] + centre * ranges[place % width]);
  const dataScales = scales.map((scale, place) => Math.max(scale, SCALE_FLOOR) * ranges[place % width]);
  return { permutations, estimate: splitRows(dataCentres, width), scales: splitRows(dataScales, width) };
}
