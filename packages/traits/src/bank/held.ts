// Items that keep a bank's parameters, codes, key and direction while a fit calibrates the rest.
import {
  markAnswers,
  quoteList,
  quoteOptions,
  rangesOf,
  relabelAnswers,
  type SparseResponses,
  type StoredKey,
  ThetakitError,
} from "@thetakit/core";
import {
  type BankItem,
  type Item,
  type ItemFamily,
  lengthOf,
  loadBank,
  type StoredBank,
  type StoredItem,
} from "@thetakit/items";
import type { Journal } from "@thetakit/mcmc";
import type { TraitData } from "../data.js";
import { isForCounts } from "../options.js";
import { type Population, traitOfItem } from "../population/data.js";
import { sharesScale } from "../prepare/families.js";
import { haveSameCurves, isSameKey, lowestCodeOf } from "./stored.js";

/** The priors, the starts and the grid all take the trait to lie near 0. */
const FARTHEST_MEAN = 5;

export interface HeldItem extends BankItem {
  /** Its column in the data. */
  place: number;
  stored: StoredItem;
  /** Whether it, or its bank, gives words a code. */
  hasWords: boolean;
}

const refuse = (message: string): ThetakitError => new ThetakitError("invalid-option", `fixItems: ${message}`);

/** The items of the data that the bank has. */
export function findHeld(
  source: StoredBank,
  families: readonly ItemFamily[],
  items: readonly string[],
  journal: Journal,
): HeldItem[] {
  const bank = loadBank(source, { families });
  const { stored } = bank;
  const held = [...bank.items.values()]
    .map((item, index) => ({
      ...item,
      place: items.indexOf(item.label),
      stored: stored.items[index],
      hasWords: (stored.items[index].words ?? stored.words) !== undefined,
    }))
    .filter(({ place }) => place >= 0);
  if (held.length === 0) {
    throw refuse(
      `The data have none of the bank's items, such as ${quoteList([...bank.items.keys()], 3)}. Label the items that they share alike.`,
    );
  }
  const far = held.find(({ population }) => Math.abs(population.mean) > FARTHEST_MEAN);
  if (far) throw refuse(`The bank's population has the mean ${far.population.mean}. Link it to a scale near 0 first.`);
  const absent = bank.items.size - held.length;
  journal.note(
    `Held ${held.length} of ${items.length} items at the bank's parameters: ${quoteList(held.map(({ label }) => label))}.` +
      `${absent > 0 ? ` The data lack its other ${absent}.` : ""} They set the scale, so the mean and SD of abilities are estimated.`,
  );
  return held;
}

/** A held item's parameters describe one right answer, and would be nonsense for another. */
function checkKeys(given: StoredKey, held: readonly HeldItem[]): void {
  const clash = held.find(
    ({ label, stored }) => stored.key && Object.hasOwn(given, label) && !isSameKey(given[label], stored.key),
  );
  if (!clash) return;
  throw refuse(
    `The key gives ${quoteList(given[clash.label])} for "${clash.label}", but the bank has ${quoteList(clash.stored.key ?? [])}. Correct the option "key", or put "-" there for the bank's. If the item was changed, label it anew.`,
  );
}

/** Marks the held items that the bank has a key for, and gives their choices the bank's codes. */
export function recodeHeld(
  given: { responses: SparseResponses; key?: StoredKey },
  held: readonly HeldItem[],
  journal: Journal,
): { responses: SparseResponses; key?: StoredKey } {
  checkKeys(given.key ?? {}, held);
  const choices = held.flatMap(({ label, stored: { words } }) => {
    const listed = Object.entries(words ?? {}).sort(([, one], [, other]) => one - other);
    return words ? [[label, listed.map(([word]) => word)] as const] : [];
  });
  const responses = choices.length > 0 ? relabelAnswers(given.responses, Object.fromEntries(choices)) : given.responses;
  const { lowest, highest } = rangesOf(responses);
  const keyed = held.filter(({ label, stored }) => stored.key && !Object.hasOwn(given.key ?? {}, label));
  if (keyed.length === 0) return { ...given, responses };
  const isMarked = ({ place }: HeldItem): boolean => lowest[place] >= 0 && highest[place] <= 1;
  const isBinaryKey = ({ stored }: HeldItem): boolean =>
    stored.key?.every((answer) => answer === 0 || answer === 1) === true;
  if (keyed.every(isMarked) && !keyed.every(isBinaryKey)) {
    journal.note(
      "The held items have only 0 and 1, so they were taken as marked already, and the bank's key was not used.",
    );
    return { ...given, responses };
  }
  const marked = markAnswers(
    responses,
    Object.fromEntries(keyed.map(({ label, stored }) => [label, stored.key ?? []])),
  );
  journal.note(`Marked ${quoteList(Object.keys(marked.key))} against the bank's key.`);
  return { responses: { ...marked.responses, notes: responses.notes }, key: { ...given.key, ...marked.key } };
}

