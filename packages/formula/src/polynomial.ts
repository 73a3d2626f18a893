// Orthonormal polynomials by the three-term recurrence (Forsythe 1957):
// scale[k + 1] p[k + 1] = (x - centre[k]) p[k] - scale[k] p[k - 1].

interface Recurrence {
  centres: number[];
  scales: number[];
}

function nextDegree(points: Float64Array, columns: Float64Array[], { centres, scales }: Recurrence): Float64Array {
  const degree = columns.length - 1;
  const [last, before] = [columns[degree], columns[Math.max(0, degree - 1)]];
  const pull = degree > 0 ? scales[degree] : 0;
  return points.map((x, row) => (x - centres[degree]) * last[row] - pull * before[row]);
}

/** The constants of the polynomials up to `degree` that are orthonormal over `points`: centres, then scales. */
export function learnPolynomials(points: Float64Array, degree: number): number[] {
  const recurrence: Recurrence = { centres: [], scales: [Math.sqrt(points.length)] };
  const columns = [points.map(() => 1 / recurrence.scales[0])];
  for (const column of columns) {
    if (columns.length > degree) break;
    recurrence.centres.push(column.reduce((sum, value, row) => sum + points[row] * value * value, 0));
    const next = nextDegree(points, columns, recurrence);
    const scale = Math.sqrt(next.reduce((sum, value) => sum + value * value, 0));
    recurrence.scales.push(scale);
    columns.push(next.map((value) => value / scale));
  }
  return [...recurrence.centres, ...recurrence.scales];
}

/** Those polynomials at any points, from degree 1 up. */
export function evaluatePolynomials(points: Float64Array, constants: readonly number[]): Float64Array[] {
  const degree = (constants.length - 1) / 2;
  const recurrence = { centres: constants.slice(0, degree), scales: constants.slice(degree) };
  const columns = [points.map(() => 1 / recurrence.scales[0])];
  for (const scale of recurrence.scales.slice(1)) {
    columns.push(nextDegree(points, columns, recurrence).map((value) => value / scale));
  }
  return columns.slice(1);
}
