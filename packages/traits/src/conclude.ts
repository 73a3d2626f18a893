// What every method that makes draws does with them at the end.
import type { Steps } from "@thetakit/core";
import type { Journal } from "@thetakit/mcmc";
import { type Draws, type ParameterEstimates } from "@thetakit/posterior";
import { createDesign, type Problem } from "./design.js";
import { orientDraws } from "./mirror.js";
import { scorePeopleOf } from "./scores.js";
import { parameterSets } from "./sets.js";
import { abilityShape } from "./shapes.js";

/** With so many people that abilities are not drawn, the items are known too well for more sets to matter. */
const SETS_FOR_SUMMARIES = 50;

/** Sets the direction of the draws in place, and returns summaries of the abilities where they have no draws. */
export function* concludeDraws(
  problem: Problem,
  draws: Draws,
  journal: Journal,
): Steps<{ estimates?: Record<string, ParameterEstimates> }> {
  const { data, options } = problem;
  const design = createDesign(problem);
  orientDraws(design, data, draws, (options as { positive?: string }).positive, journal);
  if (!data.summarizesAbilities) return {};
  journal.note(
    `Abilities are kept as posterior means, SDs and intervals. Set "abilityDraws" to keep their draws, which WAIC and LOO need.`,
  );
  const scores = yield* scorePeopleOf(design, data, parameterSets(design, { data, draws }, SETS_FOR_SUMMARIES), 0.95);
  return { estimates: { ability: { ...abilityShape(data), ...scores } } };
}
