import { describeValue, ThetakitError } from "@thetakit/core";

/** One list of draws per chain, all of one length. */
export type Chains = readonly ArrayLike<number>[];

export function isList(value: unknown): boolean {
  return Array.isArray(value) || ArrayBuffer.isView(value);
}

/** A copy of a list of numbers, which may include NaN. `what` names it for the message. */
export function toNumbers(values: ArrayLike<number>, what: string): Float64Array {
  if (!isList(values)) {
    throw new ThetakitError("invalid-data", `Found ${describeValue(values)} as ${what}. Give a list of numbers.`);
  }
  const stray = Array.isArray(values) ? values.findIndex((value) => typeof value !== "number") : -1;
  if (stray >= 0) {
    throw new ThetakitError(
      "invalid-data",
      `Found ${describeValue(values[stray])} at place ${stray + 1} of ${what}. Give numbers only.`,
    );
  }
  return new Float64Array(values);
}

/** The chains one after the other. */
export function joinChains(chains: Chains): Float64Array {
  if (!isList(chains) || !isList(chains[0])) {
    throw new ThetakitError(
      "invalid-data",
      `Found ${describeValue(chains)} as chains. Give one list of draws per chain, such as [draws] for one chain.`,
    );
  }
  const { length } = chains[0];
  const values = new Float64Array(chains.length * length);
  chains.forEach((chain, place) => {
    const numbers = toNumbers(chain, `chain ${place + 1}`);
    if (numbers.length !== length) {
      throw new ThetakitError(
        "invalid-data",
        `Chain ${place + 1} has ${numbers.length} draws but chain 1 has ${length}. Cut the chains to one length.`,
      );
    }
    values.set(numbers, place * length);
  });
  return values;
}

export function checkProbability(probability: number): void {
  if (typeof probability === "number" && probability >= 0 && probability <= 1) return;
  throw new ThetakitError("invalid-option", `The probability is ${describeValue(probability)}. Give one from 0 to 1.`);
}
