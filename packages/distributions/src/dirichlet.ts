import { ThetakitError } from "@thetakit/core";
import { checkPositive } from "./checks.js";
import { drawLogGamma } from "./gamma.js";
import { logSumExp, timesLog } from "./log-scale.js";
import type { Random } from "./random.js";
import { logGamma } from "./special.js";

function checkLength(what: string, length: number, concentrations: ArrayLike<number>): void {
  if (length === concentrations.length && length > 0) return;
  throw new ThetakitError(
    "invalid-option",
    `There are ${length} ${what} for ${concentrations.length} concentrations. Give the same number of each, at least 1.`,
  );
}

/** The log density of the Dirichlet distribution. It is −∞ unless the shares sum to 1, within 1e-8. */
export function dirichletLogDensity(shares: ArrayLike<number>, concentrations: ArrayLike<number>): number {
  checkLength("shares", shares.length, concentrations);
  let logDensity = 0;
  let total = 0;
  let sum = 0;
  for (let place = 0; place < shares.length; place++) {
    checkPositive("concentration", concentrations[place]);
    if (shares[place] < 0) return -Infinity;
    logDensity += timesLog(concentrations[place] - 1, Math.log(shares[place])) - logGamma(concentrations[place]);
    total += concentrations[place];
    sum += shares[place];
  }
  return Math.abs(sum - 1) > 1e-8 ? -Infinity : logDensity + logGamma(total);
}

/** The logs of a Dirichlet draw, finite even for tiny concentrations. `output` may be `concentrations` itself. */
export function drawLogDirichlet(
  random: Random,
  concentrations: ArrayLike<number>,
  output: Float64Array = new Float64Array(concentrations.length),
): Float64Array {
  checkLength("places in the output", output.length, concentrations);
  let largest = -Infinity;
  for (let place = 0; place < output.length; place++) {
    checkPositive("concentration", concentrations[place]);
    output[place] = drawLogGamma(random, concentrations[place]);
    largest = Math.max(largest, output[place]);
  }
  // The logs can be so large that adding the log of their sum to the largest would round it away.
  for (let place = 0; place < output.length; place++) output[place] -= largest;
  const logTotal = logSumExp(output);
  for (let place = 0; place < output.length; place++) output[place] -= logTotal;
  return output;
}

/** One draw from the Dirichlet distribution, written to `output`, which may be `concentrations` itself. */
export function drawDirichlet(
  random: Random,
  concentrations: ArrayLike<number>,
  output: Float64Array = new Float64Array(concentrations.length),
): Float64Array {
  drawLogDirichlet(random, concentrations, output);
  for (let place = 0; place < output.length; place++) output[place] = Math.exp(output[place]);
  return output;
}
