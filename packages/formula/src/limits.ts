/** What a formula may ask for. Each is far above real use and keeps parsing and expansion within milliseconds. */
export const formulaLimits = Object.freeze({
  /** Characters of text. */
  length: 100_000,
  /** Names, numbers, operators and brackets. */
  tokens: 4000,
  /** Brackets, calls and operators that are open at once. */
  nesting: 100,
  /** Terms in one part, at any stage of its expansion. */
  terms: 1000,
  /** Terms formed on the way to one part, repeats included. */
  products: 500_000,
  /** The degree of `poly`, and of the contrasts of an ordered factor. */
  degree: 30,
  /** Columns of one model matrix. */
  columns: 1000,
  /** Rows times columns of one model matrix. */
  cells: 250_000_000,
});
