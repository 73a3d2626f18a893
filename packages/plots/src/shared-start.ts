import type { Figure } from "@thetakit/core";

/** The fields of a mark that can hold an item's name. */
const NAMES = ["label", "panel", "x", "y"];
/** A shorter start leaves room for what follows it. */
const LONG_START = 20;

/** The length of the whole words that all of several texts start with. Each keeps its last word. */
function sharedLength(texts: readonly string[]): number {
  if (texts.length < 2) return 0;
  const [first] = texts;
  let length = 0;
  while (length < first.length && texts.every((text) => text[length] === first[length])) length++;
  return first.lastIndexOf(" ", length - 1) + 1;
}

/** Survey sites name each item by its whole question. Cut to fit, such names would all look the same. */
export function dropSharedStart(figure: Figure): Figure {
  type Marks = Record<string, unknown>[];
  const lists = Object.entries(figure).filter((entry): entry is [string, Marks] => Array.isArray(entry[1]));
  const cuts = NAMES.flatMap((name) => {
    const texts = new Set<string>();
    for (const mark of figure.rows as unknown as Marks) if (typeof mark[name] === "string") texts.add(mark[name]);
    const length = sharedLength([...texts]);
    return length >= LONG_START ? [{ name, texts, length }] : [];
  });
  if (cuts.length === 0) return figure;
  const rename = (mark: Marks[number]): Marks[number] =>
    cuts.reduce((renamed, { name, texts, length }) => {
      const text = mark[name] as string;
      return texts.has(text) ? { ...renamed, [name]: `…${text.slice(length)}` } : renamed;
    }, mark);
  return { ...figure, ...Object.fromEntries(lists.map(([key, marks]) => [key, marks.map(rename)])) };
}
