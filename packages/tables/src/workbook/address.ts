/** Both count from 1. */
export interface Place {
  row: number;
  column: number;
}

/** The place of an address such as B12. */
export function placeOf(address: string): Place {
  let [column, at] = [0, 0];
  for (; address.charCodeAt(at) > 64; at++) column = 26 * column + address.charCodeAt(at) - 64;
  return { row: Number(address.slice(at)), column };
}

export function columnLetters(column: number): string {
  if (!(column >= 1)) return "";
  return columnLetters(Math.floor((column - 1) / 26)) + String.fromCharCode(65 + ((column - 1) % 26));
}

export const addressOf = ({ row, column }: Place): string => `${columnLetters(column)}${row}`;
