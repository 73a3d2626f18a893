import { describeValue, option, parseOptions, quoteList, ThetakitError } from "@thetakit/core";
import { createDraws, type Draws, elementName, getParameter, readDraw, type Values } from "./draws.js";
import { type DrawsSource, requireDraws } from "./source.js";

export interface DrawsSelection {
  /** Default: all. */
  parameters?: readonly string[];
  /** From 0, in the order wanted. Default: all. */
  chains?: readonly number[];
  /** The first draw of each chain to keep, from 0. */
  from?: number;
  /** The draw before which to stop. */
  to?: number;
  /** Keeps one draw in so many, starting with `from`. */
  thin?: number;
}

function checkChain(draws: Draws, chain: number): void {
  if (Number.isInteger(chain) && chain >= 0 && chain < draws.chains) return;
  throw new ThetakitError(
    "invalid-option",
    `There is no chain ${describeValue(chain)}. Give an index from 0 to ${draws.chains - 1}.`,
  );
}

/** A copy of some parameters, chains or draws. */
export function subsetDraws(source: DrawsSource, selection?: DrawsSelection): Draws {
  const draws = requireDraws(source);
  const schema = {
    parameters: option.texts("The parameters to keep.", { default: Object.keys(draws.parameters) }),
    chains: option.numbers("The chains to keep.", { default: Array.from({ length: draws.chains }, (_, at) => at) }),
    from: option.integer("The first draw to keep.", { min: 0, below: draws.length, default: 0 }),
    to: option.integer("The draw before which to stop.", { min: 1, max: draws.length, default: draws.length }),
    thin: option.integer("Keep one draw in so many.", { min: 1, default: 1 }),
  };
  const { parameters, chains, from, to, thin } = parseOptions(schema, selection);
  for (const chain of chains) checkChain(draws, chain);
  if (to <= from || chains.length === 0) {
    throw new ThetakitError(
      "invalid-option",
      `Draws ${from} to ${to} of ${chains.length} chains are no draws. Keep a chain, and give a "from" below "to".`,
    );
  }
  const shapes = Object.fromEntries(parameters.map((name) => [name, getParameter(draws, name)]));
  const subset = createDraws(shapes, chains.length, Math.ceil((to - from) / thin));
  for (const [name, { labels, values }] of Object.entries(shapes)) {
    const target = subset.parameters[name].values;
    for (let element = 0, next = 0; element < labels.length; element++) {
      for (const chain of chains) {
        const start = (element * draws.chains + chain) * draws.length;
        for (let draw = from; draw < to; draw += thin) target[next++] = values[start + draw];
      }
    }
  }
  return subset;
}

function describeMismatch(first: Draws, other: Draws, along: "chain" | "iteration"): string | undefined {
  if (along === "chain" && other.length !== first.length) {
    return `${other.length} draws per chain, not ${first.length}`;
  }
  if (along === "iteration" && other.chains !== first.chains) return `${other.chains} chains, not ${first.chains}`;
  const [names, otherNames] = [first, other].map((draws) => quoteList(Object.keys(draws.parameters).sort(), Infinity));
  if (names !== otherNames) return `the parameters ${otherNames}, not ${names}`;
  for (const [name, shape] of Object.entries(first.parameters)) {
    const theirs = other.parameters[name];
    if (theirs.labels.length !== shape.labels.length) {
      return `${theirs.labels.length} elements of "${name}", not ${shape.labels.length}`;
    }
    const odd = shape.labels.findIndex(
      (label, at) => label !== theirs.labels[at] || shape.indices[at] !== theirs.indices[at],
    );
    if (odd >= 0) return `${elementName(name, theirs, odd)} in place of ${elementName(name, shape, odd)}`;
  }
  return undefined;
}

const bindOptions = {
  along: option.choice("Add chains, or lengthen each chain.", ["chain", "iteration"], { default: "chain" }),
};

/** Joins draws of the same parameters: as more chains (the default), or as continuations of the same chains. */
export function bindDraws(sources: readonly DrawsSource[], options?: { along?: "chain" | "iteration" }): Draws {
  const { along } = parseOptions(bindOptions, options);
  if (!(sources.length > 0))
    throw new ThetakitError("invalid-data", "There are no draws to bind. Give a list of some.");
  const parts = sources.map(requireDraws);
  const [first] = parts;
  parts.forEach((part, place) => {
    const mismatch = describeMismatch(first, part, along);
    if (mismatch === undefined) return;
    throw new ThetakitError(
      "invalid-data",
      `Set ${place + 1} of the draws differs from the first: it has ${mismatch}. Bind runs of one model on the same data, cut to match with subsetDraws.`,
    );
  });
  const total = (size: "chains" | "length"): number => parts.reduce((count, part) => count + part[size], 0);
  const byChain = along === "chain";
  const bound = createDraws(
    first.parameters,
    byChain ? total("chains") : first.chains,
    byChain ? first.length : total("length"),
  );
  for (const [name, { labels, values }] of Object.entries(bound.parameters)) {
    const runs = labels.length * (byChain ? 1 : first.chains);
    for (let run = 0, next = 0; run < runs; run++) {
      for (const part of parts) {
        const size = part.length * (byChain ? part.chains : 1);
        values.set(part.parameters[name].values.subarray(run * size, (run + 1) * size), next);
        next += size;
      }
    }
  }
  return bound;
}

/** The last draw of each chain, to start another run from. */
export function lastDraws(source: DrawsSource): Values[] {
  const draws = requireDraws(source);
  if (draws.length === 0) throw new ThetakitError("invalid-data", "The chains have no draws yet. Run them for longer.");
  return Array.from({ length: draws.chains }, (_, chain) => readDraw(draws, (chain + 1) * draws.length - 1));
}
