// Differential item functioning: which items treat people of equal ability differently by group.
import { findColumn, findLabels, parseOptions, quoteList, quoteOptions, ThetakitError } from "@thetakit/core";
import type { Journal } from "@thetakit/mcmc";
import type { TraitData } from "../data.js";
import { familiesOfItems, type Problem } from "../design.js";
import { countTraits, type Membership, traitOfItem } from "../population/data.js";
import { regroup } from "../population/read.js";
import { adjustPValues } from "./adjust.js";
import { GroupFits } from "./fits.js";
import { answeringGroups, type ItemTest, testItem } from "./item-test.js";
import { type DifOptions, difOptionSchema } from "./options.js";

const MOST_ROUNDS = 6;
/** While the anchors still change, an item with a p-value above this keeps its last test. */
const RETESTED = 0.1;
const LONG_SECONDS = 15;

export interface DifAnalysis {
  data: TraitData;
  groups: Membership;
  /** By item. Named anchors have no test, nor have items that one group alone answered. */
  tests: (ItemTest | undefined)[];
  adjusted: number[];
  flagged: boolean[];
  /** The items that were not held equal while the others were tested. */
  freed: number[];
}

function groupColumn({ observed, population }: TraitData, by: string | undefined): string {
  const name = by ?? population?.groups?.column;
  const known = observed.personDetails?.columns.map((column) => column.name) ?? [];
  if (name !== undefined && findColumn(observed.personDetails, name)) return name;
  const choice =
    known.length > 0 ? `The fit has the details ${quoteList(known, 20)}.` : "The fit has no details of its people.";
  if (name === undefined)
    throw new ThetakitError("invalid-option", `Set "by" to the column whose groups are to be compared. ${choice}`);
  const found = observed.items.includes(name)
    ? `The fit took "${name}" for an item.`
    : `The fit has no column "${name}". ${choice}`;
  throw new ThetakitError(
    "unknown-label",
    `by: ${found} If the file has that column, fit again with ${quoteOptions({ group: name })}, which keeps it as a detail.`,
  );
}

/** The items of each scale. */
const itemsByScale = ({ observed, population }: TraitData): number[][] =>
  Array.from({ length: countTraits(population) }, (_, trait) =>
    [...observed.items.keys()].filter((item) => traitOfItem(population, item) === trait),
  );

function readAnchors(references: readonly string[], data: TraitData, answering: readonly number[][]): number[] {
  const anchors = findLabels(data.observed.items, references, "anchors");
  const bare = itemsByScale(data).findIndex(
    (items) => !items.some((item) => anchors.includes(item) && answering[item].length > 1),
  );
  if (bare < 0) return anchors;
  const scale = data.population?.scales ? ` of "${data.population.scales.labels[bare]}"` : "";
  throw new ThetakitError(
    "invalid-option",
    `anchors: No item${scale} that several groups answered is among them, so nothing puts the groups on one scale. Add one.`,
  );
}

/** The flagged items, but under half of each scale, the clearest first: only a majority can say what is fair. */
function chooseFreed(data: TraitData, tests: DifAnalysis["tests"], flagged: readonly boolean[]): number[] {
  const strength = (item: number): number => Math.max(tests[item]?.statistic ?? 0, tests[item]?.shiftStatistic ?? 0);
  return itemsByScale(data)
    .flatMap((items) => {
      const tested = items.filter((item) => tests[item]);
      return tested
        .filter((item) => flagged[item])
        .sort((first, second) => strength(second) - strength(first))
        .slice(0, (tested.length - 1) >> 1);
    })
    .sort((first, second) => first - second);
}

function report(
  { data, groups, tests, flagged, freed }: DifAnalysis,
  isPurified: boolean,
  isSettled: boolean,
  journal: Journal,
): void {
  const { items } = data.observed;
  const named = (isChosen: (item: number) => boolean): string[] => items.filter((_, item) => isChosen(item));
  const anchors = isPurified
    ? `Purification left ${
        freed.length === 0
          ? "every item"
          : `all items but ${quoteList(
              named((item) => freed.includes(item)),
              20,
            )}`
      } as anchors.`
    : "The anchors were taken to be fair, and have no test.";
  journal.note(
    `The groups of "${groups.column}" are compared with "${groups.labels[0]}", at equal abilities. ${anchors}`,
  );
  const most = chooseFreed(data, tests, flagged);
  const crowded = named((item) => flagged[item] && !most.includes(item));
  if (isPurified && (crowded.length > 0 || !isSettled)) {
    const finding = isSettled
      ? `So many items differ that the flagged ${quoteList(crowded)} had to serve as anchors`
      : `Purification did not settle in ${MOST_ROUNDS} rounds`;
    journal.warn(
      "doubtful-anchors",
      `${finding}, so the data do not say which items are fair. Judge by the sizes of the differences, or set "anchors".`,
    );
  }
  const flat = named((item) => tests[item]?.isFlat === true);
  if (flat.length > 0) {
    journal.warn(
      "at-boundary",
      `In some group the slope of ${quoteList(flat)} runs to 0, so the item tells nothing of ability there, or runs against the rest. Its statistic may understate the difference. Check its key and its wording.`,
    );
  }
  const unsettled = named((item) => tests[item]?.converged === false);
  if (unsettled.length > 0)
    journal.warn(
      "not-converged",
      `The fits behind the tests of ${quoteList(unsettled)} did not converge. Use a fit with "usePriors", or join small groups.`,
    );
}

