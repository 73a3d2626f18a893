// A bank from another program's table of parameters, one row per item.
import {
  type Cell,
  type GivenOptions,
  option,
  parseOptions,
  quoteList,
  quoteOptions,
  type TableInput,
  ThetakitError,
  toTable,
} from "@thetakit/core";
import { loadBank, type StoredBank, type StoredItem } from "@thetakit/items";
import { describeGroups } from "../prepare/families.js";
import { createBank } from "./stored.js";

const RATED = ["grm", "gpcm", "sequential"] as const;

export const bankTableOptions = {
  family: option.choice(
    `The family of items with the columns b1, b2, ... or d1, d2, ... For a mix, add a column "family".`,
    RATED,
  ),
  scaling: option.number("The constant D that the slopes still need, such as 1.7 or 1.702. mirt's need none.", {
    above: 0,
    default: 1,
  }),
  lowestCode: option.integer("The code of the lowest answer. Default: 0 for two categories, and else 1."),
  abilityMean: option.number("The mean of the population.", { default: 0 }),
  abilitySd: option.number("The SD of the population.", { above: 0, default: 1 }),
};

/** What other programs call the columns, in lower case and without punctuation. */
const SYNONYMS: [RegExp, string][] = [
  [/^(|x|column1|unnamed0|items?|item(id|name|label)|id|name|label|rownames?)$/, "label"],
  [/^(model|itemtype)$/, "family"],
  [/^(discrimination|slope|dscrmn|apar)$/, "a"],
  [/^(?:difficulty|threshold|dffclt|bpar)(\d*)$/, "b$1"],
  [/^(guess(ing)?|gussng|cpar)$/, "c"],
  [/^(ceiling|upper)$/, "u"],
];
const TEXTS = ["label", "family", "scale", "content"];
const NUMBERS = /^([abcd]\d*|ak\d+|g|u)$/;
const FAMILY_NAMES = new Map(Object.entries({ graded: "grm", pcm: "gpcm", rasch: "gpcm" }));

/** The cells of one item that are not blank, by their usual names. */
interface Row {
  texts: Partial<Record<string, string>>;
  numbers: Map<string, number>;
}

type Curves = Pick<StoredItem, "family" | "parameters">;

const refuse = (message: string): ThetakitError => new ThetakitError("invalid-data", message);
const isBlank = (cell: Cell): boolean => cell === null || cell === "" || Number.isNaN(cell);

function usualName(name: string): string {
  const folded = name.toLowerCase().replace(/[^\p{L}\p{N}]/gu, "");
  const synonym = SYNONYMS.find(([pattern]) => pattern.test(folded));
  return synonym ? folded.replace(...synonym) : folded;
}

function readRows(input: TableInput, notes: string[]): Row[] {
  const columns = toTable(input).columns.map((column) => ({
    ...column,
    role: usualName(column.name),
    cells: Array.from<Cell>(column.values),
  }));
  const isKnown = (role: string): boolean => TEXTS.includes(role) || NUMBERS.test(role);
  const hasText = (cells: Cell[]): boolean => cells.some((cell) => typeof cell === "string" && cell !== "");
  const first = columns.at(0);
  if (first && !columns.some(({ role }) => role === "label") && !isKnown(first.role) && hasText(first.cells))
    first.role = "label";
  const unknown = columns.filter(({ role, cells }) => !isKnown(role) && !cells.every(isBlank));
  // A parameter that was passed over would change every score.
  const strange = unknown
    .filter(({ name, cells }) => !hasText(cells) && !/(^|[^a-z])(se|sd)($|[^a-z])/i.test(name))
    .map(({ name }) => name);
  if (strange.length > 0) {
    throw refuse(
      `The columns ${quoteList(strange)} are no known parameters. Name them a, b, c, u or b1, b2, ..., or as mirt does. If they are none, leave them out with ${quoteOptions({ omit: strange.slice(0, 20) })}.`,
    );
  }
  if (unknown.length > 0)
    notes.push(
      `The columns ${quoteList(
        unknown.map(({ name }) => name),
        20,
      )} were not used.`,
    );
  const used = columns.filter(({ role, cells }) => isKnown(role) && !cells.every(isBlank));
  const twice = used.filter(({ role }) => used.filter((other) => other.role === role).length > 1);
  if (twice.length > 0)
    throw refuse(`The columns ${quoteList(twice.map(({ name }) => name))} mean the same. Keep one.`);
  if (used.length === 0) throw refuse("The table has no items. Give a row for each, under names such as item, a, b.");
  if (!used.some(({ role }) => role === "label"))
    throw refuse(`The table has no labels. Add a column "item" with those of the answers' columns.`);
  return used[0].cells.map((_, place) => {
    const row: Row = { texts: {}, numbers: new Map() };
    for (const { name, role, cells } of used) {
      const cell = cells[place];
      if (isBlank(cell)) continue;
      if (TEXTS.includes(role)) row.texts[role] = String(cell);
      else if (Number.isFinite(Number(cell))) row.numbers.set(role, Number(cell));
      else
        throw refuse(
          `Row ${place + 1} has "${String(cell)}" in the column "${name}". Give a number, or leave it empty.`,
        );
    }
    if (row.texts.label === undefined) throw refuse(`Row ${place + 1} has no label. Give it one, or remove the row.`);
    return row;
  });
}

