import { ThetakitError } from "@thetakit/core";
import { logit } from "@thetakit/distributions";
import type { StartContext } from "@thetakit/mcmc";
import { itemMeans, meanOf } from "../prepare/advice.js";
import { countCategories, type LsirmData, sizesOf } from "../data.js";
import type { Settings } from "../options.js";
import { checkPoint, copyPoint, createPoint, type Point } from "../parameters.js";
import { sumOfSquares } from "../prior.js";

/** Easinesses that would give the items' margins to a typical person at no distance. */
function marginalEasiness(data: LsirmData): number[] {
  if (data.response === "continuous") return itemMeans(data.responses).map((mean) => mean || 0);
  const counts = countCategories(data);
  return data.responses.items.flatMap((_, item) => {
    const own = Array.from(
      counts.subarray(item * data.categories, (item + 1) * data.categories),
      (count) => count + 0.5,
    );
    const total = own.reduce((sum, count) => sum + count);
    let above = total;
    return own.slice(0, -1).map((count) => logit((above -= count) / total));
  });
}

/** Warm-up holds gamma at first, so it must not exceed the spread of the answers. */
function continuousGamma({ responses }: LsirmData): number {
  const observed = responses.values.filter((value) => !Number.isNaN(value));
  const mean = meanOf(observed);
  return Math.min(Math.sqrt(sumOfSquares(observed, mean) / observed.length) || 1, 1);
}

function checkHeld(name: string, value: number, held: number): void {
  if (value === held) return;
  throw new ThetakitError(
    "invalid-option",
    `Option "init" has ${value} for ${name}, which this model holds at ${held}. Leave it out, or free the parameter.`,
  );
}

/** A scattered start that fits the items' margins, or else the data's shared one, overridden by `init`. */
export function startingPoint(
  data: LsirmData,
  options: Settings,
  { random, init }: Omit<StartContext, "chain">,
): Point {
  const sizes = sizesOf(data, options);
  const point = createPoint(sizes);
  const scatter = (values: Float64Array, sd: number): void => {
    for (let place = 0; place < values.length; place++) values[place] += sd * random.normal();
  };
  point.abilitySd[0] = options.abilitySd;
  if (data.start) copyPoint(data.start, point);
  else {
    point.easiness.set(marginalEasiness(data).map((easiness) => easiness + 1 - options.abilityMean));
    point.ability.fill(options.abilityMean);
    if (data.response === "continuous" && options.gamma !== "fixed") point.gamma[0] = continuousGamma(data);
  }
  scatter(point.ability, data.start ? 0.1 * point.abilitySd[0] : options.abilitySd);
  scatter(point.personPosition, data.start ? 0.1 : 0.6);
  scatter(point.itemPosition, data.start ? 0.05 : 0.6);
  copyPoint(init, point);
  checkPoint(point, sizes, "init");
  if (options.gamma === "fixed") checkHeld("gamma", point.gamma[0], 1);
  if (options.fixAbilitySd) checkHeld("abilitySd", point.abilitySd[0], options.abilitySd);
  if (sizes.firstFree > 0) checkHeld("the first discrimination", point.discrimination[0], 1);
  return point;
}
