// The gradient of the marginal log-likelihood. By Fisher's identity it is the expected counts times the derivatives of
// the log probabilities, so a family is differentiated at the grid's nodes only, however many people there are.
import { pullBack, setItem } from "../coordinates.js";
import { spacingOf } from "./grid.js";
import type { Integrator } from "./integrator.js";
import type { ItemTable } from "./item-table.js";

/** Near the square and the cube root of the machine precision, where the errors of each kind of difference balance. */
const FORWARD_STEP = 1e-7;
const CENTRAL_STEP = 1e-5;
/** To guide a sampler, end nodes with fewer expected people than this are passed over. */
const LEAST_GUIDING = 0.005;

/** What a family's `derivatives` writes into: one array, and a view of it for each parameter. */
export function createDerivatives({ item, answers }: ItemTable): {
  flat: Float64Array;
  byName: Record<string, Float64Array>;
} {
  const flat = new Float64Array(item.slots.reduce((sum, { values }) => sum + values.length, 0) * answers.length);
  let end = 0;
  const views = item.slots.map(({ name, values }): [string, Float64Array] => [
    name,
    flat.subarray(end, (end += values.length * answers.length)),
  ]);
  return { flat, byName: Object.fromEntries(views) };
}

/** For one answer: the coordinates that bear on it and, for each in turn, its log probability's derivative at every node. */
export interface Scores {
  places: readonly number[];
  values: Float64Array;
}

function placesOf({ item }: ItemTable): number[] {
  return item.slots.flatMap(({ offset, size }) => Array.from({ length: size }, (_, index) => offset + index));
}

export class Differentiator {
  private readonly buffers: ReturnType<typeof createDerivatives>[];
  /** The derivative of the log-likelihood in each entry of one item's table. */
  private weights = new Float64Array(0);
  private readonly sums: Float64Array;
  private readonly moved: Float64Array;
  /** The nodes at which the families are differentiated. */
  private first = 0;
  private end = 0;

  constructor(private readonly integrator: Integrator) {
    this.buffers = integrator.tables.map(createDerivatives);
    this.sums = new Float64Array(this.buffers.reduce((most, { flat }) => Math.max(most, flat.length), 0));
    this.moved = new Float64Array(integrator.design.size);
  }

  /** After a pass at `point`: writes the gradient. Forward differences cost half, and are enough to guide a sampler. */
  writeGradient(point: Float64Array, gradient: Float64Array, isCentral: boolean): void {
    const { design, tables } = this.integrator;
    gradient.fill(0);
    this.moved.set(point);
    this.findOccupied(isCentral ? 0 : LEAST_GUIDING);
    for (let item = 0; item < tables.length; item++) {
      const table = tables[item];
      this.weighEntries(item);
      if (table.item.family.derivatives) {
        this.addOwnDerivatives(item);
        continue;
      }
      for (const { offset, size } of table.item.slots) {
        for (let place = offset; place < offset + size; place++) {
          gradient[place] += isCentral
            ? (this.change(table, place, CENTRAL_STEP) - this.change(table, place, -CENTRAL_STEP)) / (2 * CENTRAL_STEP)
            : this.change(table, place, FORWARD_STEP) / FORWARD_STEP;
        }
      }
      setItem(design, table.item, point);
    }
    const { regression, moments, patterns, traits, grid } = this.integrator;
    if (regression) regression.addGradient(moments, patterns.frequencies, traits[0], spacingOf(grid));
    else if (!design.abilitySd.isHeld) design.abilitySd.gradient[0] = this.spreadDerivative();
    pullBack(design, point, gradient);
  }

  /**
   * After a pass at `point`: the information in each block of coordinates, were the traits known. It overstates what
   * the data hold, by a factor that is small for reliable tests.
   */
  blockInformation(point: Float64Array): Float64Array[] {
    const { design, tables, patterns, counts, grid } = this.integrator;
    const matrices = design.blocks.map(({ size }) => new Float64Array(size * size));
    const shared = tables.length;
    this.moved.set(point);
    tables.forEach((table, item) => {
      const places = placesOf(table);
      const scores = places.map((place) => this.scoresOf(table, place, false));
      const own = counts.subarray(patterns.firstRows[item] * grid.nodes);
      places.forEach((row, one) => {
        const block = row < design.blocks[shared].offset ? item : shared;
        const { offset, size } = design.blocks[block];
        places.forEach((column, other) => {
          if (column < offset || column >= offset + size) return;
          const [left, right] = [scores[one], scores[other]];
          let sum = 0;
          for (let at = 0; at < left.length; at++) if (own[at] > 1e-9) sum += own[at] * left[at] * right[at];
          matrices[block][(row - offset) * size + column - offset] += sum;
        });
      });
      setItem(design, table.item, point);
    });
    // Each of the population's coordinates is in SDs, so a person whom it concerns holds about one unit of information.
    const { offset, size } = design.blocks[shared];
    const groups = design.population.sds.length / design.population.traits;
    for (const slot of design.population.free) {
      const share = slot.name === "groupMean" || slot.name === "groupSd" ? 1 / groups : 1;
      matrices[shared][(slot.offset - offset) * (size + 1)] = share * patterns.ofPerson.length;
    }
    return matrices;
  }

