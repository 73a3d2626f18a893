import { option, ThetakitError } from "@thetakit/core";

export const sizeOptions = {
  maxCells: option.integer("The most cells that the matrix may have", { min: 1, default: 50_000_000 }),
};

/** A matrix filled with one code, unless it would pass the limit. */
export function allocate(people: number, items: number, code: number, maxCells: number): Float64Array {
  if (people * items <= maxCells) return new Float64Array(people * items).fill(code);
  throw new ThetakitError(
    "limit-exceeded",
    `${people} people by ${items} votes make ${people * items} cells, above the limit of ${maxCells}. ` +
      `Take fewer Congresses, or raise the option "maxCells"; a cell takes 8 bytes.`,
  );
}
