import { describeValue, findLabel, option, parseOptions, type Reference, ThetakitError } from "@thetakit/core";
import { replaceDraws } from "@thetakit/mcmc";
import { checkFit, getParameter } from "@thetakit/posterior";
import type { GgumFit } from "../data.js";
import { applySigns } from "../identify.js";
import { MODEL_NAMES } from "../outputs/items.js";
import { PACKAGE } from "../package.js";

export interface GgumOrientOptions {
  /** Give a person or an item. */
  person?: Reference;
  item?: Reference;
  /** The sign of that position or location. Default `+`. */
  sign?: "+" | "-";
}

const orientOptions = {
  person: option.reference("The person whose position has the sign."),
  item: option.reference("The item whose location has the sign."),
  sign: option.choice("The sign that it has in every draw.", ["+", "-"], { default: "+" }),
};

/** A copy of a sampled fit in which one person's position, or one item's location, has a given sign in every draw. */
export function orientGgum<Result extends GgumFit>(fit: Result, options: GgumOrientOptions): Result {
  checkFit(fit, MODEL_NAMES, PACKAGE);
  const { person, item, sign } = parseOptions(orientOptions, options);
  const reference = person ?? item;
  if (reference === undefined || (person !== undefined && item !== undefined)) {
    throw new ThetakitError(
      "invalid-option",
      `The options are ${describeValue(options)}. Give either "person" or "item".`,
    );
  }
  if (!fit.draws)
    throw new ThetakitError("unsupported", `The fit has no draws to orient. Fit again with the option "positive".`);
  const draws = structuredClone(fit.draws);
  const [position, location] = [getParameter(draws, "position"), getParameter(draws, "location")];
  const [unit, labels, { values }] =
    person === undefined
      ? ["item", fit.data.responses.items, location]
      : ["person", fit.data.responses.people, position];
  const element = findLabel(labels, reference, unit);
  const total = draws.chains * draws.length;
  const signs = values
    .slice(element * total, (element + 1) * total)
    .map((value) => ((sign === "+" ? value < 0 : value > 0) ? -1 : 1));
  applySigns(position.values, signs);
  applySigns(location.values, signs);
  return replaceDraws(
    fit,
    draws,
    `Each draw was then turned to put "${labels[element]}" ${sign === "+" ? "above" : "below"} zero.`,
  );
}
