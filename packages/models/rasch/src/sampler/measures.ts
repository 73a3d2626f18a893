import { ABILITY, CellDerivatives, LOCATION, THRESHOLD } from "../derivatives.js";
import { type Design, type RaschData, scoreAt } from "../design.js";
import type { Parameters } from "../parameters.js";

/** A log-likelihood near a point: its gradient, and the lower triangle of its Fisher information. */
export interface Curvature {
  gradient: Float64Array;
  information: Float64Array;
}

/** By person. Values may leave out terms that are free of the abilities. */
export type PersonMeasures = Record<"values" | "gradients" | "informations", Float64Array | Float32Array>;

/** The passes over the cells that the sampler needs. Each reads the parameters that the measures were made for. */
export interface Measures {
  /** Must follow any change of the abilities, before `item` or `thresholds`. */
  readAbilities(): void;
  /** At the given abilities. The result is overwritten by the next call. */
  people(abilities: Float64Array): PersonMeasures;
  /** One item's log-likelihood, with derivatives in its location and, if `out` has room, its log slope. */
  item(item: number, out: Curvature): number;
  /** The whole log-likelihood, with derivatives in the thresholds. */
  thresholds(out: Curvature): number;
}

/** In float64, cell by cell. */
export class PlainMeasures implements Measures {
  private readonly cell: CellDerivatives;
  private readonly byPerson: PersonMeasures;

  constructor(
    private readonly design: Design,
    private readonly data: RaschData,
    private readonly parameters: Parameters,
  ) {
    const column = (): Float64Array => new Float64Array(design.people);
    this.cell = new CellDerivatives(design);
    this.byPerson = { values: column(), gradients: column(), informations: column() };
  }

  readAbilities(): void {
    // They are read where they lie.
  }

  people(abilities: Float64Array): PersonMeasures {
    const { values, gradients, informations } = this.byPerson;
    for (let person = 0; person < this.design.people; person++) {
      values[person] = gradients[person] = informations[person] = 0;
      for (let item = 0; item < this.design.items; item++) {
        const score = scoreAt(this.data, person, item);
        if (Number.isNaN(score)) continue;
        values[person] += this.cell.evaluate(this.parameters, abilities[person], item, score);
        this.cell.writeExpectedInformation();
        gradients[person] += this.cell.gradient[ABILITY];
        informations[person] += this.cell.information[ABILITY];
      }
    }
    return this.byPerson;
  }

  item(item: number, out: Curvature): number {
    return this.sum(item, item + 1, LOCATION, out.gradient.length, out);
  }

  thresholds(out: Curvature): number {
    return this.sum(0, this.design.items, THRESHOLD, this.design.steps, out);
  }

  /** Over a range of items, for `size` of a cell's parameters from `role` on. */
  private sum(firstItem: number, endItem: number, role: number, size: number, out: Curvature): number {
    const { cell, parameters } = this;
    let total = 0;
    out.gradient.fill(0);
    out.information.fill(0);
    for (let person = 0; person < this.design.people; person++) {
      for (let item = firstItem; item < endItem; item++) {
        const score = scoreAt(this.data, person, item);
        if (Number.isNaN(score)) continue;
        total += cell.evaluate(parameters, parameters.ability[person], item, score);
        cell.writeExpectedInformation();
        for (let row = 0; row < size; row++) {
          out.gradient[row] += cell.gradient[role + row];
          for (let column = 0; column <= row; column++) {
            out.information[row * size + column] += cell.information[(role + row) * cell.size + role + column];
          }
        }
      }
    }
    return total;
  }
}
