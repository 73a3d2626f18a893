import { choleskyInPlace, invertFromCholesky, solveFromCholesky } from "@thetakit/core";
import { ABILITY, CellDerivatives, LOCATION, LOG_SLOPE } from "../derivatives.js";
import { type Design, type RaschData, scoreAt } from "../../data.js";
import { ItemLayout } from "../layout.js";
import { priorPrecision } from "../../likelihood.js";
import type { Parameters } from "../../parameters.js";

/** From the inverse negative Hessian: its block for the items and its diagonal. NaN if it is not positive definite. */
export type Uncertainty = Record<"itemCovariance" | "variances", Float64Array>;

/** People who are eliminated together, so that the items' block is read and written once for them all. */
const PANEL = 4;

/** Their entries against the item parameters that any of them meets: `cross[PANEL * at + member]` at `places[at]`. */
interface Panel {
  first: number;
  members: number;
  places: Int32Array;
  cross: Float64Array;
}

function panelsOf(design: Design, data: RaschData, layout: ItemLayout): Panel[] {
  return Array.from({ length: Math.ceil(design.people / PANEL) }, (_, panel) => {
    const first = PANEL * panel;
    const members = Math.min(PANEL, design.people - first);
    const places = Array.from({ length: design.freeThresholds }, (_unused, step) => design.items + step);
    for (let item = 0; item < design.items; item++) {
      let member = 0;
      while (member < members && Number.isNaN(scoreAt(data, first + member, item))) member++;
      if (member === members) continue;
      places.push(item);
      if (item >= design.firstFreeSlope) places.push(layout.place(item, LOG_SLOPE));
    }
    return { first, members, places: Int32Array.from(places).sort(), cross: new Float64Array(PANEL * places.length) };
  });
}

/**
 * The negative Hessian of the joint log posterior, over the item vector and then the abilities. The abilities' block is
 * diagonal, so they are eliminated at a cost in time and memory that is linear in the number of people.
 */
export class JointCurvature {
  private readonly layout: ItemLayout;
  private readonly cell: CellDerivatives;
  private readonly panels: Panel[];
  /** The lower triangle for the items, and the diagonal for whole panels of people. */
  private readonly block: Float64Array;
  private readonly diagonal: Float64Array;
  /** Where each place lies in the panel at hand. */
  private readonly positions: Int32Array;

  constructor(
    private readonly design: Design,
    private readonly data: RaschData,
  ) {
    this.layout = new ItemLayout(design);
    this.cell = new CellDerivatives(design);
    this.panels = panelsOf(design, data, this.layout);
    this.block = new Float64Array(this.layout.size * this.layout.size);
    this.diagonal = new Float64Array(PANEL * this.panels.length);
    this.positions = new Int32Array(this.layout.size);
  }

  measure(parameters: Parameters): void {
    const { layout, block, positions } = this;
    block.fill(0);
    for (let place = 0; place < layout.size; place++)
      block[place * (layout.size + 1)] = priorPrecision(layout.prior(place));
    this.diagonal.fill(1 / (parameters.abilitySd[0] * parameters.abilitySd[0]));
    for (const panel of this.panels) {
      for (let at = 0; at < panel.places.length; at++) positions[panel.places[at]] = at;
      panel.cross.fill(0);
      for (let member = 0; member < panel.members; member++) this.addPerson(parameters, panel, member);
    }
  }

  /** Solves for `step` with `damping` added to the diagonal. False if the matrix is then not positive definite. */
  solve(gradient: Float64Array, damping: number, step: Float64Array): boolean {
    const { size } = this.layout;
    const factor = this.factorItems(damping);
    if (!factor) return false;
    step.set(gradient);
    this.forEachPerson((person, places, cross, member) => {
      const own = gradient[size + person] / (this.diagonal[person] + damping);
      for (let at = 0; at < places.length; at++) step[places[at]] -= cross[PANEL * at + member] * own;
    });
    solveFromCholesky(factor, size, step);
    this.forEachPerson((person, places, cross, member) => {
      let own = gradient[size + person];
      for (let at = 0; at < places.length; at++) own -= cross[PANEL * at + member] * step[places[at]];
      step[size + person] = own / (this.diagonal[person] + damping);
    });
    return true;
  }

  invert(): Uncertainty {
    const { size } = this.layout;
    const itemCovariance = new Float64Array(size * size).fill(NaN);
    const factor = this.factorItems(0);
    if (factor) invertFromCholesky(factor, size, itemCovariance);
    const variances = new Float64Array(size + this.design.people);
    for (let place = 0; place < size; place++) variances[place] = itemCovariance[place * (size + 1)];
    this.forEachPerson((person, places, cross, member) => {
      let spread = 0;
      for (let row = 0; row < places.length; row++) {
        const own = cross[PANEL * row + member];
        for (let column = 0; own !== 0 && column < places.length; column++)
          spread += own * itemCovariance[places[row] * size + places[column]] * cross[PANEL * column + member];
      }
      variances[size + person] = (1 + spread / this.diagonal[person]) / this.diagonal[person];
    });
    return { itemCovariance, variances };
  }

  private forEachPerson(
    visit: (person: number, places: Int32Array, cross: Float64Array, member: number) => void,
  ): void {
    for (const { first, members, places, cross } of this.panels) {
      for (let member = 0; member < members; member++) visit(first + member, places, cross, member);
    }
  }

  private addPerson(parameters: Parameters, { first, cross }: Panel, member: number): void {
    const { layout, cell, block, positions } = this;
    const person = first + member;
    for (let item = 0; item < this.design.items; item++) {
      const score = scoreAt(this.data, person, item);
      if (Number.isNaN(score)) continue;
      cell.evaluate(parameters, parameters.ability[person], item, score | 0);
      cell.writeObservedInformation();
      this.diagonal[person] += cell.information[ABILITY];
      for (let role = LOCATION; role < cell.size; role++) {
        const place = layout.place(item, role);
        if (place < 0) continue;
        cross[PANEL * positions[place] + member] += cell.information[role * cell.size + ABILITY];
        for (let otherRole = LOCATION; otherRole <= role; otherRole++) {
          const other = layout.place(item, otherRole);
          if (other < 0) continue;
          block[Math.max(place, other) * layout.size + Math.min(place, other)] +=
            cell.information[role * cell.size + otherRole];
        }
      }
    }
  }

  /** The Cholesky factor of the Schur complement for the items, if it has one. */
  private factorItems(damping: number): Float64Array | undefined {
    const { size } = this.layout;
    const block = this.block.slice();
    for (let place = 0; place < size; place++) block[place * (size + 1)] += damping;
    for (const panel of this.panels) this.eliminate(panel, damping, block);
    return choleskyInPlace(block, size) ? block : undefined;
  }

  private eliminate({ first: person, places, cross }: Panel, damping: number, block: Float64Array): void {
    const { diagonal } = this;
    for (let outer = 0; outer < places.length; outer++) {
      const row = places[outer] * this.layout.size;
      const first = cross[PANEL * outer] / (diagonal[person] + damping);
      const second = cross[PANEL * outer + 1] / (diagonal[person + 1] + damping);
      const third = cross[PANEL * outer + 2] / (diagonal[person + 2] + damping);
      const fourth = cross[PANEL * outer + 3] / (diagonal[person + 3] + damping);
      for (let inner = 0, at = 0; inner <= outer; inner++, at += 4) {
        block[row + places[inner]] -=
          first * cross[at] + second * cross[at + 1] + (third * cross[at + 2] + fourth * cross[at + 3]);
      }
    }
  }
}
