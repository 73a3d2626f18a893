// Standard errors at the mode, from the Gauss-Newton information, carried through the identifying map by the delta
// method. The items are eliminated by a Schur complement, so the only dense matrix is the positions'.
import {
  choleskyInPlace,
  identityMatrix,
  multiplyMatrices,
  solveLowerInPlace,
  solveTransposeInPlace,
  type Steps,
  transposeMatrix,
} from "@thetakit/core";
import type { Journal } from "@thetakit/mcmc";
import type { ParameterEstimates } from "@thetakit/posterior";
import { mapPoint } from "../identify/affine.js";
import { selectPoint, selectProblem, votersOf } from "../prepare/bystanders.js";
import { Conditional, dotRows } from "../sampler/conditional.js";
import { copyPoint, type IdealData, type Point, SIDES, toValues } from "../data.js";
import { createDenseRows, type DenseRows } from "./dense.js";
import { closingMap, identifyingMap } from "../identify.js";
import { logPhiSlope } from "../likelihood/probit.js";
import { shapesOf } from "../parameters.js";

/** The length of a difference, in standard deviations. */
const NUDGE = 1e-4;
/** The most multiplications that the dense part may take: several seconds' worth. */
const MOST_WORK = 1e10;

/** Receives a point one nudge from the mode, along one of a set of independent directions. */
type Visit = (nudged: Point) => void;

/** Nudges the given units at once, by each column of their own conditional spread in turn. */
function visitConditional(conditional: Conditional, units: Iterable<number>, mode: Point, visit: Visit): void {
  const { side, size, width, factor, gradient: step } = conditional;
  const nudged = Array.from({ length: size }, () => copyPoint(mode));
  for (const unit of units) {
    conditional.expand(mode, unit);
    nudged.forEach((point, column) => {
      step.fill(0)[column] = conditional.isFixed(unit, column) ? 0 : NUDGE;
      solveTransposeInPlace(factor, size, step);
      for (let row = 0; row < size; row++) point[side][unit * width + row] += step[row];
    });
  }
  nudged.forEach(visit);
}

/** Each item's Cholesky factor, and the information between positions and items with that factor divided out. */
function crossInformation(
  people: Conditional,
  items: Conditional,
  mode: Point,
): { factors: Float64Array[]; cross: DenseRows } {
  const { cells, width, gradient: row } = items;
  const [dims, length] = [people.size, items.count * width];
  // One row per position, and a spare one.
  const cross = createDenseRows(people.count * dims + 1, length);
  const factors = Array.from({ length: items.count }, (_, item) => {
    items.expand(mode, item);
    for (let cell = cells.starts[item]; cell < cells.starts[item + 1]; cell++) {
      const person = cells.indices[cell];
      const signed = (2 * cells.values[cell] - 1) * dotRows(mode.items, item, mode.people, person, width);
      const slope = logPhiSlope(signed);
      for (let column = 0; column < width; column++) {
        row[column] = items.isFixed(item, column) ? 0 : slope * (slope + signed) * mode.people[person * width + column];
      }
      solveLowerInPlace(items.factor, width, row);
      for (let dim = 0; dim < dims; dim++) {
        const weight = people.isFixed(person, dim) ? 0 : mode.items[item * width + dim];
        const target = cross.rows[person * dims + dim];
        for (let column = 0; column < width; column++) target[item * width + column] = weight * row[column];
      }
    }
    return items.factor.slice();
  });
  return { factors, cross };
}

/** The Cholesky factor of the positions' information once the items are integrated out. */
function* marginalFactor(people: Conditional, cross: DenseRows, mode: Point): Steps<Float64Array | undefined> {
  const dims = people.size;
  const size = people.count * dims;
  const matrix = new Float64Array(size * size);
  for (let person = 0; person < people.count; person++) {
    people.expand(mode, person);
    const own = multiplyMatrices(people.factor, transposeMatrix(people.factor, dims), dims);
    for (let row = 0; row < dims; row++) {
      matrix.set(own.subarray(row * dims, (row + 1) * dims), (person * dims + row) * size + person * dims);
    }
  }
  for (let row = 0; row < size; row++) {
    for (let column = 0; column <= row; column++) {
      matrix[row * size + column] -= cross.dot(row, column);
    }
    yield;
  }
  return choleskyInPlace(matrix, size) ? matrix : undefined;
}

