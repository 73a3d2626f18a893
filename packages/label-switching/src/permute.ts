import { copyLabels, copyPermutations, expectLength, lengthOf } from "./checks.js";
import type { Sizes } from "./problem.js";
import type { Rows } from "./types.js";

export function identityPermutations({ draws, components }: Sizes): Int32Array {
  return new Int32Array(draws * components).map((_, place) => place % components);
}

/** Writes the new label of each old one, for the permutation that starts at `offset`. */
export function invert(permutations: Int32Array, offset: number, inverse: Int32Array): Int32Array {
  for (let label = 0; label < inverse.length; label++) inverse[permutations[offset + label]] = label;
  return inverse;
}

function checked(permutations: Rows, draws: number): { flat: Int32Array; components: number } {
  lengthOf(permutations, "permutations");
  const components = lengthOf(permutations[0], "row 1 of permutations");
  return { flat: copyPermutations(permutations, draws, components, "permutations"), components };
}

/** Relabelled parameters, `[draw][component]`: one number or one list per component, as given. */
export function permuteParameters<Value extends number | ArrayLike<number>>(
  parameters: readonly ArrayLike<Value>[],
  permutations: Rows,
): Value[][] {
  const { components } = checked(permutations, lengthOf(parameters, "parameters"));
  return parameters.map((row, draw) => {
    expectLength(row, components, `draw ${draw + 1} of parameters`, "components");
    return Array.from(permutations[draw], (old) => {
      const value: unknown = row[old];
      return (typeof value === "number" ? value : (value as number[]).slice()) as Value;
    });
  });
}

/** Relabelled class probabilities, `[draw][observation][component]`. */
export function permuteProbabilities(probabilities: readonly Rows[], permutations: Rows): number[][][] {
  const { components } = checked(permutations, lengthOf(probabilities, "probabilities"));
  return probabilities.map((rows, draw) =>
    rows.map((row, place) => {
      expectLength(row, components, `row ${place + 1} of draw ${draw + 1} of probabilities`, "components");
      return Array.from(permutations[draw], (old) => row[old]);
    }),
  );
}

/** Relabelled allocations, `[draw][observation]`. These take the inverse of each permutation. */
export function permuteAllocations(allocations: Rows, permutations: Rows): number[][] {
  const { flat, components } = checked(permutations, lengthOf(allocations, "allocations"));
  copyLabels(allocations, lengthOf(allocations[0], "draw 1 of allocations"), components, "allocations");
  const inverse = new Int32Array(components);
  return allocations.map((row, draw) => {
    invert(flat, draw * components, inverse);
    return Array.from(row, (old) => inverse[old]);
  });
}
