// P(yea) = Phi(discrimination × position in the item's period − difficulty).
import type { VoteLikelihood } from "@thetakit/paths";
import { cellLogLikelihood } from "../likelihood.js";

export const probit: VoteLikelihood = {
  parameters: ["discrimination", "difficulty"],
  forDraw:
    ({ discrimination, difficulty }) =>
    (item, position, yes) =>
      cellLogLikelihood(yes ? 1 : 0, discrimination[item] * position - difficulty[item]),
};
