import { labelledShape, type Shape } from "@thetakit/posterior";
import type { TraitData } from "./data.js";
import { createDesign, type Problem } from "./design.js";

/** Abilities have an index only where there are scales. */
export const abilityShape = ({ observed, population }: TraitData): Shape =>
  labelledShape(observed.people, "person", population?.scales?.labels.length);

/** What a draw holds. */
export function shapesOf(problem: Problem): Record<string, Shape> {
  const { shapes } = createDesign(problem);
  return problem.data.summarizesAbilities ? shapes : { ability: abilityShape(problem.data), ...shapes };
}
