// The likelihood of the design's present parameters, with the trait integrated out on a grid.
import { type Arena, createArena, type KernelBinary } from "@thetakit/simd";
import type { CodedAnswers } from "../data.js";
import type { Design } from "../design.js";
import { binary } from "../generated/posterior.js";
import { FIRST_GRID, type Grid, nodeAt, type Roughness } from "./grid.js";
import { ItemTable, type TabledItem } from "./item-table.js";
import { findPatterns, type Patterns } from "./patterns.js";

type Call<Result> = (...values: (number | boolean)[]) => Result;
type Exports = Record<"joinRows" | "splitCounts", Call<void>> & Record<"weigh" | "integrate" | "pickGap", Call<number>>;
const posterior: KernelBinary<Exports> = { binary };

type Floats = readonly ["f64", number | Float64Array];
type Integers = readonly ["i32", Int32Array];
type Layout = Record<"table" | "counts" | "weights" | "sums" | "findings" | "frequencies", Floats> &
  Record<"pairs" | "starts" | "rows", Integers>;

/** A product of probabilities underflows near e^-575, and this is the log of the number of patterns that may do so. */
const LONGEST_PRODUCT = 500;

function isTooLongForProducts({ observed: { starts, columns }, categories }: CodedAnswers): boolean {
  const logs = Float64Array.from(categories, Math.log);
  if (logs.reduce((sum, log) => sum + log, 0) <= LONGEST_PRODUCT) return false;
  const lengthOf = (start: number, person: number): number =>
    columns.subarray(start, starts[person + 1]).reduce((sum, item) => sum + logs[item], 0);
  return starts.subarray(0, -1).some((start, person) => lengthOf(start, person) > LONGEST_PRODUCT);
}

/** What is integrated: items, and a normal population whose mean is 0 unless given. */
export interface Integrand {
  items: readonly TabledItem[];
  abilitySd: { values: Float64Array };
  abilityMean?: number;
}

export class Integrator<Source extends Integrand = Design> {
  readonly patterns: Patterns;
  readonly tables: ItemTable<Source["items"][number]>[];
  grid: Grid = FIRST_GRID;
  traits = new Float64Array(0);
  /** The population's weight at each node. */
  prior = new Float64Array(0);
  /** Of the last pass. */
  readonly roughness: Roughness = { narrowness: 0, steepness: 0, edge: 0 };
  private arena: Arena<Exports, Layout>;
  private readonly alwaysInLogs: boolean;
  private inLogs = false;
  private readonly rowCount: number;
  /** What the rows were written for, and the pass that was made over them. A search asks for one point several times. */
  private readonly written = { fillings: NaN, sd: NaN, negligible: NaN, logLikelihood: NaN };

  constructor(
    readonly design: Source,
    data: CodedAnswers,
  ) {
    const isCount = design.items.map(({ family }) => family.countLogProbabilities !== undefined);
    this.patterns = findPatterns(data, isCount);
    this.tables = design.items.map((item, place) => new ItemTable(item, this.patterns.tabulated[place]));
    this.alwaysInLogs = this.tables.some(({ inLogs }) => inLogs) || isTooLongForProducts(data);
    this.rowCount = this.patterns.firstRows[design.items.length] + this.patterns.pairs.length / 2;
    this.arena = this.allocate(4 * FIRST_GRID.nodes);
  }

  /** After `integrate`: the expected number of each row's people at each node, row by row. Row 0 is everyone. */
  get counts(): Float64Array {
    return this.arena.arrays.counts;
  }

  /** Evaluates the families on a grid. Returns false where a formula breaks down. */
  tabulate(grid: Grid): boolean {
    if (grid.nodes !== this.traits.length || grid.reach !== this.grid.reach || grid.centre !== this.grid.centre) {
      if (grid.nodes > this.arena.arrays.sums.length) this.arena = this.allocate(2 * grid.nodes);
      this.traits = Float64Array.from({ length: grid.nodes }, (_, node) => nodeAt(grid, node));
      this.prior = new Float64Array(grid.nodes);
    }
    this.grid = grid;
    this.weighPopulation();
    this.roughness.steepness = 0;
    let fillings = 0;
    for (const table of this.tables) {
      if (!table.fill(this.traits)) return false;
      this.roughness.steepness = Math.max(this.roughness.steepness, table.steepness);
      fillings += table.fillings;
    }
    const { written } = this;
    const sd = this.design.abilitySd.values[0];
    if (fillings !== written.fillings || sd !== written.sd || this.inLogs !== this.alwaysInLogs)
      this.writeRows(this.alwaysInLogs);
    written.fillings = fillings;
    written.sd = sd;
    return true;
  }