/** Nudges the voters along each independent direction, with the items following. False if that is out of reach. */
function* visitJoint(items: Conditional, voters: readonly number[], mode: Point, visit: Visit): Steps<boolean> {
  const { width, problem, gradient: step } = items;
  const { dims } = problem;
  const [size, length] = [voters.length * dims, mode.items.length];
  if (size * size * (size + length) > MOST_WORK) return false;
  const people = new Conditional(problem, "people");
  const own = selectPoint(mode, voters, dims);
  const { factors, cross } = crossInformation(people, items, own);
  const factor = yield* marginalFactor(people, cross, own);
  if (!factor) return false;
  for (let direction = 0; direction < size; direction++) {
    if (people.isFixed(Math.floor(direction / dims), direction % dims)) continue;
    const [nudged, shifts, pulls] = [copyPoint(mode), new Float64Array(size), cross.rows[size].fill(0)];
    shifts[direction] = NUDGE;
    solveTransposeInPlace(factor, size, shifts);
    for (let element = 0; element <= direction; element++) {
      const shift = shifts[element];
      nudged.people[voters[Math.floor(element / dims)] * width + (element % dims)] += shift;
      cross.addScaled(size, element, shift);
    }
    for (let item = 0; item < items.count; item++) {
      for (let column = 0; column < width; column++) step[column] = pulls[item * width + column];
      solveTransposeInPlace(factors[item], width, step);
      for (let column = 0; column < width; column++) nudged.items[item * width + column] -= step[column];
    }
    visit(nudged);
    yield;
  }
  return true;
}

/** The identified mode with its standard errors. */
export function* estimatesAt(
  mode: Point,
  people: Conditional,
  data: IdealData,
  journal: Journal,
): Steps<Record<string, ParameterEstimates>> {
  const { dims } = data;
  const estimate = copyPoint(mode);
  const opening = identifyingMap(mode.people, data);
  mapPoint(estimate, opening, dims);
  const closing = closingMap(toValues(estimate, dims).position, data, journal) ?? identityMatrix(dims + 1);
  mapPoint(estimate, closing, dims);

  const errors = { people: mode.people.map(() => 0), items: mode.items.map(() => 0) };
  const add = (nudged: Point, map: Float64Array): void => {
    mapPoint(nudged, map, dims);
    mapPoint(nudged, closing, dims);
    for (const side of SIDES) {
      const [sums, moved, centre] = [errors[side], nudged[side], estimate[side]];
      for (let entry = 0; entry < sums.length; entry++) sums[entry] += (moved[entry] - centre[entry]) ** 2;
    }
  };
  const addAlone: Visit = (nudged) => {
    add(nudged, opening);
  };
  const voters = votersOf(data, data.bystanders);
  const items = new Conditional(selectProblem(data, voters), "items");
  const isJoint = yield* visitJoint(items, voters, mode, (nudged) => {
    add(nudged, identifyingMap(nudged.people, data));
  });
  if (!isJoint) {
    journal.warn(
      "conditional-errors",
      "Standard errors treat the other side as known, so they are too small. Use mcmc.",
    );
  }
  visitConditional(people, isJoint ? data.bystanders : data.responses.people.keys(), mode, addAlone);
  visitConditional(items, data.responses.items.keys(), selectPoint(mode, voters, dims), (nudged) => {
    addAlone({ people: mode.people.slice(), items: nudged.items });
  });

  const [values, squares] = [toValues(estimate, dims), toValues(errors, dims)];
  return Object.fromEntries(
    Object.entries(shapesOf(data)).map(([name, shape]) => [
      name,
      { ...shape, estimate: values[name], standardError: squares[name].map((square) => Math.sqrt(square) / NUDGE) },
    ]),
  );
}
