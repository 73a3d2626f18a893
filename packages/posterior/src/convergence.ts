import { type Draws, elementName, getParameter } from "./draws.js";
import type { Convergence } from "./fit.js";
import { classify } from "./moments.js";
import { balancedDraws } from "./present.js";
import { rankChains } from "./ranked-chains.js";

/** What `converged` asks of every monitored value (Vehtari and others 2021). */
export const CONVERGENCE_LIMITS = Object.freeze({ largestRhat: 1.01, smallestEssBulk: 400 });

function diagnosable(values: Float64Array, chains: number): Float64Array | undefined {
  const kind = classify(values);
  if (kind !== "non-finite") return kind === "varying" ? values : undefined;
  const balanced = balancedDraws(values, chains);
  return classify(balanced) === "varying" ? balanced : undefined;
}

/**
 * The worst R-hat and bulk ESS among the named parameters (default: all that are not auxiliary). Constants are
 * skipped. Where nothing can be computed, the figure is NaN and its place is empty.
 */
export function assessConvergence(draws: Draws, parameterNames?: readonly string[]): Convergence {
  const names = parameterNames ?? Object.keys(draws.parameters).filter((name) => !draws.parameters[name].auxiliary);
  const size = draws.chains * draws.length;
  const worst: Convergence = {
    parameters: [...names],
    largestRhat: NaN,
    largestRhatAt: "",
    smallestEssBulk: NaN,
    smallestEssBulkAt: "",
  };
  for (const name of names) {
    const parameter = getParameter(draws, name);
    for (let element = 0; element < parameter.labels.length; element++) {
      const values = diagnosable(parameter.values.subarray(element * size, (element + 1) * size), draws.chains);
      if (!values) continue;
      const { rhat, essBulk } = rankChains(values, draws.chains).bulk();
      if (!Number.isNaN(rhat) && !(rhat <= worst.largestRhat)) {
        worst.largestRhat = rhat;
        worst.largestRhatAt = elementName(name, parameter, element);
      }
      if (!Number.isNaN(essBulk) && !(essBulk >= worst.smallestEssBulk)) {
        worst.smallestEssBulk = essBulk;
        worst.smallestEssBulkAt = elementName(name, parameter, element);
      }
    }
  }
  return worst;
}
