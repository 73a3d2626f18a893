import { option, parseOptions, quoteList, type Responses, type ResponsesInput, ThetakitError } from "@thetakit/core";
import { Clusters } from "./clusters.js";
import { classProbabilities, permuteColumns } from "./components.js";
import { collectDraws, relabelByAllocations } from "./identify.js";
import { priorOf } from "./options.js";
import { type MembershipRow, membershipRows } from "./outputs.js";
import { toBinaryResponses } from "./prepare.js";
import { drawsAt, type MixtureFit, Replay } from "./record.js";

export const predictOptions = {
  cells: option.choice("Which cells to list.", ["all", "missing"], { default: "all" }),
};

export interface PredictionRow {
  person: string;
  item: string;
  /** Null for a missing cell. */
  observed: number | null;
  /** The posterior mean of the chance of a 1 in the person's cluster, over all K. */
  probability: number;
  /** The same, given the modal K. */
  probabilityAtMode: number;
}

/**
 * The mean over draws of each cell's expected probability. Sums run by cluster, and a person settles up only on
 * leaving one, so the cost is not people by items by draws.
 */
export function meanProbabilities(replay: Replay, draws: readonly number[]): Float64Array {
  const { people, items, prior, counts } = replay.clusters;
  const running = new Float64Array(prior.most * items);
  const sums = new Float64Array(people * items);
  const settle = (person: number, cluster: number, sign: number): void => {
    for (let item = 0; item < items; item++) sums[person * items + item] += sign * running[cluster * items + item];
  };
  let last = replay.allocationsOf(draws[0]);
  for (const draw of draws) {
    const next = replay.allocationsOf(draw);
    for (let person = 0; person < people; person++) {
      if (next[person] === last[person]) continue;
      settle(person, last[person], 1);
      settle(person, next[person], -1);
    }
    last = next;
    replay.visit(draw);
    for (let place = 0; place < replay.raw.components[draw] * items; place++) {
      const ones = prior.alpha + counts[2 * place + 1];
      running[place] += ones / (ones + prior.beta + counts[2 * place]);
    }
  }
  for (let person = 0; person < people; person++) settle(person, last[person], 1);
  return sums.map((sum) => Math.min(1, Math.max(0, sum / draws.length)));
}

/** The chance of a 1 in each cell. For a missing cell this is its estimate. */
export function predictMixture(fit: MixtureFit, options?: { cells?: "all" | "missing" }): PredictionRow[] {
  const { cells } = parseOptions(predictOptions, options);
  const { people, items, values } = fit.data.responses;
  const { raw, modalComponents } = fit.details;
  const replay = new Replay(fit, raw);
  const overall = meanProbabilities(replay, [...raw.components.keys()]);
  const atMode = meanProbabilities(replay, drawsAt(raw, modalComponents));
  return [...values.keys()]
    .filter((cell) => cells === "all" || Number.isNaN(values[cell]))
    .map((cell) => ({
      person: people[Math.floor(cell / items.length)],
      item: items[cell % items.length],
      observed: Number.isNaN(values[cell]) ? null : values[cell],
      probability: overall[cell],
      probabilityAtMode: atMode[cell],
    }));
}

/** Puts new data in the fit's order of items: by label, or by place for bare rows. An absent item is missing. */
function matchItems(input: ResponsesInput, items: readonly string[]): Responses {
  const given = toBinaryResponses(input);
  if (Array.isArray(input)) {
    if (given.items.length === items.length) return given;
    throw new ThetakitError(
      "invalid-data",
      `The new rows have ${given.items.length} cells, but the fit has ${items.length} items. Fill gaps with null.`,
    );
  }
  const unknown = given.items.filter((item) => !items.includes(item));
  if (unknown.length > 0) {
    throw new ThetakitError(
      "unknown-label",
      `The fit has no item ${quoteList(unknown)}. Remove or rename those columns.`,
    );
  }
  const places = items.map((item) => given.items.indexOf(item));
  const values = new Float64Array(given.people.length * items.length).map((_, cell) => {
    const place = places[cell % items.length];
    return place < 0 ? NaN : given.values[Math.floor(cell / items.length) * given.items.length + place];
  });
  return { people: given.people, items, values };
}

/** Class probabilities of new people, given the modal K. They do not change the clusters. */
export function scoreMixture(fit: MixtureFit, newData: ResponsesInput): MembershipRow[] {
  const { raw, modalComponents } = fit.details;
  const responses = matchItems(newData, fit.data.responses.items);
  const clusters = new Clusters(responses, priorOf(fit.options));
  const modal = collectDraws(new Replay(fit, raw), drawsAt(raw, modalComponents));
  const { permutations } = relabelByAllocations(modal, fit.data.truth).ecr;
  const sums = new Float64Array(responses.people.length * modalComponents);
  modal.forEach((drawn, place) => {
    const matched = permuteColumns(classProbabilities(clusters, drawn), permutations[place]);
    for (let cell = 0; cell < sums.length; cell++) sums[cell] += matched[cell];
  });
  return membershipRows(
    responses.people,
    sums.map((sum) => sum / modal.length),
  );
}
