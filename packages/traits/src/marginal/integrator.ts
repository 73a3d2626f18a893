// The likelihood of the design's present parameters, with the trait integrated out on a grid.
import type { CodedAnswers } from "../data.js";
import type { Design } from "../design.js";
import { countGroups } from "../population/data.js";
import type { PopulationSlots } from "../population/parameters.js";
import { type Given, type Moments, Regression } from "../population/regression.js";
import { createPosteriorArena, type Crowd, FINDINGS, type PosteriorArena, SITE_LENGTH, SIZES } from "./arena.js";
import { FIRST_GRID, type Grid, nodeAt, type Roughness, spacingOf } from "./grid.js";
import { ItemTable, type TabledItem } from "./item-table.js";
import { findPatterns, type Patterns } from "./patterns.js";
import { findUnits, rowsByScale } from "./units.js";

/** A product of probabilities underflows near e^-575, and this is the log of the number of patterns that may do so. */
const LONGEST_PRODUCT = 500;

function isTooLongForProducts({ observed: { starts, columns }, categories }: CodedAnswers): boolean {
  const logs = Float64Array.from(categories, Math.log);
  if (logs.reduce((sum, log) => sum + log, 0) <= LONGEST_PRODUCT) return false;
  const lengthOf = (start: number, person: number): number =>
    columns.subarray(start, starts[person + 1]).reduce((sum, item) => sum + logs[item], 0);
  return starts.subarray(0, -1).some((start, person) => lengthOf(start, person) > LONGEST_PRODUCT);
}

/** What is integrated: items, and a normal population whose mean is 0 unless given. Data that have a population need its slots. */
export interface Integrand {
  items: readonly TabledItem[];
  abilitySd: { values: Float64Array };
  abilityMean?: number;
  population?: PopulationSlots;
  given?: Given;
}

export class Integrator<Source extends Integrand = Design> {
  /** Where priors differ, `ofPerson` and `frequencies` are of units, and `listOf` leads from a unit to its rows. */
  readonly patterns: Patterns;
  /** Absent where everyone has the same prior. */
  readonly regression?: Regression;
  /** The number of traits that are integrated out. */
  readonly dimensions: number;
  readonly tables: ItemTable<Source["items"][number]>[];
  grid: Grid = FIRST_GRID;
  traits = new Float64Array(0);
  /** The weight at each node that everyone shares: the population's, or 1 where priors differ. */
  prior = new Float64Array(0);
  /** Of the last pass. */
  readonly roughness: Roughness = { narrowness: 0, steepness: 0, edge: 0 };
  private arena: PosteriorArena;
  private readonly crowd?: Crowd;
  private readonly alwaysInLogs: boolean;
  private inLogs = false;
  private readonly rowCount: number;
  /** What the rows were written for, and the pass that was made over them. A search asks for one point several times. */
  private readonly written = { fillings: NaN, sd: NaN, negligible: NaN, logLikelihood: NaN, unit: NaN };

  constructor(
    readonly design: Source,
    data: CodedAnswers,
  ) {
    const isCount = design.items.map(({ family }) => family.countLogProbabilities !== undefined);
    const { population, given } = design;
    const lists = given ? data : rowsByScale(data);
    this.patterns = findPatterns(lists, isCount);
    if (data.population && population) {
      const units = findUnits(data, this.patterns.ofPerson, given !== undefined);
      const { groups, free } = (this.regression = new Regression(population, data.population, units.people, given));
      this.crowd = { units, groups, groupCount: countGroups(data.population), traits: free.length };
      this.patterns = { ...this.patterns, ofPerson: units.ofPerson, frequencies: units.frequencies };
    }
    this.dimensions = this.crowd?.traits ?? 1;
    this.tables = design.items.map((item, place) => new ItemTable(item, this.patterns.tabulated[place]));
    this.alwaysInLogs = this.tables.some(({ inLogs }) => inLogs) || isTooLongForProducts(lists);
    this.rowCount = this.patterns.firstRows[design.items.length] + this.patterns.pairs.length / 2;
    this.arena = createPosteriorArena(this.patterns, this.rowCount, 4 * FIRST_GRID.nodes, this.crowd);
  }

  /** After `integrate`: the expected number of each row's people at each node, row by row. Row 0 is everyone. */
  get counts(): Float64Array {
    return this.arena.arrays.counts;
  }

  /** Where priors differ: the posteriors' of the last pass, or of `weigh`, counted in nodes from the first. */
  get moments(): Moments {
    return this.arena.arrays;
  }

  /** Of the last pass over several traits: what its log-likelihood lacks, and how many units' sites did not settle. */
  get approximation(): { correction: number; unsettled: number } {
    const { findings } = this.arena.arrays;
    return { correction: findings[FINDINGS.correction], unsettled: findings[FINDINGS.unsettled] };
  }

  /** The list of rows of a pattern's answers on one scale. */
  listOf(pattern: number, trait = 0): number {
    return this.crowd ? this.crowd.units.lists[pattern * this.dimensions + trait] : pattern;
  }

