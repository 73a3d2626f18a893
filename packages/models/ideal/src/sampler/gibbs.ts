import { solveLowerInPlace, solveTransposeInPlace } from "@thetakit/core";
import { drawChiSquared, drawTruncatedNormal, type Random } from "@thetakit/distributions";
import { gibbsSweep } from "@thetakit/mcmc";
import type { Mover } from "./chain.js";
import { Conditional, dotRows } from "./conditional.js";
import { OTHER_SIDE, type Point, type Problem } from "../data.js";

/** The latent utilities, stored in the items' order, with each side's way to find a cell there. */
interface Latent {
  values: Float64Array;
  places: Record<keyof Point, Int32Array>;
}

function createLatent(people: Conditional, items: Conditional): Latent {
  const next = items.cells.starts.slice();
  const byPerson = people.cells.indices.map((item) => next[item]++);
  return {
    values: new Float64Array(byPerson.length),
    places: { people: byPerson, items: byPerson.map((_, cell) => cell) },
  };
}

function drawLatent({ cells, count, width }: Conditional, point: Point, latent: Float64Array, random: Random): void {
  for (let item = 0; item < count; item++) {
    for (let cell = cells.starts[item]; cell < cells.starts[item + 1]; cell++) {
      const sign = 2 * cells.values[cell] - 1;
      const mean = sign * dotRows(point.items, item, point.people, cells.indices[cell], width);
      latent[cell] = sign * drawTruncatedNormal(random, mean, 1, 0);
    }
  }
}

/**
 * Rescales one item's utilities, with its parameters integrated out (Liu and Wu 1999), given the regression's sums.
 * Its prior must have mean zero, so the regression's mean scales with them.
 */
function drawExpansion(items: Conditional, item: number, residualSquares: number, random: Random): number {
  const observed = items.cells.counts[item];
  return observed > 0 && residualSquares > 0 ? Math.sqrt(drawChiSquared(random, observed) / residualSquares) : 1;
}

/** Draws every unit of one side from its normal regression on the utilities, as a step from where it is. */
function drawSide(conditional: Conditional, point: Point, latent: Latent, random: Random, expands: boolean): void {
  const { side, cells, size, width, gradient, factor } = conditional;
  const own = point[side];
  const other = point[OTHER_SIDE[side]];
  const places = latent.places[side];
  for (let unit = 0; unit < conditional.count; unit++) {
    conditional.open(point, unit);
    let squares = -2 * conditional.logPrior(point, unit);
    for (let cell = cells.starts[unit]; cell < cells.starts[unit + 1]; cell++) {
      const residual = latent.values[places[cell]] - dotRows(own, unit, other, cells.indices[cell], width);
      conditional.addCell(other, cells.indices[cell], residual, 1);
      squares += residual * residual;
    }
    conditional.close(unit);
    solveLowerInPlace(factor, size, gradient);
    squares -= dotRows(gradient, 0, gradient, 0, size);
    const scale = expands ? drawExpansion(conditional, unit, squares, random) : 1;
    for (let row = 0; row < size; row++) {
      gradient[row] = conditional.isFixed(unit, row) ? 0 : scale * gradient[row] + random.normal();
    }
    solveTransposeInPlace(factor, size, gradient);
    for (let row = 0; row < size; row++) own[unit * width + row] = scale * own[unit * width + row] + gradient[row];
  }
}

/** The data-augmentation sampler of Albert (1992): utilities, then people, then items. */
export function gibbsMover(problem: Problem, point: Point, mda: boolean): Mover {
  const [people, items] = [new Conditional(problem, "people"), new Conditional(problem, "items")];
  const latent = createLatent(people, items);
  return {
    caches: [],
    kernel: gibbsSweep({
      utilities({ random }) {
        drawLatent(items, point, latent.values, random);
      },
      people({ random }) {
        drawSide(people, point, latent, random, false);
      },
      items({ random }) {
        drawSide(items, point, latent, random, mda);
      },
    }),
    logLikelihood() {
      let sum = 0;
      for (let item = 0; item < items.count; item++) sum += items.logLikelihood(point, item);
      return sum;
    },
  };
}
