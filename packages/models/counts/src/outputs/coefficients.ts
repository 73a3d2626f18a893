import { normalCdf } from "@thetakit/distributions";
import { LOG_THETA } from "../methods/parts.js";
import { bySlot, checkFit } from "./fitted.js";
import { isTwoPart } from "../likelihood/family.js";
import { slotsOf, type RegressionFit } from "../methods/results.js";

export interface RegressionCoefficientRow {
  /** `count` or `zero`; for glm, `coefficient` or `cutpoint`. */
  part: string;
  term: string;
  estimate: number;
  standardError: number;
  z: number;
  /** Two-sided, from the normal distribution. */
  p: number;
}

/** R's table of coefficients. A negative binomial part ends with `Log(theta)`. */
export function regressionCoefficients(fit: RegressionFit): RegressionCoefficientRow[] {
  checkFit(fit);
  const [values, errors] = [bySlot(fit, "estimate"), bySlot(fit, "standardError")];
  return slotsOf(fit.data).map(({ parameter, label }, slot) => {
    const [value, error] = [values[slot], errors[slot]];
    const row =
      parameter === "theta"
        ? {
            part: isTwoPart(fit.data.family) ? label : "coefficient",
            term: LOG_THETA,
            estimate: Math.log(value),
            standardError: error / value,
          }
        : { part: parameter, term: label, estimate: value, standardError: error };
    const z = row.estimate / row.standardError;
    return { ...row, z, p: 2 * normalCdf(-Math.abs(z)) };
  });
}