  /** After `tabulate`: returns the log-likelihood, and leaves `counts`, which omit shares under `negligible`. */
  integrate(negligible: number): number {
    if (negligible === this.written.negligible) return this.written.logLikelihood;
    const { kernel, arrays } = this.arena;
    const { table, counts, rows, starts, frequencies, weights, findings, pairs } = arrays;
    const rowBytes = 8 * this.grid.nodes;
    counts.fill(0, 0, this.rowCount * this.grid.nodes);
    const logLikelihood = kernel.integrate(
      table.byteOffset,
      counts.byteOffset,
      rowBytes,
      rows.byteOffset,
      starts.byteOffset,
      frequencies.byteOffset,
      frequencies.length,
      weights.byteOffset,
      findings.byteOffset,
      negligible,
      this.inLogs,
    );
    if (logLikelihood === -Infinity && !this.inLogs) {
      this.writeRows(true);
      return this.integrate(negligible);
    }
    kernel.splitCounts(
      counts.byteOffset,
      rowBytes,
      pairs.byteOffset,
      this.rowCount - pairs.length / 2,
      pairs.length / 2,
    );
    this.roughness.narrowness = findings[1];
    this.roughness.edge = findings[2];
    this.written.negligible = negligible;
    return (this.written.logLikelihood = logLikelihood);
  }

  /** What `weigh` wrote, in its first `grid.nodes` entries. */
  get weights(): Float64Array {
    return this.arena.arrays.weights;
  }

  /** After `tabulate`: writes one pattern's posterior up to a factor, and returns its sum; 0 if it is impossible. */
  weigh(pattern: number): number {
    const { table, rows, starts, weights, findings } = this.arena.arrays;
    const total = this.arena.kernel.weigh(
      table.byteOffset,
      8 * this.grid.nodes,
      rows.byteOffset + 4 * starts[pattern],
      rows.byteOffset + 4 * starts[pattern + 1],
      weights.byteOffset,
      findings.byteOffset,
      this.inLogs,
    );
    if (total > 0 || this.inLogs) return total;
    this.writeRows(true);
    return this.weigh(pattern);
  }

  /** After `weigh`: the left node of a gap, chosen in proportion to the higher weight at its ends. It may be the last node. */
  pickGap(share: number): number {
    const { weights, sums } = this.arena.arrays;
    return this.arena.kernel.pickGap(weights.byteOffset, 8 * this.grid.nodes, sums.byteOffset, share);
  }

  private allocate(nodes: number): Arena<Exports, Layout> {
    const { pairs, starts, rows, frequencies } = this.patterns;
    return createArena<Exports, Layout>(posterior, {
      table: ["f64", this.rowCount * nodes],
      counts: ["f64", this.rowCount * nodes],
      weights: ["f64", nodes + 1],
      sums: ["f64", nodes],
      findings: ["f64", 3],
      frequencies: ["f64", frequencies],
      pairs: ["i32", pairs],
      starts: ["i32", starts],
      rows: ["i32", rows],
    });
  }

  /** The weights sum to 1, so that an SD smaller than the spacing cannot pass for a high likelihood. */
  private weighPopulation(): void {
    const { prior, traits } = this;
    const [sd] = this.design.abilitySd.values;
    const { abilityMean = 0 } = this.design;
    const nearest = traits.reduce((least, trait) => Math.min(least, Math.abs(trait - abilityMean)), Infinity);
    let total = 0;
    for (let node = 0; node < traits.length; node++) {
      const gap = traits[node] - abilityMean;
      total += prior[node] = Math.exp((nearest * nearest - gap * gap) / (2 * sd * sd));
    }
    for (let node = 0; node < traits.length; node++) prior[node] /= total;
  }

  private writeRows(inLogs: boolean): void {
    const { table, pairs } = this.arena.arrays;
    const { nodes } = this.grid;
    this.inLogs = inLogs;
    this.written.negligible = NaN;
    for (let node = 0; node < nodes; node++) table[node] = inLogs ? Math.log(this.prior[node]) : this.prior[node];
    let at = nodes;
    for (const { values, answers, inLogs: isLog } of this.tables) {
      const needsLog = inLogs && !isLog;
      for (let place = 0; place < answers.length; place++) {
        for (let node = 0; node < nodes; node++) {
          // A difference of probabilities can round to just below 0.
          const value = isLog
            ? values[node * answers.length + place]
            : Math.max(0, values[node * answers.length + place]);
          table[at++] = needsLog ? Math.log(value) : value;
        }
      }
    }
    this.arena.kernel.joinRows(table.byteOffset, 8 * nodes, pairs.byteOffset, at / nodes, pairs.length / 2, inLogs);
  }
}
