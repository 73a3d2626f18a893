/** P-values that allow for their number: Benjamini and Hochberg's (1995), or Holm's (1979). NaN is no test. */
export function adjustPValues(values: readonly number[], rule: "fdr" | "holm" | "none"): number[] {
  const adjusted = [...values];
  if (rule === "none") return adjusted;
  const order = [...values.keys()]
    .filter((test) => !Number.isNaN(values[test]))
    .sort((first, second) => values[first] - values[second]);
  const count = order.length;
  if (rule === "holm") {
    for (let rank = 0, most = 0; rank < count; rank++)
      adjusted[order[rank]] = most = Math.min(1, Math.max(most, (count - rank) * values[order[rank]]));
  } else {
    for (let rank = count - 1, least = 1; rank >= 0; rank--)
      adjusted[order[rank]] = least = Math.min(least, (count * values[order[rank]]) / (rank + 1));
  }
  return adjusted;
}
