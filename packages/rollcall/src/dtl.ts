import { describeValue } from "@thetakit/core";
import { filledLines, lineError } from "./lines.js";

const MONTHS = "JANUARY FEBRUARY MARCH APRIL MAY JUNE JULY AUGUST SEPTEMBER OCTOBER NOVEMBER DECEMBER".split(" ");
const DATE = new RegExp(`(${MONTHS.join("|")}) (\\d{1,2}) ?, ?(\\d{4})`);

const squeeze = (text: string): string => text.replace(/\s+/g, " ").trim();

function isoDate(text: string): string | null {
  const match = DATE.exec(squeeze(text).toUpperCase());
  if (!match) return null;
  const [, month, day, year] = match;
  return `${year}-${String(MONTHS.indexOf(month) + 1).padStart(2, "0")}-${day.padStart(2, "0")}`;
}

/** The votes of a .dtl file. Each has a line with its date, one with its tally, and then its description. */
export function parseDtl(text: string): { date: string | null; description: string }[] {
  const file = "The .dtl file";
  const votes = new Map<number, string[]>();
  for (const line of filledLines(text, file)) {
    const key = line.text.slice(0, 4);
    if (!/^ *\d+ *$/.test(key)) {
      throw lineError(file, line.number, `columns 1-4 hold ${describeValue(key)}. They must hold the vote's number.`);
    }
    const lines = votes.get(Number(key)) ?? [];
    lines.push(line.text.slice(12));
    votes.set(Number(key), lines);
  }
  return Array.from(votes.values(), (lines) => ({
    date: isoDate(lines[0]),
    description: squeeze(lines.slice(2).join(" ")),
  }));
}
