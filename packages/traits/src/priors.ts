// Priors: their options, densities and draws.
import { option, type OptionSchema } from "@thetakit/core";
import {
  betaLogDensity,
  betaQuantile,
  drawBeta,
  logGamma,
  logNormalLogDensity,
  normalLogDensity,
  normalQuantile,
  type Random,
} from "@thetakit/distributions";
import { type ItemFamily, logNormal, type Parameter, positive, type Prior } from "@thetakit/items";
import type { Slot } from "./slot.js";

export const ABILITY_SD = positive({ prior: logNormal(0, 0.75), shared: true });

/** The options of a parameter's prior, by the field that each sets. A centred vector has no use for a mean. */
function optionNames(name: string, { prior, constraint }: Parameter): Record<string, string> {
  if (prior.kind === "beta") return { alpha: `${name}Alpha`, beta: `${name}Beta` };
  const stem = prior.kind === "normal" ? name : `log${name[0].toUpperCase()}${name.slice(1)}`;
  return { ...(constraint !== "centred" && { mean: `${stem}Mean` }), sd: `${stem}Sd` };
}

export function priorOf(name: string, parameter: Parameter, options: object): Prior {
  const given = Object.entries(optionNames(name, parameter))
    .map(([field, optionName]): [string, unknown] => [field, (options as Record<string, unknown>)[optionName]])
    .filter(([, value]) => value !== undefined);
  return { ...parameter.prior, ...Object.fromEntries(given) };
}

const FIELDS: Record<string, { words: string; limits: object }> = {
  mean: { words: "prior mean of", limits: { min: -100, max: 100 } },
  sd: { words: "prior SD of", limits: { min: 1e-6, max: 1e6 } },
  alpha: { words: "first shape of the beta prior of", limits: { above: 0, max: 1e9 } },
  beta: { words: "second shape of the beta prior of", limits: { above: 0, max: 1e9 } },
};

/** One option for each number in the families' priors. Where families differ on it, it has no default of its own. */
export function priorOptions(families: readonly ItemFamily[]): OptionSchema {
  const schema: OptionSchema = {};
  const parameters = families.flatMap((family) => Object.entries(family.parameters));
  if (families.some(({ fixedSlope }) => fixedSlope)) parameters.push(["abilitySd", ABILITY_SD]);
  for (const [name, parameter] of parameters) {
    for (const [field, optionName] of Object.entries(optionNames(name, parameter))) {
      const value = (parameter.prior as unknown as Record<string, number>)[field];
      const subject = name === "abilitySd" ? "the SD of abilities" : `each ${name}`;
      const help = `The ${FIELDS[field].words} ${parameter.prior.kind === "logNormal" ? "the log of " : ""}${subject}.`;
      const isDisputed = Object.hasOwn(schema, optionName) && schema[optionName].default !== value;
      schema[optionName] = isDisputed
        ? option.number(`${help} The default depends on the family.`, FIELDS[field].limits)
        : option.number(help, { ...FIELDS[field].limits, default: value });
    }
  }
  return schema;
}

/** Returns the log prior density of a slot's values, and adds its derivatives to the slot's `gradient`. */
export function addLogPrior({ prior, constraint, values, gradient }: Slot): number {
  // Correlations have one prior together.
  if (prior.kind === "correlation") return 0;
  let total = 0;
  for (let index = 0; index < values.length; index++) {
    const value = values[index];
    if (prior.kind === "beta") {
      total += betaLogDensity(value, prior.alpha, prior.beta);
      // A flat side has no slope, even at its edge.
      if (prior.alpha !== 1) gradient[index] += (prior.alpha - 1) / value;
      if (prior.beta !== 1) gradient[index] -= (prior.beta - 1) / (1 - value);
    } else if (prior.kind === "logNormal") {
      total += logNormalLogDensity(value, prior.mean, prior.sd);
      gradient[index] -= (1 + (Math.log(value) - prior.mean) / (prior.sd * prior.sd)) / value;
    } else {
      const mean = constraint === "centred" ? 0 : prior.mean;
      total += normalLogDensity(value, mean, prior.sd);
      gradient[index] -= (value - mean) / (prior.sd * prior.sd);
    }
  }
  // What the constraint adds to the normalising constant, which an estimate of the evidence needs.
  if (constraint === "ordered") return total + logGamma(values.length + 1);
  if (constraint !== "centred" || prior.kind !== "normal") return total;
  return total + Math.log(prior.sd * Math.sqrt(2 * Math.PI * values.length));
}

export function priorQuantile(prior: Prior, share: number): number {
  if (prior.kind === "beta") return betaQuantile(share, prior.alpha, prior.beta);
  const value = normalQuantile(share, prior.mean, prior.sd);
  return prior.kind === "logNormal" ? Math.exp(value) : value;
}

/** Brings independent values under a slot's constraint, in place. */
export function constrain({ constraint, values }: Slot): void {
  if (constraint === "ordered") values.sort();
  if (constraint !== "centred") return;
  const mean = values.reduce((sum, value) => sum + value, 0) / values.length;
  values.set(values.map((value) => value - mean));
}

/** Sets a slot to a draw from its prior. */
export function drawSlot(slot: Slot, random: Random): void {
  const { prior, values } = slot;
  if (slot.isHeld || prior.kind === "correlation") return;
  for (let index = 0; index < values.length; index++) {
    if (prior.kind === "beta") values[index] = drawBeta(random, prior.alpha, prior.beta);
    else values[index] = prior.mean + prior.sd * random.normal();
    if (prior.kind === "logNormal") values[index] = Math.exp(values[index]);
  }
  constrain(slot);
}
