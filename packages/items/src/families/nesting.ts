/** With two categories, these are all one model. */
export const ONE_PARAMETER = ["1pl", "pcm", "rsm"];
export const UP_TO_TWO_PARAMETERS = [...ONE_PARAMETER, "2pl", "grm", "gpcm", "grsm", "sequential"];

/** The special cases of a family of rated items with a logistic link, which in a binary item is the 2PL. */
/* @__NO_SIDE_EFFECTS__ */
export function containing(...names: string[]): (categories: number) => readonly string[] {
  return (categories) => (categories === 2 ? UP_TO_TWO_PARAMETERS : names);
}
