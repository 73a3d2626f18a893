// A draw is NaN where the element did not exist, as for a component that a mixture lacked at the time.

export function presentDraws(values: Float64Array): Float64Array {
  return values.filter((value) => !Number.isNaN(value));
}

/** The draws that exist, with every chain cut to the count of the one that has fewest. The latest are kept. */
export function balancedDraws(values: Float64Array, chains: number): Float64Array {
  const length = values.length / chains;
  const parts = Array.from({ length: chains }, (_, chain) =>
    presentDraws(values.subarray(chain * length, (chain + 1) * length)),
  );
  const shortest = Math.min(...parts.map((part) => part.length));
  const balanced = new Float64Array(chains * shortest);
  parts.forEach((part, chain) => {
    balanced.set(part.subarray(part.length - shortest), chain * shortest);
  });
  return balanced;
}
