import { choleskyInPlace, invertFromCholesky, solveLowerInPlace, solveTransposeInPlace } from "@thetakit/core";
import type { Objective } from "@thetakit/optimize";
import { ABILITY, CellDerivatives, LOCATION, LOG_SLOPE } from "../derivatives.js";
import { type Design, type RaschData, scoreAt } from "../design.js";
import { ItemLayout } from "../layout.js";
import { type CellLikelihood, cellLikelihood, logLikelihood, logPrior, priorPrecision } from "../likelihood.js";
import type { Parameters } from "../parameters.js";

/** One person's row of the negative Hessian: its diagonal entry, and its entries `cross` at the ascending `places`. */
type RowVisitor = (person: number, diagonal: number, cross: Float64Array, places: Int32Array) => void;

/**
 * The log posterior of the item vector followed by the abilities, at a given ability SD. Slopes are searched on the log
 * scale, but the density is that of the slopes themselves. The abilities' block of the Hessian is diagonal, so they
 * are eliminated one by one, and time and memory are linear in the number of people.
 */
export class JointObjective implements Objective {
  readonly layout: ItemLayout;
  private readonly cell: CellLikelihood;
  private readonly derivatives: CellDerivatives;

  /** `parameters` gives the ability SD, and is overwritten with each point. */
  constructor(
    private readonly design: Design,
    private readonly data: RaschData,
    private readonly parameters: Parameters,
  ) {
    this.layout = new ItemLayout(design);
    this.cell = cellLikelihood(design, data);
    this.derivatives = new CellDerivatives(design);
  }

  pack(): Float64Array {
    const point = new Float64Array(this.layout.size + this.design.people);
    this.layout.pack(this.parameters, point);
    point.set(this.parameters.ability, this.layout.size);
    return point;
  }

  unpack(point: Float64Array): void {
    this.layout.unpack(point, this.parameters);
    this.parameters.ability.set(point.subarray(this.layout.size));
  }

  value(point: Float64Array): number {
    this.unpack(point);
    return logLikelihood(this.design, this.cell, this.parameters) + logPrior(this.design, this.parameters);
  }

  gradient(point: Float64Array, gradient: Float64Array): number {
    const { design, layout, parameters, derivatives } = this;
    this.unpack(point);
    layout.writePriorGradient(point, gradient);
    for (let item = design.firstFreeSlope; item < design.items; item++) gradient[layout.place(item, LOG_SLOPE)] -= 1;
    let total = logPrior(design, parameters);
    for (let person = 0; person < design.people; person++) {
      const ability = parameters.ability[person];
      let [own, slope] = [0, (design.abilityPrior.mean - ability) * this.abilityPrecision()];
      for (let item = 0; item < design.items; item++) {
        const score = scoreAt(this.data, person, item);
        if (Number.isNaN(score)) continue;
        own += derivatives.evaluate(parameters, ability, item, score);
        slope += derivatives.gradient[ABILITY];
        for (let role = LOCATION; role < derivatives.size; role++) {
          const place = layout.place(item, role);
          if (place >= 0) gradient[place] += derivatives.gradient[role];
        }
      }
      gradient[layout.size + person] = slope;
      total += own;
    }
    return total;
  }

  newtonStep(point: Float64Array, gradient: Float64Array, damping: number, step: Float64Array): boolean {
    const { size } = this.layout;
    step.set(gradient);
    const factor = this.factorItems(point, damping, (person, diagonal, cross, places) => {
      for (const place of places) step[place] -= (cross[place] * gradient[size + person]) / diagonal;
    });
    if (!factor) return false;
    solveLowerInPlace(factor, size, step);
    solveTransposeInPlace(factor, size, step);
    this.scanRows(damping, (person, diagonal, cross, places) => {
      for (const place of places) step[size + person] -= cross[place] * step[place];
      step[size + person] /= diagonal;
    });
    return true;
  }

  /** From the inverse negative Hessian: its block for the items and its diagonal. NaN if it is not positive definite. */
  uncertainty(point: Float64Array): { itemCovariance: Float64Array; variances: Float64Array } {
    const { size } = this.layout;
    const itemCovariance = new Float64Array(size * size).fill(NaN);
    const factor = this.factorItems(point, 0, () => undefined);
    if (factor) invertFromCholesky(factor, size, itemCovariance);
    const variances = point.map((_, place) => (place < size ? itemCovariance[place * (size + 1)] : 0));
    this.scanRows(0, (person, diagonal, cross, places) => {
      let spread = 0;
      for (const row of places) {
        for (const column of places) spread += cross[row] * itemCovariance[row * size + column] * cross[column];
      }
      variances[size + person] = (1 + spread / diagonal) / diagonal;
    });
    return { itemCovariance, variances };
  }

  private abilityPrecision(): number {
    return 1 / (this.parameters.abilitySd[0] * this.parameters.abilitySd[0]);
  }

  /** The Cholesky factor of the Schur complement for the items, if it has one. */
  private factorItems(point: Float64Array, damping: number, visit: RowVisitor): Float64Array | undefined {
    const { size } = this.layout;
    const block = new Float64Array(size * size);
    for (let place = 0; place < size; place++)
      block[place * (size + 1)] = priorPrecision(this.layout.prior(place)) + damping;
    this.unpack(point);
    const eliminate: RowVisitor = (person, diagonal, cross, places) => {
      for (let outer = 0; outer < places.length; outer++) {
        const first = places[outer] * size;
        const multiple = cross[places[outer]] / diagonal;
        for (let inner = 0; inner <= outer; inner++) block[first + places[inner]] -= multiple * cross[places[inner]];
      }
      visit(person, diagonal, cross, places);
    };
    this.scanRows(damping, eliminate, block);
    return choleskyInPlace(block, size) ? block : undefined;
  }

  /** Visits each person's row, and adds the cells' part to the lower triangle of the items' `block` if given one. */
  private scanRows(damping: number, visit: RowVisitor, block?: Float64Array): void {
    const { design, layout, parameters, derivatives } = this;
    const cross = new Float64Array(layout.size);
    const thresholdPlaces = Array.from({ length: design.freeThresholds }, (_, step) => design.items + step);
    for (let person = 0; person < design.people; person++) {
      let diagonal = this.abilityPrecision() + damping;
      const places = [...thresholdPlaces];
      cross.fill(0);
      for (let item = 0; item < design.items; item++) {
        const score = scoreAt(this.data, person, item);
        if (Number.isNaN(score)) continue;
        derivatives.evaluate(parameters, parameters.ability[person], item, score);
        derivatives.writeObservedInformation();
        diagonal += derivatives.information[ABILITY];
        for (let role = LOCATION; role < derivatives.size; role++) {
          const place = layout.place(item, role);
          if (place < 0) continue;
          if (role <= LOG_SLOPE) places.push(place);
          cross[place] += derivatives.information[role * derivatives.size + ABILITY];
          if (block) this.addBlockRow(block, item, role);
        }
      }
      visit(person, diagonal, cross, Int32Array.from(places).sort());
    }
  }

  private addBlockRow(block: Float64Array, item: number, role: number): void {
    const { layout, derivatives } = this;
    const place = layout.place(item, role);
    for (let otherRole = LOCATION; otherRole <= role; otherRole++) {
      const other = layout.place(item, otherRole);
      if (other < 0) continue;
      const entry = derivatives.information[role * derivatives.size + otherRole];
      block[Math.max(place, other) * layout.size + Math.min(place, other)] += entry;
    }
  }
}
