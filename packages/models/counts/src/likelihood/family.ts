import { multinomialLikelihood, orderedLikelihood } from "./categorical.js";
import type { CountDistribution } from "./counts.js";
import type { LinkName } from "./links.js";
import type { RowLikelihood } from "./row.js";
import { binomialLikelihood, countLikelihood, hurdleLikelihood, zeroInflatedLikelihood } from "./two-part.js";

/** The distribution of the response, with every default settled. */
export type Family =
  | { kind: "zeroinfl"; dist: CountDistribution; link: LinkName }
  | { kind: "hurdle"; dist: CountDistribution; zeroDist: CountDistribution | "binomial"; link: LinkName }
  | { kind: "count"; dist: CountDistribution }
  | { kind: "binomial"; link: LinkName }
  | { kind: "ordered"; link: LinkName }
  | { kind: "multinomial" };

export type FamilyOf<Kind extends Family["kind"]> = Extract<Family, { kind: Kind }>;

export const isTwoPart = (family: Family): family is FamilyOf<"zeroinfl" | "hurdle"> =>
  family.kind === "zeroinfl" || family.kind === "hurdle";

export const isCategorical = (family: Family): family is FamilyOf<"ordered" | "multinomial"> =>
  family.kind === "ordered" || family.kind === "multinomial";

export function familyLikelihood(family: Family): RowLikelihood {
  switch (family.kind) {
    case "zeroinfl":
      return zeroInflatedLikelihood(family.dist, family.link);
    case "hurdle":
      return hurdleLikelihood(family.dist, family.zeroDist, family.link);
    case "count":
      return countLikelihood(family.dist);
    case "binomial":
      return binomialLikelihood(family.link);
    case "ordered":
      return orderedLikelihood(family.link);
    case "multinomial":
      return multinomialLikelihood;
  }
}
