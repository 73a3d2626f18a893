import type { Cell } from "@thetakit/core";

export interface TextColumn {
  name: string;
  values: readonly Cell[];
  /** Decimal places. A column that has them is set to the right. */
  digits?: number;
}

const graphemes = new Intl.Segmenter();

/** Terminals give East Asian letters two cells, and combining marks none. */
function widthOf(text: string): number {
  if (/^[ -~]*$/.test(text)) return text.length;
  const wide = text.match(/[\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}\p{sc=Hangul}]/gu)?.length ?? 0;
  return [...graphemes.segment(text)].length + wide;
}

function formatCell(cell: Cell, digits: number | undefined): string {
  if (cell === null || Number.isNaN(cell)) return "";
  if (typeof cell !== "number" || digits === undefined) return String(cell).replace(/\s/g, " ");
  const size = Math.abs(cell);
  const isOutOfRange = size >= 1e10 || (digits > 2 && size > 0 && size < 1e-6);
  return isOutOfRange ? cell.toExponential(2) : cell.toFixed(digits);
}

/** Aligned columns for a terminal. Those that are blank throughout are left out. */
export function formatColumns(columns: readonly TextColumn[]): string {
  const padded = columns.flatMap(({ name, values, digits }) => {
    const cells = values.map((cell) => formatCell(cell, digits));
    if (cells.every((cell) => cell === "")) return [];
    const lines = [name, ...cells];
    const width = lines.reduce((most, line) => Math.max(most, widthOf(line)), 0);
    const gap = (line: string): string => " ".repeat(width - widthOf(line));
    return [lines.map((line) => (digits === undefined ? line + gap(line) : gap(line) + line))];
  });
  return (padded.at(0) ?? [])
    .map((_, row) =>
      padded
        .map((lines) => lines[row])
        .join("  ")
        .trimEnd(),
    )
    .join("\n");
}
