// A bank of a fit's items at their point estimates, with the way that its answers were read.
import { quoteList, readingOf, type StoredKey, type StoredReading, ThetakitError, wordsOf } from "@thetakit/core";
import { type BankPopulation, loadBank, type StoredBank, type StoredItem } from "@thetakit/items";
import type { ExportFormat } from "@thetakit/mcmc";
import type { Fit, Values } from "@thetakit/posterior";
import { createDesign, loadValues } from "../design.js";
import type { ItemCurves } from "../fitted-curves.js";
import { estimatesOf, itemsAt } from "./estimates.js";
import { createBank, familiesIn, formatBank, storedName, storeParameters } from "./stored.js";

type ReadFit = Pick<Fit, "model" | "method" | "converged" | "reading" | "notes" | "dropped"> & {
  options: { missingCode?: number | readonly number[] };
  data: { key?: StoredKey; reversal?: Readonly<Record<string, number>> };
};

/** The words and numbers of the fitted file that stood for other codes, or for none. */
function meaningsOf({ options }: ReadFit, reading: StoredReading): Pick<StoredBank, "words" | "missing"> {
  const { answers = [], yeaWords = [], nayWords = [], codes, missing = [] } = reading;
  const voteOf = (code: number): number =>
    !codes ? code : codes.yea.includes(code) ? 1 : codes.nay.includes(code) ? 0 : NaN;
  const recoded = [...(codes?.yea ?? []), ...(codes?.nay ?? [])].filter((code) => voteOf(code) !== code);
  const meanings = [
    ...recoded.map((code) => [String(code), voteOf(code)] as const),
    ...answers.map((word, place) => [word, voteOf(place + 1)] as const),
    ...yeaWords.map((word) => [word, 1] as const),
    ...nayWords.map((word) => [word, 0] as const),
  ];
  const words = meanings.filter(([, code]) => !Number.isNaN(code));
  const blanks = [
    ...missing,
    ...[options.missingCode ?? [], codes?.missing ?? [], codes?.notInLegislature ?? []].flat(),
    ...meanings.filter(([, code]) => Number.isNaN(code)).map(([word]) => word),
  ];
  return {
    ...(words.length > 0 && { words: Object.fromEntries(words) }),
    ...(blanks.length > 0 && { missing: [...new Set(blanks)] }),
  };
}

function fileOf(
  { dropped }: ReadFit,
  { layout, header, repeats, columns = [] }: StoredReading,
): Pick<StoredBank, "file"> {
  const unused = dropped.flatMap(({ unit, labels }) => (unit === "item" ? labels : []));
  const others = [...columns, ...unused.map((name) => ({ name, role: "omitted" as const }))];
  if (layout === undefined && others.length === 0) return {};
  return { file: { layout, header, repeats, columns: others.map(({ name, role }) => ({ name, role })) } };
}

/** By trait: that of the reference group, at the covariates' reference levels and means. */
function referencePopulations(curves: ItemCurves, values: Values): BankPopulation[] {
  if (!curves.problem) return [curves.personParameters[0].population(values)];
  const design = createDesign(curves.problem);
  loadValues(design, values);
  const { traits, means, sds } = design.population;
  return sds.slice(0, traits).map((sd, trait) => ({ mean: means[trait].values[0], sd: sd.values[0] }));
}

function notesOf(fit: ReadFit, { problem, responses }: ItemCurves): string[] {
  const { groups, covariates, scales } = problem?.data.population ?? {};
  const reference = [
    groups && `of the group "${groups.labels[0]}" of "${groups.column}"`,
    covariates && `with ${quoteList(covariates.names)} at their reference levels or means`,
  ].filter(Boolean);
  return [
    `From a fit of "${fit.model}" by "${fit.method}" to ${responses.people.length} people.`,
    !fit.converged && "That fit did not converge.",
    fit.method !== "mml" && "Items are taken as known at their estimates, so scores differ a little from that fit's.",
    reference.length > 0 &&
      `The population is that of people ${reference.join(", ")}. Everyone's EAP and MAP are drawn towards it, so they differ from that fit's scores. The WLE uses no population.`,
    (scales?.labels.length ?? 1) > 1 &&
      "Each scale is scored by its own items. That fit also used the scales' correlations, so its scores differ.",
  ].filter((note) => typeof note === "string");
}

/** For a model in which a person has one trait, or one for each scale. */
export function bankOfCurves(fit: ReadFit, curves: ItemCurves): StoredBank {
  const { differing, scales } = curves.problem?.data.population ?? {};
  if (differing) {
    throw new ThetakitError(
      "unsupported",
      `A bank has one curve for each item, but ${quoteList(differing)} have one for each group. Fit again without "differ", or leave those items out.`,
    );
  }
  const { key = {}, reversal = {} } = fit.data;
  const values = estimatesOf(curves);
  const fitted = itemsAt(curves, values);
  const items = fitted.map((item, place): StoredItem => {
    const { label, categories, family } = item;
    const words = wordsOf(curves.answerLabels, label);
    return {
      label,
      family: storedName(item),
      parameters: storeParameters(item),
      ...(!family.countLogProbabilities && { categories, lowestCode: curves.lowestCodes[place] }),
      ...(words && { words: Object.fromEntries(words.map((word, index) => [word, index + 1])) }),
      ...(Object.hasOwn(key, label) && { key: key[label] }),
      ...(Object.hasOwn(reversal, label) && { reversed: true }),
      ...(scales && { scale: scales.labels[scales.ofItem[place]] }),
    };
  });
  const populations = referencePopulations(curves, values);
  const reading = readingOf(fit);
  const bank = createBank(items, {
    notes: notesOf(fit, curves),
    ...(scales
      ? { scales: Object.fromEntries(scales.labels.map((label, trait) => [label, populations[trait]])) }
      : { population: populations[0] }),
    ...meaningsOf(fit, reading),
    ...fileOf(fit, reading),
  });
  return loadBank(formatBank(bank), { families: familiesIn(fitted) }).stored;
}

/** A model's `formats`, from its function that makes a bank. */
export function bankFormats<Result>(bankOf: (fit: Result) => StoredBank): Record<string, ExportFormat<Result>> {
  return {
    bank: {
      description: "The items' estimates and the reading of their answers, to score people without the fit.",
      files(fit, journal) {
        const bank = bankOf(fit);
        for (const note of bank.notes ?? []) journal?.note(note);
        return { "bank.json": formatBank(bank) };
      },
    },
  };
}
