// How likely each person's answers are at their own estimate: lz (Drasgow, Levine and Williams 1985), and lz*, which
// allows for the estimate's having come from those answers (Snijders 2001; Sinharay 2016).
import { chiSquaredCdf, chiSquaredSurvival, normalCdf } from "@thetakit/distributions";
import { itemProbabilities, itemQuantile } from "@thetakit/items";
import { isForCounts } from "../options.js";
import type { Scale } from "./scales.js";

const SIGNIFICANCE = 0.01;
const DIFFERENCE_STEP = 1e-5;
const LEAST_CHANCE = 1e-300;
const LEAST_ANSWERS = 3;
/** Below this skewness, the normal distribution serves. */
const LEAST_SKEWNESS = 1e-3;

export interface PersonFitRow {
  label: string;
  answers: number;
  estimate: number;
  /** Both are negative where the answers are less likely than the model expects. */
  lz: number;
  lzStar: number;
  pValue: number;
  flagged: boolean;
}

/** By category: its chance, its log probability less the mean of that, and the derivative of the logarithm. */
type Terms = Record<"chances" | "logs" | "slopes", Float64Array>;

const createTerms = (length: number): Terms => ({
  chances: new Float64Array(length),
  logs: new Float64Array(length),
  slopes: new Float64Array(length),
});

function writeTerms(item: Scale["items"][number], trait: number, { chances, logs, slopes }: Terms): void {
  itemProbabilities(item, trait, chances);
  itemProbabilities(item, trait + DIFFERENCE_STEP, slopes);
  itemProbabilities(item, trait - DIFFERENCE_STEP, logs);
  let mean = 0;
  for (let category = 0; category < chances.length; category++) {
    const isPossible = chances[category] > LEAST_CHANCE;
    slopes[category] = isPossible ? (slopes[category] - logs[category]) / (2 * DIFFERENCE_STEP * chances[category]) : 0;
    logs[category] = Math.log(isPossible ? chances[category] : LEAST_CHANCE);
    mean += chances[category] * logs[category];
  }
  for (let category = 0; category < chances.length; category++) logs[category] -= mean;
}

/** The lower tail of a standardized chi-square with this skewness. On short tests the normal's is far too thin. */
function lowerTail(z: number, skewness: number): number {
  if (!(Math.abs(skewness) > LEAST_SKEWNESS)) return normalCdf(z);
  const df = 8 / (skewness * skewness);
  const point = Math.max(0, df + Math.sign(skewness) * z * Math.sqrt(2 * df));
  return skewness > 0 ? chiSquaredCdf(point, df) : chiSquaredSurvival(point, df);
}

function statisticsOf(terms: readonly Terms[], answers: Float64Array): Pick<PersonFitRow, "lz" | "lzStar" | "pValue"> {
  let [log, slope, variance, covariance, information] = [0, 0, 0, 0, 0];
  terms.forEach(({ chances, logs, slopes }, place) => {
    log += logs[answers[place]];
    slope += slopes[answers[place]];
    for (let category = 0; category < chances.length; category++) {
      variance += chances[category] * logs[category] * logs[category];
      covariance += chances[category] * logs[category] * slopes[category];
      information += chances[category] * slopes[category] * slopes[category];
    }
  });
  // What is left of the log-likelihood after its regression on its own slope does not depend on the estimate's error.
  const coefficient = information > 0 ? covariance / information : 0;
  let [second, third] = [0, 0];
  for (const { chances, logs, slopes } of terms) {
    for (let category = 0; category < chances.length; category++) {
      const left = logs[category] - coefficient * slopes[category];
      second += chances[category] * left * left;
      third += chances[category] * left * left * left;
    }
  }
  const lz = log / Math.sqrt(variance);
  if (terms.length < LEAST_ANSWERS || !(second > 1e-10 * variance)) return { lz, lzStar: NaN, pValue: NaN };
  const lzStar = (log - coefficient * slope) / Math.sqrt(second);
  return { lz, lzStar, pValue: lowerTail(lzStar, third / second ** 1.5) };
}

export function personFit({ people, items, starts, columns, answers }: Scale): PersonFitRow[] {
  const buffers = items.map(({ categories }) => createTerms(categories));
  return people.map(({ label, estimate }, person) => {
    const own = answers.subarray(starts[person], starts[person + 1]);
    const terms = Array.from(own, (answer, place) => {
      const column = columns[starts[person] + place];
      const item = items[column];
      const written = isForCounts(item.family)
        ? createTerms(Math.max(answer, itemQuantile(item, estimate, 1)) + 2)
        : buffers[column];
      writeTerms(item, estimate, written);
      return written;
    });
    const statistics = statisticsOf(terms, own);
    return { label, answers: own.length, estimate, ...statistics, flagged: statistics.pValue < SIGNIFICANCE };
  });
}