function binaryCurves(discrimination: number, difficulty: number, guessing = 0, ceiling = 1): Curves {
  if (ceiling !== 1) return { family: "4pl", parameters: { discrimination, difficulty, guessing, ceiling } };
  if (guessing !== 0) return { family: "3pl", parameters: { discrimination, difficulty, guessing } };
  return { family: "2pl", parameters: { discrimination, difficulty } };
}

/** The curves that a row's columns imply, and its form in words. It takes from the row the numbers that it uses. */
function readCurves({ texts, numbers }: Row, scaling: number, chosen: string | undefined): [Curves, string] {
  const take = (name: string): number | undefined => {
    const value = numbers.get(name);
    numbers.delete(name);
    return value;
  };
  const series = (stem: string, from: number): number[] => {
    const values: number[] = [];
    for (let value; (value = take(`${stem}${from + values.length}`)) !== undefined;) values.push(value);
    return values;
  };
  const fromFirst = (values: number[]): number[] => values.slice(1).map((value) => scaling * (value - values[0]));
  const nominal = (slopes: number[], intercepts: number[]): [Curves, string] => [
    { family: "nominal", parameters: { discrimination: fromFirst(slopes), intercept: fromFirst(intercepts) } },
    "a slope and an intercept for each category",
  ];
  if (numbers.has("c2")) return nominal(series("a", 1), series("c", 1));

  const slope = take("a") ?? take("a1") ?? 1;
  const discrimination = scaling * slope;
  const rated = (family: string, difficulty: number[]): Curves => ({
    family,
    parameters: { discrimination, difficulty },
  });
  const named = texts.family?.toLowerCase() ?? chosen;
  const family = RATED.find((name) => name === (FAMILY_NAMES.get(named ?? "") ?? named));
  if (numbers.has("b") || (numbers.has("b1") && !numbers.has("b2"))) {
    const difficulty = take("b") ?? take("b1") ?? NaN;
    return [binaryCurves(discrimination, difficulty, take("c") ?? take("g"), take("u") ?? take("d")), "a (θ - b)"];
  }
  if (numbers.has("d"))
    return [binaryCurves(discrimination, -(take("d") ?? NaN) / slope, take("g") ?? take("c"), take("u")), "a θ + d"];
  if (numbers.has("d0")) {
    const [scores, intercepts] = [series("ak", 0), series("d", 0)];
    if (scores.some((score, category) => score !== category))
      return nominal(
        scores.map((score) => slope * score),
        intercepts,
      );
    return [
      rated(
        "gpcm",
        intercepts.slice(1).map((intercept, step) => (intercepts[step] - intercept) / slope),
      ),
      "k a θ + dk",
    ];
  }
  if (numbers.has("d1") && family !== "gpcm")
    return [
      rated(
        family ?? "grm",
        series("d", 1).map((intercept) => -intercept / slope),
      ),
      "a θ + dk",
    ];
  if (!numbers.has("b1"))
    throw refuse(`"${texts.label ?? ""}" has no difficulty. Give it in a column b, or b1, b2, ...`);
  if (family) return [rated(family, series("b", 1)), "a (θ - bk)"];
  throw refuse(
    `The steps of "${texts.label ?? ""}" could be graded or partial credit ones. Say which: ${quoteOptions({ family: "grm" })} or ${quoteOptions({ family: "gpcm" })}, or in a column "family".`,
  );
}

