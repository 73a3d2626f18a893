// From answers as people give them to the categories of a bank's items.
import { describeValue, foldWord, NO_WORD, quoteList, ThetakitError, YES_WORD } from "@thetakit/core";
import type { Answer, Bank, BankItem } from "./bank.js";
import type { StoredAnswers, StoredItem } from "./format.js";

/** Answered items, and at the same places their categories, from 0. */
export interface Pattern {
  items: BankItem[];
  categories: number[];
}

/** The category of no answer. */
export const UNANSWERED = -1;
/** As the readers of files take them. Beside a key they would otherwise count as wrong answers. */
const BLANKS = ["", ".", "na", "n/a", "nan", "null"];
const MOST_COUNT = 1_000_000;
/** How many distinct answers an item remembers, since a keyed one accepts any. */
const MOST_REMEMBERED = 200;

/** One spelling of an answer: a number if it is one, and else folded text. */
function plain(answer: unknown): string | number {
  const text = foldWord(String(answer).trim());
  return /^[+-]?\d*\.?\d+$/.test(text) ? Number(text) : text;
}

/** Makes the function that gives an answer's category. `categories` is 0 for counts. */
export function createReader(bank: StoredAnswers, item: StoredItem, categories: number): (answer: Answer) => number {
  const { label, key, reversed, lowestCode = categories > 2 ? 1 : 0 } = item;
  const listed = { ...bank.words, ...item.words };
  const words = new Map(Object.entries(listed).map(([word, code]) => [plain(word), code]));
  const missing = [
    ...BLANKS.filter((blank) => !words.has(blank) && !key?.map(plain).includes(blank)),
    ...(bank.missing ?? []),
    ...(item.missing ?? []),
  ].map(plain);
  const last = categories ? categories - 1 : MOST_COUNT;
  const takesYes = lowestCode === 0 && last === 1;
  const codeOf = (text: string | number): string | number =>
    words.get(text) ?? (takesYes && YES_WORD.test(`${text}`) ? 1 : takesYes && NO_WORD.test(`${text}`) ? 0 : text);
  const right = key?.map((answer) => codeOf(plain(answer)));

  function read(answer: Answer): number {
    const text = plain(answer ?? "");
    if (missing.includes(text) || Number.isNaN(answer)) return UNANSWERED;
    let code = codeOf(text);
    // A number where the key is a letter is more likely a mark, or another coding, than a wrong answer.
    const isLike = (other: unknown): boolean => typeof other === typeof text;
    const isChoice = code !== text || right?.some(isLike) || (typeof text === "string" && key?.some(isLike));
    if (right) code = isChoice && typeof answer !== "object" ? Number(right.includes(code)) : NaN;
    const place = Number(code) - lowestCode;
    if (typeof code === "number" && Number.isInteger(place) && place >= 0 && place <= last) {
      return reversed ? last - place : place;
    }
    const inWords = words.size > 0 ? `, or ${quoteList(Object.keys(listed), 12)}` : "";
    const wanted = key
      ? `an answer like its key, ${quoteList(key)}`
      : `a whole number from ${lowestCode} to ${lowestCode + last}${inWords}`;
    throw new ThetakitError(
      "invalid-data",
      `"${label}" has the answer ${describeValue(answer)}. Give ${wanted}. If it is no answer, list it in "missing".`,
    );
  }

  const known = new Map<Answer, number>();
  return (answer) => {
    let category = known.get(answer);
    if (category === undefined) {
      category = read(answer);
      if (known.size < MOST_REMEMBERED) known.set(answer, category);
    }
    return category;
  };
}

/** The answers to the items of one scale. Those to the others are checked too. */
export function readPattern(
  bank: Pick<Bank, "items" | "populations">,
  answers: Readonly<Record<string, Answer>>,
  scale?: string,
): Pattern {
  if (Object.prototype.toString.call(answers) !== "[object Object]") {
    throw new ThetakitError(
      "invalid-data",
      `The answers are ${describeValue(answers)}. Give a plain object by item label, such as Object.fromEntries(form).`,
    );
  }
  const pattern: Pattern = { items: [], categories: [] };
  for (const label in answers) {
    const item = bank.items.get(label);
    if (!item) {
      throw new ThetakitError(
        "unknown-label",
        `The bank has no item "${label}". Choose one of ${quoteList([...bank.items.keys()])}.`,
      );
    }
    const category = item.read(answers[label]);
    if (category === UNANSWERED || (bank.populations.size > 1 && item.scale !== scale)) continue;
    pattern.items.push(item);
    pattern.categories.push(category);
  }
  return pattern;
}
