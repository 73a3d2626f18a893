import {
  addScaled,
  countObserved,
  dot,
  type Eigen,
  option,
  parseOptions,
  type Responses,
  symmetricEigen,
} from "@thetakit/core";
import { Random } from "@thetakit/distributions";

/** People's places on the leading principal axes. */
export interface PrincipalPositions {
  /** Person by person: `positions[person * dims + axis]`. An axis is signed so that its largest entry is positive. */
  positions: Float64Array;
  /** Largest first. */
  eigenvalues: Float64Array;
}

type Product = (vector: Float64Array) => Float64Array;

/** The most pairs of cells for which the matrix of correlations is formed. */
const MOST_PAIRS = 1e7;

/** Each person's cells less the row and column means, plus the grand mean. Blanks stay NaN. */
function doubleCentre(responses: Responses): Float64Array[] {
  const { values, people, items } = responses;
  const { byPerson, byItem, total } = countObserved(responses);
  const rows = people.map((_, person) => values.slice(person * items.length, (person + 1) * items.length));
  const [rowMeans, columnMeans] = [new Float64Array(people.length), new Float64Array(items.length)];
  let grandMean = 0;
  rows.forEach((row, person) => {
    for (let item = 0; item < row.length; item++) {
      if (Number.isNaN(row[item])) continue;
      rowMeans[person] += row[item] / byPerson[person];
      columnMeans[item] += row[item] / byItem[item];
      grandMean += row[item] / total;
    }
  });
  rows.forEach((row, person) => {
    for (let item = 0; item < row.length; item++) row[item] += grandMean - rowMeans[person] - columnMeans[item];
  });
  return rows;
}

/** Pearson's correlation over the cells that both have, or 0 where it is undefined. */
function correlation(left: Float64Array, right: Float64Array): number {
  let count = 0;
  let leftSum = 0;
  let rightSum = 0;
  let leftSquares = 0;
  let rightSquares = 0;
  let products = 0;
  for (let item = 0; item < left.length; item++) {
    const product = left[item] * right[item];
    if (Number.isNaN(product)) continue;
    count++;
    leftSum += left[item];
    rightSum += right[item];
    leftSquares += left[item] * left[item];
    rightSquares += right[item] * right[item];
    products += product;
  }
  const leftSpread = leftSquares - (leftSum * leftSum) / count;
  const rightSpread = rightSquares - (rightSum * rightSum) / count;
  if (!(leftSpread > 1e-12 && rightSpread > 1e-12)) return 0;
  return (products - (leftSum * rightSum) / count) / Math.sqrt(leftSpread * rightSpread);
}

function pairwiseProduct(rows: Float64Array[]): Product {
  const matrix = rows.map(() => new Float64Array(rows.length));
  rows.forEach((row, person) => {
    for (let other = 0; other <= person; other++) {
      matrix[person][other] = matrix[other][person] = correlation(row, rows[other]);
    }
  });
  return (vector) => vector.map((_, person) => dot(matrix[person], vector));
}

/** Multiplies by the cosines between rows, with blanks as 0, without forming them. Overwrites the rows. */
function cosineProduct(rows: Float64Array[]): Product {
  for (const row of rows) {
    for (let item = 0; item < row.length; item++) row[item] ||= 0;
    const length = Math.sqrt(dot(row, row));
    for (let item = 0; item < row.length; item++) row[item] = length > 1e-6 ? row[item] / length : 0;
  }
  return (vector) => {
    const loadings = new Float64Array(rows[0].length);
    for (let person = 0; person < rows.length; person++) addScaled(loadings, rows[person], vector[person]);
    return vector.map((_, person) => dot(rows[person], loadings));
  };
}

/** The best eigenpairs within a Krylov subspace (Lanczos 1950), kept orthogonal in full. */
function leadingEigen(multiply: Product, size: number, count: number): Eigen {
  const steps = Math.min(size, 20 + 10 * count);
  const random = new Random(1);
  const fresh = (): Float64Array => Float64Array.from({ length: size }, () => random.normal());
  const basis: Float64Array[] = [];
  const projected = new Float64Array(steps * steps);
  for (let next = fresh(); basis.length < steps;) {
    for (const known of [...basis, ...basis]) addScaled(next, known, -dot(next, known));
    const length = Math.sqrt(dot(next, next));
    if (length < 1e-9) {
      next = fresh();
      continue;
    }
    const step = basis.push(next.map((entry) => entry / length)) - 1;
    next = multiply(basis[step]);
    for (let other = 0; other <= step; other++) {
      projected[step * steps + other] = projected[other * steps + step] = dot(next, basis[other]);
    }
  }
  const small = symmetricEigen(projected, steps);
  const vectors = new Float64Array(count * size);
  for (let axis = 0; axis < count; axis++) {
    const vector = vectors.subarray(axis * size, (axis + 1) * size);
    for (let step = 0; step < steps; step++) addScaled(vector, basis[step], small.vectors[axis * steps + step]);
  }
  return { values: small.values.slice(0, count), vectors };
}

/**
 * A start for latent positions: the leading eigenvectors of the correlations between people's double-centred
 * responses, each times the root of its eigenvalue. Each pair is compared on the items that both answered; for large
 * data blanks count as 0 instead, and no people-by-people matrix is formed. Axes beyond the data's rank are zero.
 */
export function principalPositions(responses: Responses, options?: { dims?: number }): PrincipalPositions {
  const { dims } = parseOptions({ dims: option.integer("The number of axes", { min: 1, default: 1 }) }, options);
  const size = responses.people.length;
  const rows = doubleCentre(responses);
  const isSmall = size * responses.values.length <= MOST_PAIRS;
  const { values, vectors } = leadingEigen(
    (isSmall ? pairwiseProduct : cosineProduct)(rows),
    size,
    Math.min(dims, size),
  );
  const positions = new Float64Array(size * dims);
  values.forEach((value, axis) => {
    const vector = vectors.subarray(axis * size, (axis + 1) * size);
    const peak = vector.reduce((most, entry) => (Math.abs(entry) > Math.abs(most) ? entry : most));
    const scale = value > 1e-10 ? Math.sign(peak) * Math.sqrt(value) : 0;
    for (let person = 0; person < size; person++) positions[person * dims + axis] = scale * vector[person];
  });
  return { positions, eigenvalues: Float64Array.from({ length: dims }, (_, axis) => values.at(axis) ?? 0) };
}
