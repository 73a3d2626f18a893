// Scores of many people from known items.
import {
  alignItems,
  type AnyResponses,
  type GivenOptions,
  isRollcall,
  levelOption,
  mapAnswers,
  option,
  parseOptions,
  quoteList,
  quoteOptions,
  rangesOf,
  runSteps,
  type SparseResponses,
  ThetakitError,
  toSparse,
  wordsOf,
} from "@thetakit/core";
import { normalQuantile } from "@thetakit/distributions";
import {
  type Answer,
  type Bank,
  type BankItem,
  type BankPopulation,
  type Estimator,
  scoreAnswers,
} from "@thetakit/items";
import type { ScoreRow } from "@thetakit/posterior";
import { countTraits, type ItemCurves } from "../fitted-curves.js";
import { createScores, scorePeopleOf, type Scores } from "../scores.js";
import { estimatesOf, itemsAt } from "./estimates.js";

export const estimatorOption = option.choice(
  "The posterior's mean, its mode, or the weighted likelihood estimate, which uses no population.",
  ["eap", "map", "wle"],
  { default: "eap" },
);

export const bankScoreOptions = { estimator: estimatorOption, level: levelOption };

type KnownItem = Omit<BankItem, "read" | "tables">;

interface Settings {
  estimator: Estimator;
  level: number;
}

function integrate(
  items: readonly KnownItem[],
  coded: SparseResponses,
  { mean, sd }: BankPopulation,
  level: number,
): Scores {
  const { highest } = rangesOf(coded);
  const categories = Int32Array.from(items, (item, place) => Math.max(item.categories, highest[place] + 1));
  const integrand = {
    items: items.map((item) => ({ ...item, slots: [] })),
    abilityMean: mean,
    abilitySd: { values: Float64Array.of(sd) },
  };
  const data = { observed: coded, lowestCodes: new Int32Array(items.length), categories };
  return runSteps(scorePeopleOf(integrand, data, { count: 1, load: () => undefined }, level));
}

/** Modes, with normal intervals. */
function maximizeEach(
  items: readonly KnownItem[],
  coded: SparseResponses,
  population: BankPopulation,
  { estimator, level }: Settings,
): Scores {
  const { people, starts, columns, answers } = coded;
  const bank = {
    items: new Map(items.map((item) => [item.label, { ...item, read: Number, tables: [] }])),
    populations: new Map([[undefined, population]]),
  };
  const scores = createScores(() => new Float64Array(people.length));
  const reach = normalQuantile((1 + level) / 2);
  const known = new Map<string, ReturnType<typeof scoreAnswers>>();
  people.forEach((label, person) => {
    const [own, given] = [columns, answers].map((cells) => cells.subarray(starts[person], starts[person + 1]));
    const pattern = `${own.join()} ${given.join()}`;
    const byLabel = (): Record<string, number> =>
      Object.fromEntries(Array.from(own, (item, cell) => [items[item].label, given[cell]]));
    let score = known.get(pattern);
    try {
      score ??= scoreAnswers(bank, byLabel(), { estimator });
    } catch (error) {
      throw ofPerson(label, error);
    }
    known.set(pattern, score);
    scores.estimate[person] = score.estimate;
    scores.standardError[person] = score.standardError;
    scores.lower[person] = score.estimate - reach * score.standardError;
    scores.upper[person] = score.estimate + reach * score.standardError;
  });
  return scores;
}

function ofPerson(label: string, error: unknown): unknown {
  return error instanceof ThetakitError ? new ThetakitError(error.code, `Person "${label}": ${error.message}`) : error;
}

/** `coded` has the items' categories, from 0. Rows go person by person, with an index where the scales have names. */
function scoreKnown(
  items: readonly KnownItem[],
  coded: SparseResponses,
  parameter: string,
  settings: Settings,
): ScoreRow[] {
  const scales = [...new Set(items.map(({ scale }) => scale))];
  const byScale = scales.map((scale) => {
    const own = items.filter((item) => item.scale === scale);
    const labels = own.map(({ label }) => label);
    const answers = scales.length > 1 ? alignItems(coded, labels, { ignore: coded.items }) : coded;
    const [{ population }] = own;
    const scores =
      settings.estimator === "eap"
        ? integrate(own, answers, population, settings.level)
        : maximizeEach(own, answers, population, settings);
    return { starts: answers.starts, scores };
  });
  const rows: ScoreRow[] = [];
  coded.people.forEach((label, person) => {
    byScale.forEach(({ starts, scores }, scale) => {
      rows.push({
        parameter,
        label,
        index: scales.length > 1 ? scale + 1 : null,
        answers: starts[person + 1] - starts[person],
        estimate: scores.estimate[person],
        sd: scores.standardError[person],
        lower: scores.lower[person],
        upper: scores.upper[person],
      });
    });
  });
  return rows;
}

