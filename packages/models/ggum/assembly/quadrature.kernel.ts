// Posteriors over quadrature nodes, in float64, two nodes at a time. A row has one value per node, in `rowBytes`.

function addRow(source: usize, target: usize, rowBytes: usize): void {
  for (let at: usize = 0; at < rowBytes; at += 16) {
    v128.store(target + at, f64x2.add(v128.load(target + at), v128.load(source + at)));
  }
}

/** Turns log weights into weights that sum to 1, and returns the log of what they summed to. */
function normalize(row: usize, rowBytes: usize): f64 {
  let largest: f64 = -Infinity;
  for (let at = row; at < row + rowBytes; at += 8) if (load<f64>(at) > largest) largest = load<f64>(at);
  let total: f64 = 0;
  for (let at = row; at < row + rowBytes; at += 8) {
    const gap = load<f64>(at) - largest;
    // Further down, a weight is lost in the rounding of any sum.
    const weight = gap > -50 ? Math.exp(gap) : 0;
    store<f64>(at, weight);
    total += weight;
  }
  const share = f64x2.splat(1 / total);
  for (let at = row; at < row + rowBytes; at += 16) v128.store(at, f64x2.mul(v128.load(at), share));
  return largest + Math.log(total);
}

/**
 * Writes one person's posterior, adds it to the rows of `counts` for their answers, and returns their log marginal
 * likelihood. `cells` has an int32 per item: the offset of the answer's row in `tables` and `counts`, or -1.
 */
export function integrate(
  cells: usize,
  items: i32,
  logWeights: usize,
  tables: usize,
  counts: usize,
  posterior: usize,
  rowBytes: usize,
): f64 {
  memory.copy(posterior, logWeights, rowBytes);
  const end = cells + 4 * items;
  for (let cell = cells; cell < end; cell += 4)
    if (load<i32>(cell) >= 0) addRow(tables + load<u32>(cell), posterior, rowBytes);
  const logLikelihood = normalize(posterior, rowBytes);
  for (let cell = cells; cell < end; cell += 4)
    if (load<i32>(cell) >= 0) addRow(posterior, counts + load<u32>(cell), rowBytes);
  return logLikelihood;
}