/** Makes a function to call after each test, which says once how long all will take, if that is long. */
function announcer(count: number, isPurified: boolean, journal: Journal): () => void {
  const start = performance.now();
  let done = 0;
  return () => {
    // The first test pays for compiling.
    if (++done !== 2) return;
    const seconds = (((performance.now() - start) / 1000) * count * (isPurified ? 2 : 1)) / done;
    if (seconds < LONG_SECONDS) return;
    const time = seconds < 90 ? `${Math.round(seconds)} seconds` : `${Math.round(seconds / 60)} minutes`;
    journal.note(
      `Testing ${count} items will take roughly ${time}.${isPurified ? ` Naming "anchors" is quicker.` : ""}`,
    );
  };
}

/** Fits the problem's model afresh by marginal likelihood, with groups, and tests each item in turn. */
export function analyzeDif(problem: Problem, options: DifOptions | undefined, journal: Journal): DifAnalysis {
  const { by, anchors, referenceGroup, adjust, alpha } = parseOptions(difOptionSchema, options);
  const data = regroup(problem.data, groupColumn(problem.data, by), referenceGroup, journal);
  const { observed, population } = data;
  const answering = answeringGroups(data, population.groups.ofPerson);
  const testable = [...observed.items.keys()].filter((item) => answering[item].length > 1);
  const held = anchors && readAnchors(anchors, data, answering);
  if (testable.length < 3) {
    throw new ThetakitError(
      "invalid-data",
      `Only ${testable.length} items were answered in more than one group of "${population.groups.column}", and a test needs 3. Compare groups that took the same items.`,
    );
  }
  const lone = observed.items.filter((_, item) => answering[item].length < 2);
  if (lone.length > 0) journal.note(`${quoteList(lone)} have no test, as no two groups answered them.`);
  // A guessing rate or a ceiling is too weakly determined within one group to do without its prior.
  const hasAsymptotes = familiesOfItems(problem).some(({ parameters }) =>
    Object.values(parameters).some(({ constraint }) => constraint === "unit"),
  );
  const fits = new GroupFits(
    { ...problem, data },
    population.groups,
    hasAsymptotes || (problem.options as { usePriors?: boolean }).usePriors === true,
  );

  const announce = announcer(testable.length - (held?.length ?? 0), held === undefined, journal);

  /** With `isPartial`, only the items that may yet be flagged are tested again. */
  function testAll(freed: number[], earlier?: DifAnalysis, isPartial = false): DifAnalysis {
    const common = fits.differing(freed);
    const tests = observed.items.map((_, item) => {
      const last = earlier?.tests[item];
      if (answering[item].length < 2 || held?.includes(item)) return undefined;
      if (isPartial && last && last.p > RETESTED) return last;
      const others = freed.filter((other) => other !== item);
      const base = others.length < freed.length ? fits.differing(others) : common;
      const test = testItem(fits, base, others, item, answering[item], population, last);
      announce();
      return test;
    });
    const adjusted = adjustPValues(
      tests.map((test) => test?.p ?? NaN),
      adjust,
    );
    return { data, groups: population.groups, tests, adjusted, flagged: adjusted.map((p) => p < alpha), freed };
  }

  const nextFreed = ({ tests, flagged }: DifAnalysis): number[] => chooseFreed(data, tests, flagged);
  const hasSettled = (analysis: DifAnalysis): boolean => nextFreed(analysis).join() === analysis.freed.join();
  let analysis = testAll(held ? testable.filter((item) => !held.includes(item)) : []);
  let rounds = 1;
  for (; !held && !hasSettled(analysis) && rounds < MOST_ROUNDS; rounds++)
    analysis = testAll(nextFreed(analysis), analysis, true);
  const isSettled = held !== undefined || hasSettled(analysis);
  if (rounds > 1) analysis = testAll(analysis.freed, analysis);
  report(analysis, held === undefined, isSettled, journal);
  return analysis;
}