/** Someone who scores a file mends the reading of it, and not the bank. */
function withCureForFile(error: unknown, answer: Answer): unknown {
  if (!(error instanceof ThetakitError)) return error;
  const isMark = error.message.includes("like its key") && (answer === 0 || answer === 1);
  const other = isMark
    ? `If the answers are marked already, score them by a copy of the bank without its "key" fields.`
    : typeof answer === "string"
      ? `If the words are the scale's, list them from the lowest with the option "answers".`
      : "";
  const cure = `read the data with ${quoteOptions({ missing: [String(answer)] })}. ${other}`.trim();
  return new ThetakitError(
    error.code,
    error.message.replace(`list it in "missing".`, () => cure),
  );
}

/** In the bank's columns. */
function readByBank({ items, stored }: Bank, input: AnyResponses): SparseResponses {
  const labels = [...items.keys()];
  const given = Array.isArray(input) ? alignItems(toSparse(input), labels, { byPlace: true }) : toSparse(input);
  const ignore = stored.file?.columns?.map(({ name }) => name) ?? [];
  const unknown = given.items.filter((label) => !items.has(label) && !ignore.includes(label));
  if (unknown.length > 0) {
    throw new ThetakitError(
      "unknown-label",
      `The bank has no item ${quoteList(unknown)}. Label items as it does, such as ${quoteList(labels, 3)}, or leave out such columns with ${quoteOptions({ omit: unknown.slice(0, 20) })}.`,
    );
  }
  // Votes have been decoded, and the bank must not take their 1 and 0 for a file's codes.
  const areVotes = isRollcall(input) || given.reading?.codes !== undefined;
  const columns = given.items.map((label) => ({ item: items.get(label), words: wordsOf(given.answerLabels, label) }));
  let [person, cell] = [0, 0];
  const coded = mapAnswers(given, (code, column) => {
    const { item, words } = columns[column];
    while (cell >= given.starts[person + 1]) person++;
    cell++;
    if (!item) return NaN;
    const answer = areVotes ? code === 1 : (words?.[code - 1] ?? code);
    try {
      const category = item.read(answer);
      return category < 0 ? NaN : category;
    } catch (error) {
      throw ofPerson(given.people[person], given.reading ? withCureForFile(error, answer) : error);
    }
  });
  if (labels.length === given.items.length && labels.every((label, item) => label === given.items[item])) return coded;
  return alignItems(coded, labels, { ignore });
}

/**
 * Scores a table of people from a loaded bank, in the rows that a fit's scores have. `index` counts the scales in the
 * order of their first items. Intervals are the posterior's for `eap`, and else normal.
 */
export function scoreByBank(
  bank: Bank,
  responses: AnyResponses,
  options?: GivenOptions<typeof bankScoreOptions>,
): ScoreRow[] {
  const settings = parseOptions(bankScoreOptions, options);
  return scoreKnown([...requireLoaded(bank).items.values()], readByBank(bank, responses), "ability", settings);
}

export function requireLoaded(bank: Bank): Bank {
  if ((bank as Partial<Bank> | undefined)?.items instanceof Map) return bank;
  throw new ThetakitError("invalid-option", "The bank is not loaded. Give what loadBank returns.");
}

/** MAP or WLE from a fit's items at their point estimates. `observed` are in the fit's codes. */
export function scoreAtEstimates(curves: ItemCurves, observed: SparseResponses, settings: Settings): ScoreRow[] {
  const { groups, covariates, differing, scales } = curves.problem?.data.population ?? {};
  const isSeveral = countTraits(curves) > 1;
  if (differing || (isSeveral && !scales) || curves.categories.includes(0)) {
    const reason = differing ? "items that differ by group" : "several traits to an item, or continuous answers";
    throw new ThetakitError("unsupported", `A fit with ${reason} gives only ${quoteOptions({ estimator: "eap" })}.`);
  }
  if (settings.estimator === "map" && (groups ?? covariates ?? isSeveral)) {
    throw new ThetakitError(
      "unsupported",
      `A fit with groups, covariates or scales has no single population for "map". Use ${quoteOptions({ estimator: "eap" })} or ${quoteOptions({ estimator: "wle" })}.`,
    );
  }
  const values = estimatesOf(curves);
  const [person] = curves.personParameters;
  const population = person.population(values);
  const items = itemsAt(curves, values).map((item, place) => ({
    ...item,
    population,
    scale: scales?.labels[scales.ofItem[place]],
  }));
  const order = scales ? scales.labels.flatMap((scale) => items.filter((item) => item.scale === scale)) : items;
  const coded = mapAnswers(observed, (code, item) => code - curves.lowestCodes[item]);
  return scoreKnown(
    order,
    alignItems(
      coded,
      order.map(({ label }) => label),
    ),
    person.name,
    settings,
  );
}