/** Ordered words must have the places that they had in the bank. */
function checkWordOrder({ reading }: SparseResponses, item: HeldItem, lowestCode: number): void {
  const { reversed, key } = item.stored;
  if (!item.hasWords || key || reading?.codes) return;
  reading?.answers?.forEach((word, place) => {
    const category = place + 1 - lowestCode;
    if (category >= item.categories || item.read(word) === (reversed ? item.categories - 1 - category : category))
      return;
    throw refuse(
      `"${word}" was read as answer ${place + 1}, but has another place in the bank. List the bank's words in the option "answers".`,
    );
  });
}

/** Gives the held items the bank's codes, in place. Two categories are a wrong and a right one under any codes. */
export function holdScales(
  observed: SparseResponses,
  { lowestCodes, categories }: Pick<TraitData, "lowestCodes" | "categories">,
  families: readonly ItemFamily[],
  held: readonly HeldItem[],
): void {
  const { lowest, highest } = rangesOf(observed);
  for (const item of held) {
    const { label, place } = item;
    if (isForCounts(families[place]) || families[place].categories === 2) continue;
    const lowestCode = item.stored.key ? 0 : lowestCodeOf(item.stored, item.categories);
    const codes = `The bank codes "${label}" from ${lowestCode} to ${lowestCode + item.categories - 1}`;
    if (lowest[place] < lowestCode || highest[place] >= lowestCode + item.categories)
      throw refuse(
        `${codes}, but the data from ${lowest[place]} to ${highest[place]}. Code them alike, or set "missingCode".`,
      );
    const isPooled = sharesScale(families[place]) || families[place].categories !== undefined;
    if (isPooled && (lowestCodes[place] !== lowestCode || categories[place] !== item.categories))
      throw refuse(
        `${codes}, and all items share one scale. Use ${quoteOptions({ lowestCode, categories: item.categories })}.`,
      );
    checkWordOrder(observed, item, lowestCode);
    lowestCodes[place] = lowestCode;
    categories[place] = item.categories;
  }
}

/** The parameters with which `family` has an item's curves: a Rasch item is also a 2PL one, and that a 3PL one. */
function express(item: Item, family: ItemFamily): Record<string, number[]> | undefined {
  const own = Object.fromEntries(
    Object.entries(item.parameters).map(([name, value]) => [name, typeof value === "number" ? [value] : [...value]]),
  );
  const { discrimination = [1], difficulty = [] } = own as Partial<typeof own>;
  const centre = difficulty.reduce((sum, step) => sum + step, 0) / difficulty.length;
  const known: Partial<typeof own> = {
    discrimination,
    guessing: [0],
    ceiling: [1],
    asymmetry: [1],
    inflation: [0],
    easiness: [-discrimination[0] * centre],
    threshold: difficulty.map((step) => step - centre),
    ...own,
  };
  const values: typeof own = {};
  const parameters: Item["parameters"] = {};
  for (const [name, parameter] of Object.entries(family.parameters)) {
    const found = name === "difficulty" && parameter.length === undefined ? [centre] : known[name];
    if (found?.length !== lengthOf(parameter, item.categories)) return undefined;
    values[name] = found;
    parameters[name] = parameter.length === undefined ? found[0] : Float64Array.from(found);
  }
  const isAlike =
    (family.categories ?? item.categories) === item.categories && haveSameCurves(item, { ...item, family, parameters });
  return isAlike ? values : undefined;
}

/** What a fit keeps of the held items. */
export function holdParameters(
  held: readonly HeldItem[],
  families: readonly ItemFamily[],
  population: Population,
): Population["held"] {
  const firsts = new Map<string, { item: HeldItem; values: Record<string, number[]> }>();
  const entries = held.map((item) => {
    const { label, place, scale } = item;
    const [family, trait] = [families[place], traitOfItem(population, place)];
    const values = express(item, family);
    if (!values) {
      throw refuse(
        `The bank has "${label}" as a "${item.family.name}" item, whose curves "${family.name}" cannot have. Fit the bank's model or "irt", or link two banks instead.`,
      );
    }
    if (population.differing?.includes(label)) throw refuse(`"${label}" is held, so leave it out of "differ".`);
    const other = held.find((one) => traitOfItem(population, one.place) === trait && one.scale !== scale);
    if (other)
      throw refuse(
        `The bank has "${label}" and "${other.label}" on different scales. Part them with the option "scales".`,
      );
    const first = firsts.get(`${trait} ${family.name}`) ?? { item, values };
    firsts.set(`${trait} ${family.name}`, first);
    for (const [name, { shared }] of Object.entries(family.parameters)) {
      if (!shared || values[name].every((value, index) => Math.abs(value - first.values[name][index]) < 1e-6)) continue;
      throw refuse(
        `All items share "${name}", but in the bank "${first.item.label}" and "${label}" differ in it. Fit the bank's model.`,
      );
    }
    return [label, values] as const;
  });
  return Object.fromEntries(entries);
}
