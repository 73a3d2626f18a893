// Which scale each item is on.
import { findColumn, findLabels, quoteList, quoteOptions, type SparseResponses, ThetakitError } from "@thetakit/core";
import { cellsToFactor } from "@thetakit/formula";
import type { Population } from "./data.js";
import type { ScaleChoice } from "./options.js";

export const MOST_SCALES = 10;
const EXAMPLE = `"A=q1:q5,B=q6:q10"`;

const refuse = (message: string): ThetakitError => new ThetakitError("invalid-option", `scales: ${message}`);

const piecesOf = (text: string): string[] =>
  text
    .split(/[,;]/)
    .map((piece) => piece.trim())
    .filter(Boolean);

function fromDetails(name: string, { items, itemDetails }: SparseResponses): [string, string[]][] {
  const column = findColumn(itemDetails, name);
  if (!column)
    throw refuse(`"${name}" names no scale and no column of the items' details. Write them as in ${EXAMPLE}.`);
  const { levels, values } = cellsToFactor(name, column.values, column.levels);
  const lists = levels.map((level, code): [string, string[]] => [
    level,
    items.filter((_, item) => values[item] === code),
  ]);
  return lists.filter(([, own]) => own.length > 0);
}

/** Each scale's name with the references to its items. */
function readChoice(choice: ScaleChoice, observed: SparseResponses): [string, string[]][] {
  if (typeof choice !== "string")
    return Object.entries(choice).map(([name, items]) => [
      name,
      typeof items === "string" ? piecesOf(items) : [...items],
    ]);
  if (!choice.includes("=")) return fromDetails(choice.trim(), observed);
  const scales: [string, string[]][] = [];
  for (const piece of piecesOf(choice)) {
    const sign = observed.items.includes(piece) ? -1 : piece.indexOf("=");
    if (sign > 0) scales.push([piece.slice(0, sign).trim(), piecesOf(piece.slice(sign + 1))]);
    else if (scales.length > 0) scales[scales.length - 1][1].push(piece);
    else throw refuse(`"${piece}" comes before any scale's name. Write the scales as in ${EXAMPLE}.`);
  }
  return scales;
}

export function readScales(choice: ScaleChoice, observed: SparseResponses): NonNullable<Population["scales"]> {
  const { items, reading } = observed;
  const scales = readChoice(choice, observed);
  const labels = scales.map(([name]) => name);
  const repeated = labels.filter((name, place) => labels.indexOf(name) < place);
  if (repeated.length > 0)
    throw refuse(`${quoteList(repeated)} is named twice. List all of a scale's items after one name.`);
  if (labels.length > MOST_SCALES) {
    throw new ThetakitError(
      "limit-exceeded",
      `scales: There are ${labels.length}, and the most is ${MOST_SCALES}. Fit them in several sets.`,
    );
  }
  const ofItem = new Int32Array(items.length).fill(-1);
  scales.forEach(([name, references], scale) => {
    const own = findLabels(items, references, "scales");
    const shared = own.filter((item) => ofItem[item] >= 0);
    if (shared.length > 0) {
      const [named, other] = [quoteList(shared.map((item) => items[item])), labels[ofItem[shared[0]]]];
      throw refuse(
        `${named} is in both "${other}" and "${name}". An item measures one trait, so keep it in one of them.`,
      );
    }
    if (own.length < 2) {
      throw refuse(
        `"${name}" has ${own.length === 0 ? "no item" : `only "${items[own[0]]}"`}, and a scale needs at least 2. Add items, or leave the scale and its item out.`,
      );
    }
    for (const item of own) ofItem[item] = scale;
  });
  const left = items.filter((_, item) => ofItem[item] < 0);
  if (left.length === 0) return { labels, ofItem };
  const references = scales.flatMap(([, own]) => own);
  const shortest: Record<string, string[]> = left.length > references.length ? { columns: references } : { omit: left };
  const cure = reading ? `leave them out with ${quoteOptions(shortest)}` : "leave their columns out of the data";
  throw refuse(`${quoteList(left, 20)} ${left.length === 1 ? "is" : "are"} in no scale. Add them to one, or ${cure}.`);
}
