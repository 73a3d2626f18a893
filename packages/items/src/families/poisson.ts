import { logAddExp } from "@thetakit/distributions";
import { standardFamily, type ItemFamily, type ParameterSchema } from "../family.js";
import { beta, logNormal, normal, positive, real, unit } from "../parameters.js";

export interface PoissonSettings {
  /** A discrimination for each item. */
  slopes?: boolean;
  /** A chance, for each item, of a zero that has nothing to do with the trait. */
  inflated?: boolean;
}

type Values = Partial<Record<"discrimination" | "inflation", number>> & { difficulty: number };

const nameOf = (slopes: boolean, inflated: boolean): string =>
  `rpcm${slopes ? "-slopes" : ""}${inflated ? "-inflated" : ""}`;

const logRateOf = (trait: number, { discrimination = 1, difficulty }: Values): number =>
  discrimination * (trait - difficulty);

const MOST_REMEMBERED = 100_000;
const logFactorials = [0];
let rounding = 0;

/**
 * Remembered, as a fit asks for the same few at every node of its grid. A running sum spares a page that only scores
 * the code of the gamma function. It carries its rounding along (Kahan 1965), or large counts' chances would drift.
 */
function logFactorial(count: number): number {
  // Stirling's series, whose next term is below 1e-17 here.
  if (count >= MOST_REMEMBERED)
    return count * (Math.log(count) - 1) + Math.log(2 * Math.PI * count) / 2 + 1 / (12 * count);
  for (let next = logFactorials.length; next <= count; next++) {
    const term = Math.log(next) - rounding;
    logFactorials.push(logFactorials[next - 1] + term);
    rounding = logFactorials[next] - logFactorials[next - 1] - term;
  }
  return logFactorials[count];
}

/** Rasch's (1960) model of counts: Poisson, with the log mean discrimination (trait - difficulty). */
export function poissonCounts({ slopes = false, inflated = false }: PoissonSettings = {}): ItemFamily {
  const parameters: ParameterSchema = {
    ...(slopes && { discrimination: positive({ prior: logNormal(-0.5, 1) }) }),
    // With a slope, a difficulty is a log mean over that slope, and so can lie far out.
    difficulty: real({ prior: normal(0, slopes ? 10 : 3) }),
    ...(inflated && { inflation: unit({ prior: beta(1, 4) }) }),
  };
  return standardFamily({
    name: nameOf(slopes, inflated),
    parameters,
    fixedSlope: !slopes,
    countLogProbabilities(trait, values, counts, out) {
      const { inflation = 0 } = values as Values;
      const logRate = logRateOf(trait, values as Values);
      const shared = Math.log1p(-inflation) - Math.exp(logRate);
      for (let place = 0; place < counts.length; place++) {
        const count = counts[place];
        out[place] =
          count > 0 ? shared + count * logRate - logFactorial(count) : logAddExp(Math.log(inflation), shared);
      }
    },
    mean: (trait, values) => (1 - ((values as Values).inflation ?? 0)) * Math.exp(logRateOf(trait, values as Values)),
    information(trait, values) {
      const { discrimination = 1, inflation = 0 } = values as Values;
      const rate = Math.exp(logRateOf(trait, values as Values));
      const lost = inflation > 0 ? (inflation * rate) / (inflation * Math.exp(rate) + 1 - inflation) : 0;
      return discrimination * discrimination * (1 - inflation) * rate * (1 - lost);
    },
    start: ({ mean }) =>
      slopes ? { discrimination: 0.5, difficulty: -2 * Math.log(mean) } : { difficulty: -Math.log(mean) },
    contains: slopes ? [nameOf(false, inflated)] : [],
    onBoundary: inflated ? [nameOf(false, false), nameOf(slopes, false)] : [],
  });
}
