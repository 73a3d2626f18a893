// What both samplers share: the start, the mirror, and the parts of a chain that follow from its vector.
import { dot } from "@thetakit/core";
import type { Chain, StartContext } from "@thetakit/mcmc";
import type { Values } from "@thetakit/posterior";
import { principalAxis } from "../identify/axis.js";
import { type GgumData, type Layout, splitVector } from "../data.js";
import { isSymmetric, refuseOption, type Settings } from "../options.js";
import type { Prior } from "../prior.js";

/** Values along the data's first principal component, jittered so that chains differ. */
function fillFromData(
  data: GgumData,
  prior: Prior,
  layout: Layout,
  vector: Float64Array,
  { random, init }: StartContext,
): void {
  const { scores, loadings } = principalAxis(data.responses);
  // The values that are not given must face the same way as those that are.
  const agreement = (given: Float64Array | undefined, axis: Float64Array): number => (given ? dot(given, axis) : 0);
  const sign = agreement(init.position, scores) + agreement(init.location, loadings) < 0 ? -1 : 1;
  const largest = loadings.reduce((most, loading) => Math.max(most, Math.abs(loading)), 1e-9);
  const place = (standard: number): number => prior.mean + prior.sd * (sign * standard + 0.3 * random.normal());
  vector.set(scores.map(place));
  data.categories.forEach((count, item) => {
    vector[layout.location[item]] = place((1.5 * loadings[item]) / largest);
    if (!data.shared) vector[layout.discrimination[item]] = Math.exp(0.2 * random.normal()) / prior.sd;
    for (let step = 0; step < count - 1; step++) {
      vector[layout.threshold[item] + step] = prior.sd * (step / count - 1.5 + 0.2 * random.normal());
    }
  });
}

/** Fills the vector with the given starts, and the rest from the data. */
export function fillStart(
  data: GgumData,
  prior: Prior,
  layout: Layout,
  vector: Float64Array,
  context: StartContext,
): void {
  const parts = Object.entries(splitVector(layout, vector));
  if (parts.some(([name]) => !context.init[name])) fillFromData(data, prior, layout, vector, context);
  for (const [name, values] of parts) {
    const given = context.init[name];
    if (given) values.set(given);
    if (name === "position") continue;
    const { lower, upper } = prior.of(name);
    const margin = 0.05 * (upper - lower);
    values.forEach((value, element) => {
      if (value > lower && value < upper) return;
      if (given)
        refuseOption(
          "init",
          `has ${value} as value ${element + 1} of "${name}". Give one inside its prior, between ${lower} and ${upper}.`,
        );
      values[element] = value <= lower ? lower + margin : upper - margin;
    });
  }
}

/** Negates all positions and locations, which leaves the likelihood unchanged. */
function mirror({ ranges: { position, location } }: Layout, vector: Float64Array): void {
  for (let place = 0; place < position[1]; place++) vector[place] = -vector[place];
  for (let place = location[0]; place < location[1]; place++) vector[place] = -vector[place];
}

export function describeChain(
  layout: Layout,
  vector: Float64Array,
  prior: Prior,
  options: Settings,
  logLikelihood: () => number,
): Omit<Chain, "state" | "kernel"> {
  const parts = Object.entries(splitVector(layout, vector));
  const flip = (): void => {
    mirror(layout, vector);
  };
  return {
    logLikelihood,
    record(values: Values) {
      for (const [name, part] of parts) values[name].set(part);
    },
    ...(options.temperPrior && { heatedLogDensity: () => logLikelihood() + prior.logDensity(vector) }),
    ...(isSymmetric(options) && { flip }),
  };
}
