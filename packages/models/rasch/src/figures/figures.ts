import type { Figure } from "@thetakit/core";
import { scaleFigures } from "@thetakit/traits";
import { curvesOf, raschCurves } from "../outputs/curves.js";
import { CENTRED_NAMES } from "../identify.js";
import { designOfFit, type RaschFit } from "../outputs/fitted.js";
import { shapesOf } from "../parameters.js";

/** Those that the kept parameters allow. */
export function figures(fit: RaschFit): Figure[] {
  const design = designOfFit(fit);
  const isRaw = fit.method === "mml";
  return scaleFigures(fit, {
    intervals: [
      {
        parameter: isRaw ? "difficulty" : CENTRED_NAMES.difficulty,
        name: "difficulty",
        title: isRaw ? "Difficulty" : "Difficulty, centred",
      },
      { parameter: "easiness", name: "easiness", title: "Easiness" },
      { parameter: "discrimination", name: "discrimination", title: "Discrimination" },
      { parameter: isRaw ? "threshold" : CENTRED_NAMES.threshold, name: "thresholds", title: "Threshold, centred" },
    ],
    labelOf({ label, index }) {
      const code = fit.data.lowestCode + (index ?? 0);
      return label ?? `${code - 1} to ${code}`;
    },
    items: design.items,
    itemParameters: Object.keys(shapesOf(design, fit.data)).filter((name) => name !== "ability"),
    curves: (options) => raschCurves(fit, options),
    fitted: () => curvesOf(fit),
    ...(design.isRating && { categoryOf: ({ category }) => String(category) }),
  });
}
