// The sheets of a workbook, and which of them to read.
import { quoteList, quoteOptions } from "@thetakit/core";
import type { Report } from "../report.js";
import { emptySurvey, type Survey, surveySheet } from "./survey.js";
import { isSet, visitXml } from "./xml.js";

export interface Worksheet {
  name: string;
  /** From 1, among all sheets, hidden ones and charts too. */
  number: number;
  isHidden: boolean;
  /** The name of its part in the archive. Undefined for a chart or anything else that has no cells. */
  path: string | undefined;
  survey: Survey;
}

export interface Contents {
  sheets: Worksheet[];
  /** Whether the writer asks for all formulas to be calculated when the workbook is opened. */
  awaitsCalculation: boolean;
}

export async function listSheets(parts: ReadonlyMap<string, Uint8Array>): Promise<Contents> {
  const paths = new Map<string | undefined, string>();
  await visitXml(parts.get("xl/_rels/workbook.xml.rels"), {
    open(_, attributes) {
      const { Id: id, Type: type, Target: target = "" } = attributes();
      if (type?.endsWith("/worksheet")) paths.set(id, target.startsWith("/") ? target.slice(1) : `xl/${target}`);
    },
  });
  const listed: Omit<Worksheet, "survey">[] = [];
  let awaitsCalculation = false;
  await visitXml(parts.get("xl/workbook.xml"), {
    open(tag, attributes) {
      const { name, state = "visible", id, fullCalcOnLoad } = attributes();
      if (tag === "calcPr") awaitsCalculation = isSet(fullCalcOnLoad);
      if (tag !== "sheet" || name === undefined) return;
      listed.push({ name, number: listed.length + 1, isHidden: state !== "visible", path: paths.get(id) });
    },
  });
  const sheets: Worksheet[] = [];
  for (const sheet of listed) {
    const survey = sheet.path === undefined ? emptySurvey() : await surveySheet(parts.get(sheet.path));
    sheets.push({ ...sheet, survey });
  }
  return { sheets, awaitsCalculation };
}

const namesOf = (sheets: readonly Worksheet[]): string =>
  quoteList(
    sheets.map(({ name }) => name),
    20,
  );

/** A cover sheet with a few lines of text is not a table. */
const isTable = ({ survey }: Worksheet): boolean =>
  [...survey.rows.values()].filter(({ cells }) => cells > 1).length > 1;

function findSheet(sheets: readonly Worksheet[], wanted: string, report: Report): Worksheet {
  const found =
    sheets.find(({ name }) => name.toLowerCase() === wanted.toLowerCase()) ??
    sheets.find(({ number }) => String(number) === wanted);
  if (found?.path !== undefined) return found;
  const problem = found ? `The sheet "${found.name}" is a chart, with no cells` : `There is no sheet "${wanted}"`;
  const choices = sheets.filter(({ path }) => path !== undefined);
  throw report.error(`${problem}. The sheets are ${namesOf(choices)}.`, "invalid-option");
}

export function chooseSheet(sheets: readonly Worksheet[], wanted: string | undefined, report: Report): Worksheet {
  if (wanted !== undefined) return findSheet(sheets, wanted, report);
  const filled = sheets
    .filter(({ survey }) => survey.rows.size > 0)
    .sort((left, right) => Number(left.isHidden) - Number(right.isHidden));
  const [chosen = filled.at(0), ...otherTables] = filled.filter(isTable);
  if (!chosen) throw report.error("The workbook is empty. Give one with a table.");
  const choice = `Read the sheet "${chosen.name}" of ${namesOf(sheets)}.`;
  const other = otherTables.at(0);
  if (chosen.isHidden) {
    const cure = `Confirm it with ${quoteOptions({ sheet: chosen.name })}, or name another.`;
    report.warn("hidden-sheet", `${choice} It is hidden, but no visible sheet holds a table. ${cure}`);
  } else if (other?.isHidden) {
    report.note(`${choice} To read the hidden table instead, give ${quoteOptions({ sheet: other.name })}.`);
  } else if (other) report.warn("several-sheets", `${choice} The option "sheet" picks another.`);
  else if (sheets.length > 1) report.note(`${choice} The option "sheet" picks another.`);
  return chosen;
}