  /** After `tabulate` at `point`: the scores of the common prior's row, and then of each item's rows. */
  scoresByRow(point: Float64Array): Scores[] {
    const { design, tables, traits } = this.integrator;
    const [sd] = design.abilitySd.values;
    const isSdFree = !design.abilitySd.isHeld && !this.integrator.regression;
    this.moved.set(point);
    const ofItems = tables.flatMap((table) => {
      const places = placesOf(table);
      const scores = places.map((place) => this.scoresOf(table, place, true));
      setItem(design, table.item, point);
      return Array.from(table.answers, (_, answer) => {
        const values = new Float64Array(places.length * traits.length);
        scores.forEach((own, index) => {
          values.set(own.subarray(answer * traits.length, (answer + 1) * traits.length), index * traits.length);
        });
        return { places, values };
      });
    });
    return [
      { places: isSdFree ? [design.abilitySd.offset] : [], values: traits.map((trait) => (trait * trait) / (sd * sd)) },
      ...ofItems,
    ];
  }

  /** The derivative of each log probability in one coordinate, answer by answer; 0 where there is no probability. */
  private scoresOf(table: ItemTable, place: number, isCentral: boolean): Float64Array {
    const { design, traits } = this.integrator;
    const { values, inLogs } = table;
    const scores = new Float64Array(traits.length * table.answers.length);
    const before = this.moved[place];
    for (const step of isCentral ? [CENTRAL_STEP, -CENTRAL_STEP] : [CENTRAL_STEP]) {
      this.moved[place] = before + step;
      setItem(design, table.item, this.moved);
      for (let node = 0, at = 0; node < traits.length; node++) {
        const out = table.evaluate(traits[node]);
        for (let answer = 0; answer < out.length; answer++, at++) {
          const slope = (out[answer] - values[at]) / ((inLogs ? 1 : values[at]) * (isCentral ? 2 * step : step));
          if (Number.isFinite(slope)) scores[answer * traits.length + node] += slope;
        }
      }
    }
    this.moved[place] = before;
    return scores;
  }

  private findOccupied(least: number): void {
    const { counts, grid } = this.integrator;
    for (this.first = 0; counts[this.first] < least && this.first < grid.nodes - 1;) this.first++;
    for (this.end = grid.nodes; counts[this.end - 1] < least && this.end > this.first + 1;) this.end--;
  }

  private weighEntries(item: number): void {
    const { tables, counts, patterns, grid } = this.integrator;
    const { values, answers, inLogs } = tables[item];
    if (this.weights.length < grid.nodes * answers.length) this.weights = new Float64Array(grid.nodes * answers.length);
    const { weights } = this;
    for (let answer = 0, from = patterns.firstRows[item] * grid.nodes; answer < answers.length; answer++) {
      for (let at = answer; at < grid.nodes * answers.length; at += answers.length) {
        const count = counts[from++];
        weights[at] = inLogs || count === 0 ? count : count / values[at];
      }
    }
  }

  /** The first-order change of the log-likelihood when one coordinate of one item moves by `step`. */
  private change(table: ItemTable, place: number, step: number): number {
    const { weights, moved } = this;
    const { design, traits } = this.integrator;
    const { values } = table;
    const before = moved[place];
    moved[place] += step;
    setItem(design, table.item, moved);
    moved[place] = before;
    let sum = 0;
    for (let node = this.first, at = node * table.answers.length; node < this.end; node++) {
      const out = table.evaluate(traits[node]);
      for (let answer = 0; answer < out.length; answer++, at++) {
        if (weights[at] > 0) sum += weights[at] * (out[answer] - values[at]);
      }
    }
    return sum;
  }

  private addOwnDerivatives(item: number): void {
    const { weights, sums } = this;
    const { tables, traits } = this.integrator;
    const {
      values,
      out,
      item: { family, parameters, slots },
    } = tables[item];
    const { flat, byName } = this.buffers[item];
    const categories = out.length;
    const elements = flat.length / categories;
    sums.fill(0, 0, elements);
    for (let node = this.first, first = node * categories; node < this.end; node++, first += categories) {
      for (let category = 0; category < categories; category++) out[category] = values[first + category];
      family.derivatives?.(traits[node], parameters, out, byName);
      for (let element = 0, at = 0; element < elements; element++) {
        let sum = 0;
        for (let category = 0; category < categories; category++, at++) {
          sum += weights[first + category] * flat[at];
          flat[at] = 0;
        }
        sums[element] += sum;
      }
    }
    let element = 0;
    for (const { gradient } of slots) {
      for (let index = 0; index < gradient.length; index++) gradient[index] += sums[element++];
    }
  }

  /** The derivative in the SD of the trait, which changes only the population's weights. */
  private spreadDerivative(): number {
    const { traits, prior, counts, patterns, design } = this.integrator;
    const [sd] = design.abilitySd.values;
    let sum = 0;
    for (let node = 0; node < traits.length; node++) {
      sum += (counts[node] - patterns.ofPerson.length * prior[node]) * traits[node] * traits[node];
    }
    return sum / (sd * sd * sd);
  }
}
