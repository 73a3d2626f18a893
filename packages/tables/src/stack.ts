// Several files of answers as one: the people of each in turn, and the items by their labels.
import { alignItems, quoteList, type Responses, ThetakitError, toRows, toTable } from "@thetakit/core";
import { numberRepeats } from "./labels.js";
import { Report } from "./report.js";
import { checkCells } from "./workbook.js";

/** Words get their codes file by file, so the codes agree only where one list of words made them all. */
function checkWords(parts: readonly Responses[], names: readonly string[]): void {
  const lists = new Set(parts.map(({ reading }) => String(reading?.answers).toLowerCase()));
  if (lists.size === 1 && parts.every(({ answerLabels }) => !answerLabels)) return;
  throw new ThetakitError(
    "invalid-option",
    `The words in ${quoteList(names)} would get different codes in each. List them all, lowest first, in the option ` +
      `"answers", or put the rows of choices in one file.`,
  );
}

export function stackResponses(parts: readonly Responses[], names: readonly string[], maxCells: number): Responses {
  checkWords(parts, names);
  const report = new Report(undefined);
  const items = [...new Set(parts.flatMap((part) => part.items))];
  const labels = parts.flatMap((part) => part.people);
  checkCells(labels.length, items.length, maxCells, report);
  const values = new Float64Array(labels.length * items.length);
  let start = 0;
  for (const part of parts) {
    values.set(alignItems(part, items).values, start);
    start += part.people.length * items.length;
  }
  const isNumbered = labels.every((label) => /^Person \d+$/.test(label));
  const people = isNumbered ? labels.map((_, row) => `Person ${row + 1}`) : numberRepeats(labels);
  const repeated = isNumbered ? [] : labels.filter((label, row) => label !== people[row]);
  report.note(`Joined ${parts.length} files into ${people.length} people by ${items.length} items.`);
  if (repeated.length > 0) {
    report.warn(
      "repeated-labels",
      `${quoteList(repeated, 3)} are in several files. Each row counts as one person, numbered from the second on. If ` +
        `they are the same people, put each one's answers in one row.`,
    );
  }
  const details = toTable(
    parts.flatMap(({ people: own, personDetails }) => (personDetails ? toRows(personDetails) : own.map(() => ({})))),
  );
  const { notes, warnings } = report;
  const { reading } = parts[0];
  return {
    people,
    items,
    values,
    ...(details.columns.length > 0 && { personDetails: details }),
    reading,
    notes,
    warnings,
  };
}
