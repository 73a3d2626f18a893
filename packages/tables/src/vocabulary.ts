// Answers in words whose meaning is known, so that a file of them needs no option.
import { foldWord } from "@thetakit/core";
import { ABSENT, NO, YES } from "./cells.js";

/** What the words of a file stand for. Matching ignores case. */
export interface Vocabulary {
  answers?: readonly string[];
  yeaWords?: readonly string[];
  nayWords?: readonly string[];
  missing?: readonly string[];
}

export const plainWord = (word: string): string => foldWord(word.trim());

const DEGREE = { most: "(strongly|completely|totally|extremely|definitely)", least: "(slightly|a little)" };

/** Seven steps and more, from a word's opposite through the middle to the word. */
function bipolar(against: string, towards: string): string[] {
  const side = (word: string): string[] => [
    `${DEGREE.most} ${word}|${word} ${DEGREE.most}`,
    `very ${word}`,
    `(moderately |mostly )?${word}|${word} moderately`,
    `(somewhat|tend to|fairly) ${word}|${word} somewhat`,
    `${DEGREE.least} ${word}|${word} ${DEGREE.least}`,
  ];
  const middle = `neutral|undecided|neither|neither (${against}|${towards}) n?or (${against}|${towards})`;
  return [...side(against), middle, ...side(towards).reverse()];
}

/** Each scale's steps, lowest first. Words whose order is a matter of taste share a step, so that both together fail. */
const SCALES = [
  bipolar("disagree", "agree"),
  bipolar("(dis|un)satisfied", "satisfied"),
  bipolar("unlikely", "likely"),
  bipolar("unimportant", "important"),
  bipolar("inaccurate", "accurate"),
  bipolar("oppose", "(support|favou?r)"),
  bipolar("disapprove", "approve"),
  [
    "never",
    "almost never|hardly ever|very rarely",
    "rarely|seldom",
    "sometimes|occasionally",
    "fairly often",
    "often|frequently|usually",
    "very often|very frequently|most of the time",
    "almost always",
    "always",
  ],
  ["no", "maybe|perhaps|partly|somewhat|sometimes", "yes"],
  ["not at all", "several days", "more than half the days", "nearly every day"],
  ["not at all", "a little( bit)?|slightly", "somewhat|moderately", "quite a bit|very|a lot", "very much|extremely"],
  ["very poor|very bad", "poor|bad", "fair|average", "good", "very good", "excellent"],
].map((steps) => steps.map((step) => new RegExp(`^(${step})$`)));

const NO_ANSWER =
  /^((i )?(don['’]?t|do not) know|dk|not applicable|does not apply|(i )?prefer not to (say|answer)|no answer|refused|skipped|omitted|not (answered|reached))$/;

const YEA = /^(for|in favou?r|pro|content|pour|dafür|voor|a favor|favorevole|za|agree|support|right|pass(ed)?)$/;
const NAY =
  /^(against|con|contra|not content|contre|dagegen|tegen|en contra|contrario|przeciw|disagree|opposed?|wrong|fail(ed)?)$/;
const NO_VOTE =
  /^(blank|pass|skip|neutral|enthaltung|enthalten|abwesend|nicht abgegeben|ungültig|non[ -]votant|abstención|ausente|onthouding|afwezig|astenuto|assente)$/;

const spaced = (word: string): string => plainWord(word).replace(/[\s_]+/g, " ");

export function isNoVote(word: string): boolean {
  return ABSENT.test(word) || NO_VOTE.test(spaced(word)) || NO_ANSWER.test(spaced(word));
}

/** Words that a legislature or a marker uses for yes and no. Undefined if any is unknown. */
export function readVoteWords(words: readonly string[]): Vocabulary | undefined {
  const nayWords = words.filter((word) => NO.test(word) || NAY.test(spaced(word)));
  // Beside "agree" and "disagree", a "pass" is no answer.
  const isPassMark = words.every((word) => /^(pass|fail)/i.test(word) || isNoVote(word));
  const yeaWords = words.filter(
    (word) => YES.test(word) || (YEA.test(spaced(word)) && (isPassMark || !isNoVote(word))),
  );
  const missing = words.filter((word) => !yeaWords.includes(word) && !nayWords.includes(word));
  return missing.length < words.length && missing.every(isNoVote) ? { yeaWords, nayWords, missing } : undefined;
}

function stepsOn(scale: readonly RegExp[], words: readonly string[]): number[] {
  return words.map((word) => scale.findIndex((step) => step.test(spaced(word))));
}

/** The words of one known scale, or words that start with their own rank, in order. Undefined if any is unknown. */
export function readScaleWords(words: readonly string[]): Vocabulary | undefined {
  const missing = words.filter((word) => NO_ANSWER.test(spaced(word)));
  const answers = words.filter((word) => !missing.includes(word));
  const numbered = answers.map((word) => Number(/^\(?(\d)\)?\s*[-–=:.)]?\s+\p{L}/u.exec(word)?.[1] ?? -1));
  const steps = [...SCALES.map((scale) => stepsOn(scale, answers)), numbered].find(
    (own) => own.length > 1 && !own.includes(-1) && new Set(own).size === own.length,
  );
  const stepOf = (word: string): number => steps?.[answers.indexOf(word)] ?? 0;
  return steps && { answers: answers.toSorted((one, other) => stepOf(one) - stepOf(other)), missing };
}
