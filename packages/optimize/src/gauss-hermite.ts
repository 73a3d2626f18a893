import { ThetakitError } from "@thetakit/core";
import { symmetricEigen } from "./eigen.js";

/**
 * Rising nodes, and weights that sum to 1, for means under the standard normal. The nodes are the eigenvalues of the
 * Jacobi matrix (Golub and Welsch 1969). The weights come from the recurrence, which keeps tiny ones accurate.
 */
export function gaussHermite(count: number): { nodes: Float64Array; weights: Float64Array } {
  if (!Number.isInteger(count) || count < 1 || count > 200) {
    throw new ThetakitError("invalid-option", `The number of nodes is ${count}. Give a whole number from 1 to 200.`);
  }
  const jacobi = new Float64Array(count * count);
  for (let row = 1; row < count; row++)
    jacobi[row * count + row - 1] = jacobi[(row - 1) * count + row] = Math.sqrt(row);
  const { values } = symmetricEigen(jacobi, count);
  const nodes = values.map((value, index) => (values[count - 1 - index] - value) / 2);
  const weights = nodes.map((node) => {
    let [previous, current, sum] = [0, 1, 1];
    for (let degree = 1; degree < count; degree++) {
      [previous, current] = [current, (node * current - Math.sqrt(degree - 1) * previous) / Math.sqrt(degree)];
      sum += current * current;
    }
    return 1 / sum;
  });
  return { nodes, weights };
}