  /** Evaluates the families on a grid. Returns false where a formula breaks down, or the correlations are impossible. */
  tabulate(grid: Grid): boolean {
    if (grid.nodes !== this.traits.length || grid.reach !== this.grid.reach || grid.centre !== this.grid.centre) {
      if (grid.nodes > this.arena.arrays.sums.length)
        this.arena = createPosteriorArena(this.patterns, this.rowCount, 2 * grid.nodes, this.crowd);
      this.traits = Float64Array.from({ length: grid.nodes }, (_, node) => nodeAt(grid, node));
      this.prior = new Float64Array(grid.nodes);
    }
    this.grid = grid;
    if (!this.weighPopulation()) return false;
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
    const { table, counts, rows, starts, frequencies, weights, findings, pairs, addresses } = arrays;
    const rowBytes = 8 * this.grid.nodes;
    counts.fill(0, 0, this.rowCount * this.grid.nodes);
    const logLikelihood = this.crowd
      ? kernel.integratePopulation(addresses.byteOffset, frequencies.length, negligible)
      : kernel.integrate(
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
    this.roughness.narrowness = findings[FINDINGS.narrowness];
    this.roughness.edge = findings[FINDINGS.edge];
    this.written.negligible = negligible;
    return (this.written.logLikelihood = logLikelihood);
  }

  /** What `weigh` wrote, in its first `grid.nodes` entries, and as many again for each further trait. */
  get weights(): Float64Array {
    return this.arena.arrays.weights;
  }

  /** After `tabulate`: writes one pattern's posterior up to a factor, and returns its sum; 0 if it is impossible. */
  weigh(pattern: number): number {
    const total = this.crowd ? this.weighUnit(pattern) : this.weighPattern(pattern);
    if (total > 0 || this.inLogs) return total;
    this.writeRows(true);
    return this.weigh(pattern);
  }

  /**
   * As `weigh`, for one trait of one pattern: `posterior` is `pattern * dimensions + trait`. `weightsOf` then gives
   * its weights. A pattern's traits are worked out together, so take them in a row.
   */
  weighTrait(posterior: number): number {
    if (this.dimensions === 1) return this.weigh(posterior);
    const unit = Math.floor(posterior / this.dimensions);
    if (unit !== this.written.unit && !(this.weigh(unit) > 0)) return 0;
    this.written.unit = unit;
    return this.totalOf(posterior % this.dimensions);
  }

  weightsOf(posterior: number): Float64Array {
    const trait = posterior % this.dimensions;
    return trait === 0 ? this.weights : this.weights.subarray(trait * this.grid.nodes);
  }

  /** After `weigh`, where priors differ: the sum of one trait's weights. */
  totalOf(trait: number): number {
    return this.arena.arrays.sites[trait * SITE_LENGTH];
  }

  /** As `weigh`, for one trait of a unit under a normal prior of the caller's. */
  weighGiven(unit: number, trait: number, mean: number, variance: number): number {
    const spacing = spacingOf(this.grid);
    const total = this.arena.kernel.weighList(
      this.arena.arrays.addresses.byteOffset,
      this.listOf(unit, trait),
      (mean - this.traits[0]) / spacing,
      variance / (spacing * spacing),
    );
    if (total > 0 || this.inLogs) return total;
    this.writeRows(true);
    return this.weighGiven(unit, trait, mean, variance);
  }

  /** After `weigh`: the left node of a gap, chosen in proportion to the higher weight at its ends. It may be the last node. */
  pickGap(share: number): number {
    const { weights, sums } = this.arena.arrays;
    return this.arena.kernel.pickGap(weights.byteOffset, 8 * this.grid.nodes, sums.byteOffset, share);
  }

  private weighUnit(unit: number): number {
    const { kernel, arrays } = this.arena;
    this.written.unit = NaN;
    return kernel.weighInPopulation(arrays.addresses.byteOffset, unit) > -Infinity ? this.totalOf(0) : 0;
  }

  private weighPattern(pattern: number): number {
    const { table, rows, starts, weights, findings } = this.arena.arrays;
    return this.arena.kernel.weigh(
      table.byteOffset,
      8 * this.grid.nodes,
      rows.byteOffset + 4 * starts[pattern],
      rows.byteOffset + 4 * starts[pattern + 1],
      weights.byteOffset,
      findings.byteOffset,
      this.inLogs,
    );
  }

  private weighPopulation(): boolean {
    const { regression, arena } = this;
    if (!regression) {
      this.weighCommonPrior();
      return true;
    }
    this.prior.fill(1);
    this.written.negligible = this.written.unit = NaN;
    if (!regression.refresh()) return false;
    const { priorMeans: means, priorCovariances: covariances } = arena.arrays;
    regression.writePriors({ means, covariances }, this.traits[0], spacingOf(this.grid));
    return true;
  }

  /** The weights sum to 1, so that an SD smaller than the spacing cannot pass for a high likelihood. */
  private weighCommonPrior(): void {
    const { prior, traits } = this;
    const [sd] = this.design.abilitySd.values;
    const { abilityMean = 0 } = this.design;
    // A mean halfway between two nodes always takes the upper one, whatever the rounding.
    const place = Math.round((abilityMean - traits[0]) / spacingOf(this.grid) + 1e-9);
    const nearest = traits[Math.max(0, Math.min(traits.length - 1, place))] - abilityMean;
    let total = 0;
    for (let node = 0; node < traits.length; node++) {
      const gap = traits[node] - abilityMean;
      total += prior[node] = Math.exp((nearest * nearest - gap * gap) / (2 * sd * sd));
    }
    for (let node = 0; node < traits.length; node++) prior[node] /= total;
  }

  private writeRows(inLogs: boolean): void {
    const { table, pairs, addresses } = this.arena.arrays;
    const { nodes } = this.grid;
    addresses[SIZES.rowBytes] = 8 * nodes;
    addresses[SIZES.inLogs] = Number(inLogs);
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
