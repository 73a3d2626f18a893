// The gradient of the marginal log-likelihood. By Fisher's identity it is the expected counts times the derivatives of
// the log probabilities, so a family is differentiated at the grid's nodes only, however many people there are.
import { pullBack, setItem } from "../coordinates.js";
import type { Integrator } from "./integrator.js";
import type { ItemTable } from "./item-table.js";

/** Near the square and the cube root of the machine precision, where the errors of each kind of difference balance. */
const FORWARD_STEP = 1e-7;
const CENTRAL_STEP = 1e-5;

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

export class Differentiator {
  private readonly buffers: ReturnType<typeof createDerivatives>[];
  /** The derivative of the log-likelihood in each entry of one item's table. */
  private weights = new Float64Array(0);
  private readonly sums: Float64Array;
  private readonly moved: Float64Array;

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
    if (design.slots.at(-1) === design.abilitySd) design.abilitySd.gradient[0] = this.spreadDerivative();
    pullBack(design, point, gradient);
  }

  /**
   * After a pass at `point`: the information in each block of coordinates, were the traits known. It overstates what
   * the data hold, by a factor that is small for reliable tests.
   */
  blockInformation(point: Float64Array): Float64Array[] {
    const { design, tables, patterns } = this.integrator;
    const matrices = design.blocks.map(({ size }) => new Float64Array(size * size));
    const shared = tables.length;
    this.moved.set(point);
    tables.forEach((table, item) => {
      for (const block of [item, shared]) {
        const { offset, size } = design.blocks[block];
        const places = table.item.slots
          .filter((slot) => slot.item < 0 === (block === shared))
          .flatMap((slot) => Array.from({ length: slot.size }, (_, index) => slot.offset + index));
        const scores = places.map((place) => this.weightedScores(item, place));
        scores.forEach((one, row) => {
          scores.forEach((other, column) => {
            let sum = 0;
            for (let at = 0; at < one.length; at++) sum += one[at] * other[at];
            matrices[block][(places[row] - offset) * size + places[column] - offset] += sum;
          });
        });
      }
      setItem(design, table.item, point);
    });
    if (design.slots.at(-1) === design.abilitySd) {
      matrices[shared][matrices[shared].length - 1] = patterns.ofPerson.length;
    }
    return matrices;
  }

  /** The derivative of each log probability in one coordinate, times the root of its expected count. */
  private weightedScores(item: number, place: number): Float64Array {
    const { design, tables, traits, counts, patterns } = this.integrator;
    const table = tables[item];
    const scores = new Float64Array(traits.length * table.answers.length);
    const before = this.moved[place];
    this.moved[place] += CENTRAL_STEP;
    setItem(design, table.item, this.moved);
    this.moved[place] = before;
    for (let node = 0, at = 0; node < traits.length; node++) {
      const out = table.evaluate(traits[node]);
      for (let answer = 0; answer < out.length; answer++, at++) {
        const count = counts[(patterns.firstRows[item] + answer) * traits.length + node];
        const change = (out[answer] - table.values[at]) / (table.inLogs ? 1 : table.values[at]);
        if (count > 1e-9) scores[at] = (Math.sqrt(count) * change) / CENTRAL_STEP;
      }
    }
    return scores;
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
    for (let node = 0, at = 0; node < traits.length; node++) {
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
    for (let node = 0, first = 0; node < traits.length; node++, first += categories) {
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
