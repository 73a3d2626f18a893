// The classical sampler: a normal random walk on each parameter in turn, in float64.
import { describeValue, quoteList } from "@thetakit/core";
import { type Sampler, scalarMetropolis } from "@thetakit/mcmc";
import { type GgumData, itemsOf, type Layout, layoutOf, placesOf, splitVector } from "../data.js";
import { type Item, logProbability } from "../likelihood.js";
import { type ProposalSds, refuseOption, type Settings } from "../options.js";
import { type BetaPrior, Prior } from "../prior.js";
import { describeChain, fillStart } from "./start.js";

/** One SD per place. Those of an item's thresholds may be given as one. */
function spreadSds(given: ProposalSds, data: GgumData, layout: Layout): Float64Array {
  const names = Object.keys(layout.ranges);
  const stray = Object.keys(given).find((name) => !names.includes(name));
  if (stray !== undefined)
    refuseOption("proposalSds", `names "${stray}", which is no parameter. Use ${quoteList(names)}.`);
  const sds = new Float64Array(layout.size);
  for (const [name, part] of Object.entries(splitVector(layout, sds))) {
    const entry: unknown = Object.hasOwn(given, name) ? given[name] : 1;
    let list: unknown[] =
      typeof entry === "object" && entry !== null ? Array.from(entry as ArrayLike<unknown>) : [entry];
    if (name === "threshold" && !data.shared && list.length === data.categories.length) {
      list = list.flatMap((sd, item) => new Array<unknown>(data.categories[item] - 1).fill(sd));
    }
    if (
      (list.length !== 1 && list.length !== part.length) ||
      !list.every((sd) => Number.isFinite(sd) && (sd as number) > 0)
    ) {
      refuseOption(
        "proposalSds",
        `has ${describeValue(entry)} for "${name}". Give one number above 0, or one for each ${name === "position" ? "person" : "item"}.`,
      );
    }
    part.set(part.map((_, element) => list[element % list.length] as number));
  }
  return sds;
}

/** Sums of cells at the vector's present values. */
function likelihoodOf(
  data: GgumData,
  layout: Layout,
  vector: Float64Array,
): Record<"ofPerson" | "ofItem", (index: number) => number> {
  const { values, people } = data.responses;
  const items = itemsOf(data, splitVector(layout, vector));
  const read = (item: number): Item => {
    if (!data.shared) items[item].discrimination = vector[layout.discrimination[item]];
    items[item].location = vector[layout.location[item]];
    return items[item];
  };
  const cell = (person: number, item: number): number => {
    const response = values[person * items.length + item];
    return Number.isNaN(response) ? 0 : logProbability(read(item), vector[person], response);
  };
  return {
    ofPerson(person) {
      let total = 0;
      for (let item = 0; item < items.length; item++) total += cell(person, item);
      return total;
    },
    ofItem(item) {
      let total = 0;
      for (let person = 0; person < people.length; person++) total += cell(person, item);
      return total;
    },
  };
}

export const metropolisSampler: Sampler<GgumData, Settings> = {
  description: "A normal random walk on each parameter in turn.",
  defaults: () => ({ warmup: 5000, draws: 2000, thin: 10, untilEss: 400 }),
  start(data, options, context) {
    const layout = layoutOf(data);
    const prior = new Prior(layout, options);
    const vector = new Float64Array(layout.size);
    fillStart(data, prior, layout, vector, context);
    const { ofPerson, ofItem } = likelihoodOf(data, layout, vector);
    const logLikelihood = (): number => {
      let total = 0;
      for (let item = 0; item < data.categories.length; item++) total += ofItem(item);
      return total;
    };
    const owners = new Int32Array(layout.size).fill(-1);
    data.categories.forEach((count, item) => {
      for (const place of placesOf(layout, item, data.shared ? 1 : count)) owners[place] = item;
    });
    const priors = Object.entries(layout.ranges).flatMap(([name, [start, end]]) =>
      new Array<BetaPrior | null>(end - start).fill(name === "position" ? null : prior.of(name)),
    );
    const logDensity = (_: Float64Array, heat: number, place: number): number => {
      const standard = (vector[place] - prior.mean) / prior.sd;
      const logPrior = priors[place]?.logDensity(vector, place, place + 1) ?? -0.5 * standard * standard;
      if (logPrior === -Infinity) return logPrior;
      const cells =
        priors[place] === null ? ofPerson(place) : owners[place] < 0 ? logLikelihood() : ofItem(owners[place]);
      return heat * cells + (options.temperPrior ? heat : 1) * logPrior;
    };
    const { proposalSds = {}, adapt, targetRate } = options;
    const proposal = { scale: spreadSds(proposalSds, data, layout), adapt, targetRate };
    return {
      state: vector,
      kernel: scalarMetropolis({ position: vector, logDensity }, proposal),
      ...describeChain(layout, vector, prior, options, logLikelihood),
    };
  },
};
