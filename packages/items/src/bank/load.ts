// Checks a stored bank, and makes it ready to score.
import { describeValue, quoteList, ThetakitError } from "@thetakit/core";
import { generalizedPartialCredit, nominal, partialCredit } from "../families/divide-by-total.js";
import { graded, gradedProbit } from "../families/graded.js";
import { fivePl, fourPl, onePl, threePl, twoPl } from "../families/logistic.js";
import { poissonCounts } from "../families/poisson.js";
import { sequential } from "../families/sequential.js";
import type { ItemFamily } from "../family.js";
import { itemProbabilities } from "../item.js";
import { lengthOf } from "../parameters.js";
import { createReader } from "./answers.js";
import type { Bank, BankItem } from "./bank.js";
import { BANK_FORMAT, BANK_VERSION, type BankPopulation, type StoredBank, type StoredItem } from "./format.js";

export interface LoadOptions {
  /** Families of your own. Items name one by its `name`, or by `own:NAME` where a standard family has that name. */
  families?: readonly ItemFamily[];
}

/** What a field must be, in words and as a test. */
type Rule = [expects: string, accepts: (value: unknown) => boolean];

const isText = (value: unknown): boolean => typeof value === "string";
const isObject = (value: unknown): value is Record<string, unknown> =>
  typeof value === "object" && value !== null && !Array.isArray(value);
const isListOf = (value: unknown, accepts: Rule[1]): value is unknown[] => Array.isArray(value) && value.every(accepts);
const isAnswer = (value: unknown): boolean => isText(value) || Number.isFinite(value);

const TEXT: Rule = ["a text", isText];
const OBJECT: Rule = ["an object", isObject];
const NUMBER: Rule = ["a number", Number.isFinite];
const ANSWER_RULES: Record<string, Rule> = {
  words: ["an object of whole numbers", (value) => isObject(value) && Object.values(value).every(Number.isInteger)],
  missing: ["a list of answers", (value) => isListOf(value, isAnswer)],
};

function refuse(problem: string): never {
  throw new ThetakitError("invalid-file", problem);
}

/** The first `required` of the fields must be there. */
function checkFields(place: string, given: unknown, rules: Record<string, Rule>, required = Infinity): void {
  if (!isObject(given)) refuse(`${place} is ${describeValue(given)}. Give an object.`);
  const names = Object.keys(rules);
  for (const name in given) {
    if (!names.includes(name))
      refuse(`${place} has the unknown field "${name}". Choose one of ${quoteList(names, 15)}.`);
  }
  names.forEach((name, position) => {
    const [expects, accepts] = rules[name];
    const value = given[name];
    if (value === undefined ? position >= required : accepts(value)) return;
    refuse(`${place} has ${value === undefined ? "nothing" : describeValue(value)} as "${name}". Give ${expects}.`);
  });
}

function loadPopulation(place: string, population: BankPopulation): BankPopulation {
  const sd: Rule = ["a number above 0", (value) => Number.isFinite(value) && (value as number) > 0];
  checkFields(place, population, { mean: NUMBER, sd });
  return { ...population };
}