/** Where every slope is 1, the items are Rasch items, to which more can be added by a model of fixed slopes. */
function asRasch(items: StoredItem[]): StoredItem[] {
  if (!items.every(({ family, parameters }) => ["2pl", "gpcm"].includes(family) && parameters.discrimination === 1))
    return items;
  return items.map((item) => ({
    ...item,
    family: item.family === "2pl" ? "1pl" : "pcm",
    parameters: { difficulty: item.parameters.difficulty },
  }));
}

/**
 * Reads the columns `a`, `b`, `c` or `b1`, `b2`, ... of most programs, and mirt's `coef(fit, simplify = TRUE)$items`
 * with or without `IRTpars`. The bank's `notes` say what was assumed.
 */
export function bankFromTable(table: TableInput, options?: GivenOptions<typeof bankTableOptions>): StoredBank {
  const { family, scaling, lowestCode, abilityMean: mean, abilitySd: sd } = parseOptions(bankTableOptions, options);
  const notes: string[] = [];
  const forms: string[] = [];
  const rows = readRows(table, notes);
  const flat = rows.filter(({ numbers }) => !numbers.has("a") && !numbers.has("a1"));
  if (flat.length > 0 && flat.length < rows.length)
    throw refuse(`"${flat[0].texts.label ?? ""}" has no slope, as other items do. Give it one, such as 1.`);
  const read = rows.map((row): StoredItem => {
    const { label = "", scale, content } = row.texts;
    if (row.numbers.has("c") && row.numbers.has("b2")) {
      throw refuse(
        `"${label}" has steps and a "c", as in mirt's rsm and grsm, where "c" moves all the steps. Such tables cannot be read, and leaving "c" out would give wrong scores. Fit "rsm" or "grsm" and export its bank.`,
      );
    }
    const [curves, form] = readCurves(row, scaling, family);
    const left = [...row.numbers].filter(([, value]) => value !== 0).map(([name]) => name);
    if (left.length > 0) {
      throw refuse(
        `"${label}" was read as a "${curves.family}" item, which has no use for ${quoteList(left)}. Give items of one trait, each with its own steps and none blank between them.`,
      );
    }
    forms.push(form);
    return {
      label,
      ...curves,
      ...(lowestCode !== undefined && { lowestCode }),
      ...(scale && { scale }),
      ...(content && { content }),
    };
  });
  const items = asRasch(read);
  const kinds = items.map(
    (item, place) => `${item.family} with ${item.family === "nominal" ? "" : "the logit "}${forms[place]}`,
  );
  notes.push(
    `Read as ${describeGroups(
      items.map(({ label }) => label),
      kinds,
    )}.`,
    scaling === 1
      ? `Slopes were taken to be on the logistic metric, as mirt's are. If the model has the constant D, use ${quoteOptions({ scaling: 1.7 })}.`
      : `Slopes were multiplied by ${scaling}.`,
    `The population was taken to have the mean ${mean} and the SD ${sd}.${items !== read && options?.abilitySd === undefined ? ` A Rasch model estimates the SD: set "abilitySd".` : ""}`,
  );
  if (family === undefined && rows.some(({ texts }, place) => !texts.family && forms[place] === "a θ + dk"))
    notes.push(
      `Sequential items have the same columns as graded ones. If these are such, use ${quoteOptions({ family: "sequential" })}.`,
    );
  if (lowestCode === undefined)
    notes.push(
      `Answers were taken to be coded 0 and 1, or from 1 where there are more categories. If not, set "lowestCode".`,
    );
  return loadBank(createBank(items, { notes, population: { mean, sd } })).stored;
}
