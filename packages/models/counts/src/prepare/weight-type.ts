// Whether weights of no stated type are frequencies or sampling weights. The two give the same estimates, but errors that
// differ by the root of the mean weight.
import { quoteOptions } from "@thetakit/core";
import { type Frame, listRegressors } from "@thetakit/formula";
import type { Journal } from "@thetakit/mcmc";

/** Fewer rows than this are no survey. */
const FEWEST_ROWS = 50;
/** A table of frequencies has rare cells, where nearly all population weights are large. */
const LARGE_WEIGHT = 10;
const SMALL_SHARE = 0.05;

/** A cross-table has one row for each response and pattern of regressors, and most patterns have several responses. */
function isCrossTable(frame: Frame, response: Float64Array, rows: readonly number[]): boolean {
  const columns = listRegressors(frame).map(({ column }) => column.values);
  const patterns = rows.map((row) => JSON.stringify(columns.map((values) => values[row])));
  const cells = new Set(rows.map((row, place) => `${response[row]}${patterns[place]}`));
  return cells.size === rows.length && new Set(patterns).size <= 0.75 * rows.length;
}

/** `hasShares` says that the response is a binomial's shares, whose weights R takes for the numbers of trials. */
export function guessWeightType(
  frame: Frame,
  { weights, response, hasShares }: { weights: Float64Array; response: Float64Array; hasShares: boolean },
  journal: Journal,
): "sampling" | "frequency" {
  if (!weights.every(Number.isInteger)) {
    journal.note(
      `The weights are not whole numbers, so they were read as sampling weights. To take them as they stand, as R's glm does, use ${quoteOptions({ weightType: "frequency" })}.`,
    );
    return "sampling";
  }
  const areTrials =
    hasShares &&
    response.every((share, row) => Math.abs(share * weights[row] - Math.round(share * weights[row])) < 1e-3);
  if (areTrials || weights.every((weight) => weight <= 1)) return "frequency";
  const rows = [...weights.keys()].filter((row) => weights[row] > 0);
  const total = weights.reduce((sum, weight) => sum + weight);
  const size = `${rows.length.toLocaleString("en-US")} rows`;
  const cases = `${total.toLocaleString("en-US")} ${hasShares ? "trials" : "cases"}`;
  const isPopulation =
    !hasShares &&
    rows.length >= FEWEST_ROWS &&
    rows.filter((row) => weights[row] < LARGE_WEIGHT).length <= SMALL_SHARE * rows.length &&
    !isCrossTable(frame, response, rows);
  journal.warn(
    "weight-type-guessed",
    isPopulation
      ? `The weights look like those of a population, so they were read as sampling weights: the errors are those of ${size}. ` +
          `If the rows count ${cases} that were all observed, use ${quoteOptions({ weightType: "frequency" })}.`
      : `The weights are whole numbers, so they were read as frequencies: ${size} count as ${cases}. If they are a survey's ` +
          `weights, the errors are too small: use ${quoteOptions({ weightType: "sampling" })}. Otherwise name them in the option "frequencies".`,
  );
  return isPopulation ? "sampling" : "frequency";
}