function loadItem(
  bank: StoredBank,
  stored: StoredItem,
  place: string,
  families: ItemFamily[],
): Omit<BankItem, "population"> {
  const names = families.map(({ name }) => name);
  const rules: Record<string, Rule> = {
    label: TEXT,
    family: [
      `one of ${quoteList(names, 15)}, or hand yours to loadBank in "families"`,
      (name) => names.includes(name as string),
    ],
    parameters: OBJECT,
    categories: ["a whole number from 2", (count) => Number.isInteger(count) && (count as number) > 1],
    lowestCode: ["a whole number", Number.isInteger],
    key: ["a list of answers", (key) => isListOf(key, isAnswer) && key.length > 0],
    reversed: ["true or false", (value) => value === Boolean(value)],
    scale: TEXT,
    content: TEXT,
    text: TEXT,
    ...ANSWER_RULES,
  };
  checkFields(place, stored, rules, 3);
  const { label, scale, content, text, parameters: given } = stored;
  const family = families[names.indexOf(stored.family)];
  const schema = Object.entries(family.parameters);
  const steps = given[schema.find(([, { length }]) => length === "steps")?.[0] ?? ""];
  const isCount = family.countLogProbabilities !== undefined;
  const categories = family.categories ?? stored.categories ?? Math.max(1, [steps].flat().length) + 1;
  if ((stored.categories ?? categories) !== categories || (stored.key && (categories > 2 || stored.lowestCode))) {
    refuse(`${place} has ${categories} categories. Check its "categories", "lowestCode" or "key".`);
  }
  const parameterRules = schema.map(([name, parameter]): [string, Rule] => {
    const length = lengthOf(parameter, categories);
    const isList = (value: unknown): boolean => isListOf(value, Number.isFinite) && value.length === length;
    return [name, parameter.length ? [`a list of ${length} numbers`, isList] : NUMBER];
  });
  checkFields(`${place}, in "parameters",`, given, Object.fromEntries(parameterRules));
  const parameters = Object.fromEntries(
    Object.entries(given).map(([name, value]) => [name, typeof value === "number" ? value : Float64Array.from(value)]),
  );
  const read = createReader(bank, stored, isCount ? 0 : categories);
  const item = { label, scale, content, text, family, categories, parameters, read, tables: [] };
  // Curves are judged, not signs, since a negative slope from another program is a valid item.
  const isShare = ([name, { constraint }]: (typeof schema)[number]): boolean =>
    constraint !== "unit" || [given[name]].flat().every((value) => value >= 0 && value <= 1);
  if (!schema.every(isShare) || !itemProbabilities(item, 0).every((chance) => chance >= 0)) {
    refuse(
      `${place} has no probabilities. Give thresholds in order, rates from 0 to 1, and "reversed" in place of a negative slope.`,
    );
  }
  return item;
}

function parse(text: string): unknown {
  try {
    return JSON.parse(text.trim());
  } catch (error) {
    return refuse(`The bank is not whole JSON (${(error as Error).message}). Give the whole text of its file.`);
  }
}

/** Checks a bank, given as the text of its file or as what that parses to. */
export function loadBank(source: unknown, { families = [] }: LoadOptions = {}): Bank {
  const parsed = typeof source === "string" ? parse(source) : source;
  if (!isObject(parsed) || parsed.format !== BANK_FORMAT) {
    refuse(`Found ${describeValue(parsed)}, and no item bank. Give text or an object with "format": "${BANK_FORMAT}".`);
  }
  const stored = parsed as unknown as StoredBank;
  if (stored.version > BANK_VERSION) {
    refuse(`The bank has version ${stored.version}. Update thetakit.`);
  }
  const rules: Record<string, Rule> = {
    format: TEXT,
    version: ["1", (version) => version === 1],
    items: ["a list of at least one item", (items) => Array.isArray(items) && items.length > 0],
    population: OBJECT,
    scales: OBJECT,
    file: OBJECT,
    notes: ["a list of texts", (notes) => isListOf(notes, isText)],
    ...ANSWER_RULES,
  };
  checkFields("The bank", stored, rules, 3);
  const known = [
    onePl,
    twoPl,
    threePl,
    fourPl,
    fivePl,
    graded,
    gradedProbit,
    partialCredit,
    generalizedPartialCredit,
    sequential,
    nominal,
    ...[false, true].flatMap((slopes) => [false, true].map((inflated) => poissonCounts({ slopes, inflated }))),
    ...families,
    ...families.map((family) => ({ ...family, name: `own:${family.name}` })),
  ] as ItemFamily[];
  const common = loadPopulation("The bank's population", stored.population ?? { mean: 0, sd: 1 });
  const items = new Map<string, BankItem>();
  const populations = new Map<string | undefined, BankPopulation>();
  stored.items.forEach((own, position) => {
    const place = `The bank's item ${describeValue((own as Partial<StoredItem> | null)?.label ?? position + 1)}`;
    const item = loadItem(stored, own, place, known);
    if (items.has(item.label)) refuse(`${place} is there twice. Leave one out.`);
    const population = populations.get(item.scale) ?? { ...common };
    populations.set(item.scale, population);
    items.set(item.label, { ...item, population });
  });
  for (const [scale, own] of Object.entries(stored.scales ?? {})) {
    const place = `The bank's scale "${scale}"`;
    Object.assign(populations.get(scale) ?? refuse(`${place} has no items. Leave it out.`), loadPopulation(place, own));
  }
  return { stored, items, populations };
}
