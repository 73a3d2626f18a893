// Quartimin rotation by gradient projection (Jennrich 2002).
import { inverse, Matrix } from "ml-matrix";

interface Trial {
  axes: Matrix;
  criterion: number;
  /** The gradient, less its part along each column of `axes`. */
  descent: Matrix;
}

function evaluate(points: Matrix, axes: Matrix): Trial {
  const inverted = inverse(axes);
  const loadings = points.mmul(inverted.transpose());
  const squares = Matrix.mul(loadings, loadings);
  const others = Matrix.mul(squares, -1).addColumnVector(squares.sum("row"));
  const gradient = loadings.transpose().mmul(Matrix.mul(loadings, others)).mmul(inverted).transpose().mul(-1);
  const along = axes.clone().mulRowVector(Matrix.mul(axes, gradient).sum("column"));
  return { axes, criterion: Matrix.mul(squares, others).sum() / 4, descent: gradient.sub(along) };
}

function stepFrom({ axes, descent }: Trial, size: number): Matrix {
  const moved = Matrix.sub(axes, Matrix.mul(descent, size));
  return moved.divRowVector(Matrix.mul(moved, moved).sum("column").map(Math.sqrt));
}

/** The matrix M, row by row, for which M times each point has the simplest structure. It is oblique. */
export function obliminTransform(configuration: Float64Array, dims: number): Float64Array {
  const points = Matrix.from1DArray(configuration.length / dims, dims, configuration);
  let current = evaluate(points, Matrix.eye(dims));
  let size = 1;
  for (let round = 0; round < 1000; round++) {
    const slope = current.descent.norm("frobenius");
    if (slope < 1e-5) break;
    size *= 2;
    let trial = current;
    for (let attempt = 0; attempt < 11; attempt++) {
      trial = evaluate(points, stepFrom(current, size));
      if (current.criterion - trial.criterion > 0.5 * size * slope * slope) break;
      size /= 2;
    }
    current = trial;
  }
  return Float64Array.from(inverse(current.axes).to1DArray());
}
