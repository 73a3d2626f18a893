// Cells that are read otherwise than a person sees them.
import { quoteList } from "@thetakit/core";
import type { TableSettings } from "../options.js";
import { plural, type Report } from "../report.js";
import { columnLetters } from "./address.js";
import type { Survey } from "./survey.js";

const CALCULATE = "Open the workbook in a spreadsheet program, calculate it and save it.";

export function warnOfCells(
  { errors, formulas, hiddenRows, hiddenColumns }: Survey,
  awaitsCalculation: boolean,
  { skip = 0, omit, columns }: TableSettings,
  report: Report,
): void {
  if (errors.length > 0) {
    report.warn("error-cells", `Cells that show an error were read as blank: ${quoteList(errors)}.`);
  }
  if (formulas.none.length > 0) {
    report.warn(
      "uncalculated-formulas",
      `Read ${plural(formulas.none.length, "formula")} with no stored result as blank: ${quoteList(formulas.none)}. ${CALCULATE}`,
    );
  }
  // XlsxWriter, and so pandas, stores 0 for every formula and leaves the work to whoever opens the file.
  if (awaitsCalculation && formulas.zero.length > 0 && formulas.other.length === 0) {
    report.warn(
      "uncalculated-formulas",
      `Read ${plural(formulas.zero.length, "formula")} as the stored 0, which may never have been calculated: ${quoteList(formulas.zero)}. ${CALCULATE}`,
    );
  }
  const rows = hiddenRows.filter((row) => row > skip);
  if (rows.length > 0) {
    report.warn(
      "hidden-cells",
      `Read ${plural(rows.length, "hidden or filtered row")} with the others: ${quoteList(rows)}. Delete any that should be left out.`,
    );
  }
  // Whoever names columns has already chosen among them.
  if (hiddenColumns.length > 0 && !omit && !columns) {
    report.warn(
      "hidden-cells",
      `Read ${plural(hiddenColumns.length, "hidden column")} with the others: ${quoteList(hiddenColumns.map(columnLetters))}. ` +
        'To leave any out, delete it or give its heading to the option "omit".',
    );
  }
}
