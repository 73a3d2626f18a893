import {
  checkCodes,
  findLabel,
  quoteList,
  readScale,
  refuseIdentical,
  type Responses,
  type ResponsesInput,
  selectResponses,
  ThetakitError,
  toResponses,
} from "@thetakit/core";
import type { Journal } from "@thetakit/mcmc";
import { countCategories, fromZero, type GgumData } from "./data.js";
import { checkPriors, hasOwnPriors, isSymmetric, MOST_CATEGORIES, refuseOption, type Settings } from "./options.js";

function refuseData(message: string): never {
  throw new ThetakitError("invalid-data", message);
}

/** One count per item. */
export function declaredCategories(given: number | readonly number[], items: number): Int32Array {
  const list = [given].flat();
  if (list.length === 1) return new Int32Array(items).fill(list[0]);
  if (list.length !== items) {
    refuseOption("categories", `has ${list.length} counts for ${items} items. Give one count, or one per item.`);
  }
  return Int32Array.from(list);
}

/** By item: how many categories reach from the lowest code to its highest answer. */
export function highestCategories({ items, values }: Responses, lowestCode: number): Int32Array {
  const categories = new Int32Array(items.length);
  values.forEach((code, cell) => {
    if (code - lowestCode >= categories[cell % items.length]) categories[cell % items.length] = code - lowestCode + 1;
  });
  return categories;
}

export function checkSharedScale({ responses: { items }, categories, shared }: GgumData): void {
  const odd = categories.findIndex((count) => count !== categories[0]);
  if (!shared || odd < 0) return;
  refuseData(
    `The GUM needs one scale for all items, but "${items[0]}" has ${categories[0]} categories and "${items[odd]}" has ${categories[odd]}. ` +
      `Fit the GGUM or, if they do share a scale, give one number as the option "categories".`,
  );
}

function checkVariety(data: GgumData, cure: string): void {
  const counts = countCategories(fromZero(data));
  const flat = data.responses.items.filter((_, item) => counts[item].filter((count) => count > 0).length < 2);
  if (flat.length === counts.length) refuseIdentical(data.responses);
  if (flat.length > 0) refuseData(`Fewer than two different answers were given to ${quoteList(flat)}. ${cure}`);
}

/** Where categories went unused, in words, or nothing. The GUM's shared thresholds need only one item to use each. */
function describeUnused(data: GgumData): string | undefined {
  const counts = countCategories(fromZero(data));
  const unused = (row: number[]): string =>
    quoteList(row.flatMap((count, category) => (count > 0 ? [] : category + data.lowestCode)));
  const pooled = counts[0].map((_, category) => counts.reduce((sum, row) => sum + row[category], 0));
  const found = (data.shared ? [pooled] : counts).flatMap((row, item) =>
    row.includes(0) ? `${unused(row)} to ${data.shared ? "any item" : `"${data.responses.items[item]}"`}` : [],
  );
  if (found.length === 0) return undefined;
  return `answered ${found.slice(0, 5).join("; ")}${found.length > 5 ? `; and likewise for ${found.length - 5} more items` : ""}`;
}

export const NO_ANSWERS = "no answers";
export const NO_AGREEMENT = "agrees with no item";

/** Why maximum likelihood may leave out a row: it is empty, or has no answer in the upper half of a scale. */
export function flawOfRow(row: Float64Array, categories: ArrayLike<number>): string | undefined {
  if (row.every(Number.isNaN)) return NO_ANSWERS;
  return row.some((value, item) => value >= Math.floor(categories[item] / 2)) ? undefined : NO_AGREEMENT;
}

function dropRows(data: GgumData, { keepDisagreeing }: Settings, journal: Journal): GgumData {
  const { responses, categories } = data;
  const { values } = fromZero(data).responses;
  const width = categories.length;
  const flaws = responses.people.map((_, person) =>
    flawOfRow(values.subarray(person * width, (person + 1) * width), categories),
  );
  const reasons = keepDisagreeing ? [NO_ANSWERS] : [NO_ANSWERS, NO_AGREEMENT];
  for (const reason of reasons) {
    const labels = responses.people.filter((_, person) => flaws[person] === reason);
    const cure = reason === NO_AGREEMENT ? ` (the option "keepDisagreeing" keeps them)` : "";
    if (labels.length > 0) journal.drop({ unit: "person", reason: reason + cure, labels });
  }
  const people = [...flaws.keys()].filter((person) => !reasons.includes(flaws[person] ?? ""));
  if (people.length === 0) {
    refuseData(
      `No one is left once those who agree with no item are dropped. Check the coding, or set "keepDisagreeing".`,
    );
  }
  if (people.length === flaws.length) return data;
  return { ...data, responses: selectResponses(responses, { people }), allResponses: responses };
}

function prepareForMaximum(whole: GgumData, options: Settings, journal: Journal): GgumData {
  const data = dropRows(whole, options, journal);
  checkVariety(data, "Maximum likelihood cannot place such an item: remove it.");
  const unused = describeUnused(data);
  if (unused) {
    refuseData(
      `No one in the fit ${unused}, so a threshold has no finite estimate. Merge the category with a neighbour, or use the method "mcmc".`,
    );
  }
  if (hasOwnPriors(options))
    journal.warn("unused-option", `Method "mml" uses no priors, so those given had no effect.`);
  return data;
}

function checkPositive({ responses, allResponses = responses }: GgumData, options: Settings, method: string): void {
  if (options.positive === undefined) return;
  if (!options.orient) refuseOption("positive", `sets the sign, but "orient" is false. Leave out one of the two.`);
  if (method === "mcmc" && !isSymmetric(options)) {
    refuseOption(
      "positive",
      "needs priors of positions and locations that are symmetric about 0, as others set the sign themselves. Leave it out.",
    );
  }
  positivePerson({ responses, allResponses }, options.positive);
}

/** The row among the people fitted. An index counts the rows of the input. */
export function positivePerson(
  { responses, allResponses = responses }: Pick<GgumData, "responses" | "allResponses">,
  positive: string | number,
): number {
  const kept = new Set(responses.people);
  const label = allResponses.people[findLabel(allResponses.people, positive, "positive")];
  return findLabel(
    responses.people,
    label,
    "positive",
    allResponses.people.filter((other) => !kept.has(other)),
  );
}

export function prepare(
  input: ResponsesInput,
  options: Settings,
  journal: Journal,
  method: string,
  shared: boolean,
): GgumData {
  checkPriors(options);
  const responses = toResponses(input, { missingCode: options.missingCode });
  const declared =
    options.categories === undefined ? undefined : declaredCategories(options.categories, responses.items.length);
  const longest = declared?.reduce((most, count) => Math.max(most, count));
  const { scale, note } = readScale(
    responses,
    { lowestCode: options.lowestCode, categories: longest },
    MOST_CATEGORIES,
  );
  if (note) journal.note(note);
  const { lowestCode } = scale;
  let data: GgumData = {
    responses,
    categories: declared ?? highestCategories(responses, lowestCode),
    lowestCode,
    shared,
  };
  checkCodes(responses, data);
  if (!declared && method === "mcmc") checkVariety(data, `Remove such items, or give the option "categories".`);
  checkSharedScale(data);
  if (method === "mml") data = prepareForMaximum(data, options, journal);
  else {
    const unused = describeUnused(data);
    if (unused)
      journal.warn(
        "unused-category",
        `No one ${unused}. The thresholds concerned rest on their prior. Check the coding.`,
      );
  }
  checkPositive(data, options, method);
  return data;
}
