// Decides whether two fits hold the same answers, perhaps in other codes.
import { quoteList, ThetakitError } from "@thetakit/core";

/** One fit's answers in the cells that the fits share, in one order for all fits. */
export interface SharedAnswers {
  name: string;
  answers: Float64Array;
  /** Whether its likelihood is a density. */
  isContinuous: boolean;
}

export interface SharedCells {
  items: readonly string[];
  /** The item of each shared cell. */
  columns: Int32Array;
  describe(place: number): string;
}

/** A code in one fit, with the code that the other has for it on the same item. */
interface Link {
  from: number;
  to: number;
  /** The first of the cells that have the two. */
  place: number;
  cells: number;
}

/** Each item's links by their `from`, or else the first two cells that show there to be no one-to-one map. */
function linkCodes(
  { items, columns }: SharedCells,
  first: Float64Array,
  second: Float64Array,
): { links: Link[][]; clash?: [number, number] } {
  const [forward, backward] = [0, 1].map(() => items.map(() => new Map<number, Link>()));
  for (let place = 0; place < columns.length; place++) {
    const [item, from, to] = [columns[place], first[place], second[place]];
    const link = forward[item].get(from) ?? backward[item].get(to) ?? { from, to, place, cells: 0 };
    if (link.from !== from || link.to !== to) return { links: [], clash: [link.place, place] };
    if (link.cells++ > 0) continue;
    forward[item].set(from, link);
    backward[item].set(to, link);
  }
  return { links: forward.map((links) => [...links.values()].sort((one, other) => one.from - other.from)) };
}

/**
 * Any two lists of distinct values map one to one, so a change in a single cell counts as recoding only if some item
 * shows the same change twice, or if it is part of a shift or reversal of an item in which some answer recurs.
 */
function findUnsupported(links: readonly Link[][]): Link | undefined {
  const nameOf = ({ from, to }: Link): string => `${from} ${to}`;
  const recurring = new Set(links.flatMap((own) => own.filter(({ cells }) => cells > 1).map(nameOf)));
  const isRegular = (own: readonly Link[]): boolean =>
    own.some(({ cells }) => cells > 1) &&
    [1, -1].some((sign) => own.every(({ from, to }) => to - own[0].to === sign * (from - own[0].from)));
  return links
    .flatMap((own) => (isRegular(own) ? [] : own))
    .find((link) => link.from !== link.to && !recurring.has(nameOf(link)));
}

function isRising(links: readonly Link[]): boolean {
  return links.every(({ to }, place) => place === 0 || to > links[place - 1].to);
}

function describeRecoding(items: readonly string[], links: readonly Link[][], names: readonly string[]): string {
  const recoded = [...links.keys()].filter((item) => links[item].some(({ from, to }) => from !== to));
  const reordered = items.filter((_, item) => !isRising(links[item]));
  const [from, to] = (["from", "to"] as const).map((side) => quoteList(links[recoded[0]].map((link) => link[side])));
  const order = reordered.length > 0 ? ` The order of the codes differs on ${quoteList(reordered)}.` : "";
  return `"${names[0]}" and "${names[1]}" code ${recoded.length} of ${items.length} items differently: on "${items[recoded[0]]}", ${from} became ${to}.${order} The codes map one to one, so the probabilities of the answers can be compared.`;
}

/** Refuses fits whose likelihoods are not of the same thing. Returns a note if they differ in their codes. */
export function matchCodes(cells: SharedCells, first: SharedAnswers, second: SharedAnswers): string[] {
  if (
    first.isContinuous !== second.isContinuous &&
    [first, second].every((fit) => fit.answers.every(Number.isInteger))
  ) {
    const [density, other] = first.isContinuous ? [first, second] : [second, first];
    throw new ThetakitError(
      "invalid-data",
      `"${density.name}" takes the responses as continuous and "${other.name}" as discrete, and a density cannot be compared with a probability. Fit both with the same kind of response. A model of your own that gives densities says so by defining "continuous".`,
    );
  }
  const differs = (place: number): boolean => first.answers[place] !== second.answers[place];
  const changed = first.answers.reduce((sum, _, place) => sum + Number(differs(place)), 0);
  if (changed === 0) return [];
  const describe = (place: number): string =>
    `${cells.describe(place)} is ${first.answers[place]} in "${first.name}" but ${second.answers[place]} in "${second.name}"`;
  const refuse = (place: number, reason: string): never => {
    throw new ThetakitError(
      "invalid-data",
      `The fits have different values in ${changed} of ${cells.columns.length} cells: ${describe(place)}. ${reason} Fit the same data with the same coding.`,
    );
  };
  if (first.isContinuous || second.isContinuous) {
    const place = first.answers.findIndex((_, at) => differs(at));
    refuse(place, "The density of a continuous response changes with its scale.");
  }
  const { links, clash } = linkCodes(cells, first.answers, second.answers);
  if (clash) {
    const [place, other] = differs(clash[1]) ? clash.toReversed() : clash;
    const witness = `${cells.describe(other)} is ${first.answers[other]} and ${second.answers[other]}`;
    refuse(place, `Yet ${witness}, so the data differ or categories were merged.`);
  }
  const lone = findUnsupported(links);
  if (lone) refuse(lone.place, "No other answer to that item shows this to be a mere change of codes.");
  return [describeRecoding(cells.items, links, [first.name, second.name])];
}

/** For fits that `matchCodes` accepts: whether every item's answers are in the same order in both. */
export function keepsOrder(cells: SharedCells, first: SharedAnswers, second: SharedAnswers): boolean {
  return linkCodes(cells, first.answers, second.answers).links.every(isRising);
}
