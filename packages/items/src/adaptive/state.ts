// An adaptive test as a value that survives JSON, and the two functions that make one.
import { describeValue, option, parseOptions, ThetakitError } from "@thetakit/core";
import { Random } from "@thetakit/distributions";
import { UNANSWERED } from "../bank/answers.js";
import type { Answer, Bank, BankItem } from "../bank/bank.js";
import type { BankScore } from "../bank/score.js";
import { bankChecksum, checksumOf } from "./checksum.js";
import { type AdaptiveDesign, checkLoaded, designOptions, type Plan, planTest } from "./design.js";
import type { Progress } from "./select.js";
import { record, startProgress, type StopReason, takeStep } from "./step.js";

const FORMAT = "thetakit-adaptive-test";
const VERSION = 1;

/** One person's test so far, with its current score. Save it whole, and change nothing in it. */
export interface AdaptiveTest extends BankScore {
  format: typeof FORMAT;
  version: number;
  /** The label of the item to ask now, or `null` once the test has stopped. */
  next: string | null;
  stopped: StopReason | null;
  /** Whether the last estimate is at or above `cut`. It is `null` until then, and without a cut or any answer. */
  passed: boolean | null;
  /** In order. The answer to a skipped item is `null`. */
  asked: { item: string; answer: number | string | boolean | null }[];
  design: AdaptiveDesign;
  /** The items that `admission` has held back from this person. */
  withheld: string[];
  /** The state of the random stream. */
  random: number[];
  /** The checksum of the bank. */
  bank: string;
  /** That of the other fields. */
  checksum: string;
}

function advance(
  bank: Bank,
  plan: Plan,
  progress: Progress,
  asked: AdaptiveTest["asked"],
  random: Random,
): AdaptiveTest {
  const { score, next, stopped } = takeStep(plan, progress, random);
  const { cut } = plan.design;
  const fields = {
    format: FORMAT,
    version: VERSION,
    ...score,
    next: next?.label ?? null,
    stopped,
    passed: stopped && cut !== undefined && score.answered > 0 ? score.estimate >= cut : null,
    asked,
    design: plan.design,
    withheld: Array.from(progress.withheld, ({ label }) => label),
    random: Array.from(random.state),
    bank: bankChecksum(bank),
  };
  // The copy shares nothing with the caller's objects, and is exactly what a restored test would be.
  return JSON.parse(JSON.stringify({ ...fields, checksum: checksumOf(fields) })) as AdaptiveTest;
}

function refuse(problem: string): never {
  throw new ThetakitError("invalid-data", problem);
}

function checkState(bank: Bank, test: AdaptiveTest): void {
  if ((test as Partial<AdaptiveTest> | null | undefined)?.format !== FORMAT) {
    refuse(
      `This is no adaptive test, but ${describeValue(test)}. Give what startAdaptiveTest or answerItem returned, through JSON.parse if it was saved.`,
    );
  }
  if (test.version > VERSION) {
    refuse(`The test has version ${test.version}, and this release reads ${VERSION}. Update thetakit.`);
  }
  if (test.checksum !== checksumOf({ ...test, checksum: undefined })) {
    refuse("The test was changed or damaged after it was made. Restore it whole, with no field added, or start again.");
  }
  if (test.bank !== bankChecksum(bank)) {
    refuse(
      "The test was started with another bank, or this one has changed. Load the one it began with, or start again.",
    );
  }
}

/** Starts one person's test. Without a `seed`, each test has a random stream of its own, as exposure control needs. */
export function startAdaptiveTest(bank: Bank, options: AdaptiveDesign & { seed?: number } = {}): AdaptiveTest {
  checkLoaded(bank);
  const schema = { ...designOptions, seed: option.integer("Starts the random stream.") };
  const { seed = Math.floor(Math.random() * 2 ** 53), ...design } = parseOptions(schema, options);
  return advance(bank, planTest(bank, design), startProgress(), [], new Random(seed));
}

/** The test after an answer to its `next` item, whose label guards against a form sent twice. `null` skips it. */
export function answerItem(bank: Bank, test: AdaptiveTest, label: string, answer: Answer): AdaptiveTest {
  checkLoaded(bank);
  checkState(bank, test);
  const cure =
    test.next === null ? "The test has stopped: read its estimate, or start another" : `Answer "${test.next}"`;
  if (test.asked.some(({ item }) => item === label)) {
    refuse(`"${label}" was already answered or skipped. ${cure}. To change an answer, go on from the state before it.`);
  }
  if (test.next === null || label !== test.next) refuse(`The item ${describeValue(label)} was not asked. ${cure}.`);

  const itemOf = (name: string): BankItem => bank.items.get(name) as BankItem;
  const isSkipped = itemOf(label).read(answer) === UNANSWERED;
  const isPlain = typeof answer === "boolean" || Number.isFinite(answer);
  const kept = isSkipped ? null : isPlain ? (answer as number | boolean) : String(answer);
  const asked = [...test.asked, { item: label, answer: kept }];
  const progress = { ...startProgress(), withheld: new Set(test.withheld.map(itemOf)) };
  for (const entry of asked) record(progress, itemOf(entry.item), itemOf(entry.item).read(entry.answer));
  const random = new Random(0);
  random.state.set(test.random);
  return advance(bank, planTest(bank, test.design), progress, asked, random);
}
