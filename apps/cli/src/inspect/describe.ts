// What an inspected file holds: its columns, its scale, its gaps, and the models that suit it.
import { type ColumnReading, countObserved, isRollcall, quoteList, type SparseResponses } from "@thetakit/core";
import type { Inspection } from "./read.js";

/** More levels than these are no rating scale. */
const MOST_LEVELS = 11;
/** Words for a vote, as against those for a test's or a survey's yes and no. */
const VOTE_NOTE = /"(yea|nay|aye|for|against|abst\w+)"(, "[^"]*")* as /i;

const AS_VOTES = ". If these are codes of votes, fit ideal with --yea and --nay";

export interface ItemScale {
  lowest: number;
  highest: number;
  isWhole: boolean;
  answers: number;
}

export function scalesOf({ items, columns, answers }: SparseResponses): ItemScale[] {
  const scales = items.map(() => ({ lowest: Infinity, highest: -Infinity, isWhole: true, answers: 0 }));
  answers.forEach((answer, cell) => {
    const scale = scales[columns[cell]];
    scale.lowest = Math.min(scale.lowest, answer);
    scale.highest = Math.max(scale.highest, answer);
    scale.isWhole &&= Number.isInteger(answer);
    scale.answers++;
  });
  return scales;
}

export interface ScaleFinding {
  kind: "votes" | "binary" | "ratings" | "mixed" | "choices" | "continuous";
  description: string;
  /** Each with its flags, and what it is for. */
  models: [model: string, use: string][];
}

const BINARY_MODELS: ScaleFinding["models"] = [
  ["2pl", "a test, or any scale on which a yes means more"],
  ["ideal", "votes, on which a yes may lean either way"],
  ["mixture", "classes of people, in place of a scale"],
];

export function findScale({ read, isTest, observed }: Inspection, scales: readonly ItemScale[]): ScaleFinding {
  if (observed.answerLabels) {
    const words = quoteList([...new Set(Object.values(observed.answerLabels).flat())], 12);
    return {
      kind: "choices",
      description: `choices among ${words}. With the right answers in --key, fit 2pl; with the words in order in --answers, fit grm`,
      models: [["nominal", "choices in no order"]],
    };
  }
  const answered = scales.filter(({ answers }) => answers > 0);
  const lowest = answered.reduce((least, scale) => Math.min(least, scale.lowest), Infinity);
  const highest = answered.reduce((most, scale) => Math.max(most, scale.highest), -Infinity);
  if (isRollcall(read)) {
    const { yea, nay } = read.codes;
    const description = `${quoteList(yea)} for yes and ${quoteList(nay)} for no`;
    if (isTest)
      return { kind: "binary", description: `${description}${AS_VOTES}`, models: [BINARY_MODELS[0], BINARY_MODELS[2]] };
    const areVotes = nay.includes(6) || read.items.length > read.people.length || VOTE_NOTE.test(String(read.notes));
    if (!areVotes) return { kind: "binary", description, models: BINARY_MODELS };
    const models: ScaleFinding["models"] = [
      ["ideal", "ideal points"],
      ["pum", "ideal points, where both ends may vote against the middle"],
    ];
    return { kind: "votes", description, models };
  }
  const range = `${lowest} to ${highest}`;
  if (answered.some(({ isWhole }) => !isWhole) || highest - lowest >= MOST_LEVELS) {
    const areCounts = lowest >= 0 && answered.every(({ isWhole }) => isWhole);
    const counts: ScaleFinding["models"] = areCounts ? [["rpcm", "counts"]] : [];
    const models: ScaleFinding["models"] = [
      ["lsirm --response continuous", "measurements, such as sliders"],
      ...counts,
    ];
    return { kind: "continuous", description: `numbers from ${range}`, models };
  }
  const mayBeVotes = read.reading?.layout === "long" || highest <= 3 || read.items.length > read.people.length;
  const hint = mayBeVotes ? AS_VOTES : "";
  const start = lowest === 0 || lowest === 1 ? "" : ` --lowest-code ${lowest}`;
  if (answered.some((scale) => 2 * (scale.highest - scale.lowest) <= highest - lowest)) {
    const models: ScaleFinding["models"] = [
      [`gpcm${start}`, "items with levels of their own"],
      [`pcm${start}`, "the same, with one slope for all"],
    ];
    return {
      kind: "mixed",
      description: `whole numbers from ${range}, with fewer levels in some items${hint}`,
      models,
    };
  }
  const models: ScaleFinding["models"] = [
    [`grm${start}`, "ratings that rise with one trait"],
    [`rsm${start}`, "the same, with one slope and one set of steps"],
    [`ggum${start}`, "statements with which people may disagree from either side"],
  ];
  return { kind: "ratings", description: `whole numbers from ${range}${hint}`, models };
}

/** Every column of the file, the items among them. */
export function listColumns({ read, observed }: Inspection, scales: readonly ItemScale[]): ColumnReading[] {
  const { layout, columns = [] } = read.reading ?? {};
  if (layout !== undefined && layout !== "wide") return [...columns];
  const listed = new Set(columns.map(({ name }) => name));
  const items = observed.items.flatMap((name, item): ColumnReading | [] => {
    const { lowest, highest, answers } = scales[item];
    const words = observed.answerLabels && Object.hasOwn(observed.answerLabels, name) && observed.answerLabels[name];
    let reason = isRollcall(read) ? "holds yes and no" : `runs from ${lowest} to ${highest}`;
    if (words) reason = `holds ${quoteList(words)}`;
    return listed.has(name)
      ? []
      : { name, role: "item", reason: answers > 0 ? reason : "has no answers, but stands among the items" };
  });
  return [
    ...columns.filter(({ role }) => role === "label"),
    ...items,
    ...columns.filter(({ role }) => role !== "label"),
  ];
}

export interface Gaps {
  cells: number;
  missing: number;
  peopleWithoutAnswers: number;
  /** The item with the most missing cells, if any has some. */
  emptiestItem?: { item: string; missing: number };
}

export function findMissing(observed: SparseResponses): Gaps {
  const { people, items } = observed;
  const { byPerson, byItem, total } = countObserved(observed);
  const fewest = byItem.reduce((least, count) => Math.min(least, count));
  return {
    cells: people.length * items.length,
    missing: people.length * items.length - total,
    peopleWithoutAnswers: byPerson.filter((count) => count === 0).length,
    ...(fewest < people.length && {
      emptiestItem: { item: items[byItem.indexOf(fewest)], missing: people.length - fewest },
    }),
  };
}
