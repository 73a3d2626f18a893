import { labelledShape, type Shape } from "@thetakit/posterior";
import { createDesign, type Problem } from "./design.js";

/** What a draw holds. */
export function shapesOf(problem: Problem): Record<string, Shape> {
  const { shapes } = createDesign(problem);
  const { summarizesAbilities, observed } = problem.data;
  return summarizesAbilities ? shapes : { ability: labelledShape(observed.people, "person"), ...shapes };
}
