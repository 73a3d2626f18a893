import { findLabel, type GivenOptions, option, parseOptions, ThetakitError, type Warning } from "@thetakit/core";
import { replaceDraws } from "@thetakit/mcmc";
import { checkFit, type Draws, pointEstimates } from "@thetakit/posterior";
import { fittedMap, selectRows, standardizing } from "./affine.js";
import { dotRows } from "../sampler/conditional.js";
import { copyPoint, type IdealData, type IdealFit, readValues } from "../data.js";
import { checkMappable, mapDraws } from "../identify.js";
import { type Anchors, anchorsOption } from "../options.js";
import { PACKAGE } from "../package.js";
import { checkSpanning, droppedLabels, resolveAnchors } from "../prior.js";
import { requireDraws } from "../outputs/results.js";

const postProcessOptions = {
  anchors: anchorsOption("Exactly dims + 1 legislators, whom a map of each draw sends to these positions."),
  normalize: option.choice("Mean 0 and sd 1 in each draw, or (the default) in the posterior means.", [
    "draws",
    "means",
  ]),
  positive: option.reference("With normalize: a legislator whose mean ends above zero on the first dimension."),
};

export type IdealPostProcessOptions = GivenOptions<typeof postProcessOptions>;

function anchorDraws(draws: Draws, data: IdealData, anchors: Anchors): void {
  const { dims } = data;
  const resolved = resolveAnchors("anchors", anchors, data.responses, "people", dims);
  if (resolved.units.length > dims + 1) {
    throw new ThetakitError(
      "invalid-option",
      `Option "anchors" names ${resolved.units.length} legislators. Name exactly ${dims + 1}.`,
    );
  }
  checkSpanning(resolved, dims);
  mapDraws(draws, data, (people) => {
    const map = fittedMap(selectRows(people, resolved.units, dims + 1), resolved.rows, dims);
    if (map) return map;
    throw new ThetakitError(
      "numerical-failure",
      "In one draw the anchors are affinely dependent. Name others, further apart.",
    );
  });
}

function normalizeDraws(draws: Draws, data: IdealData, each: boolean, positive?: number): void {
  const { dims } = data;
  const { people: means } = readValues({ position: pointEstimates(draws, "position") }, dims, copyPoint(data.guide));
  const common = standardizing(means, dims);
  const sign = positive !== undefined && dotRows(common, 0, means, positive, dims + 1) < 0 ? -1 : 1;
  mapDraws(draws, data, (people) =>
    (each ? standardizing(people, dims) : common).map((entry, place) => (place <= dims ? sign * entry : entry)),
  );
}

/** A copy of a fit on another scale. The votes' parameters follow, so no draw's probabilities change. */
export function postProcessIdeal(fit: IdealFit, options?: IdealPostProcessOptions): IdealFit {
  const { anchors, normalize, positive } = parseOptions(postProcessOptions, options);
  if (anchors && (normalize ?? positive) !== undefined) {
    throw new ThetakitError(
      "invalid-option",
      `Option "anchors" sets scale and sign. Leave out "normalize" and "positive".`,
    );
  }
  const draws = structuredClone(requireDraws(checkFit(fit, ["ideal"], PACKAGE), "Post-processing"));
  checkMappable(draws);
  const { data } = fit;
  const warnings: Warning[] = [];
  let note = "Afterwards, each draw was mapped so that the anchors lie at their targets.";
  if (anchors) anchorDraws(draws, data, anchors);
  else {
    const { people } = data.responses;
    const person =
      positive === undefined
        ? undefined
        : findLabel(people, positive, "positive", droppedLabels(data.responses, "people"));
    normalizeDraws(draws, data, normalize === "draws", person);
    note = `Afterwards, the positions were scaled to mean 0 and sd 1 in ${normalize === "draws" ? "each draw" : "their means"}`;
    note += person === undefined ? "." : `, with "${people[person]}" above zero.`;
    if (data.dims > 1) {
      warnings.push({
        code: "rotation-free",
        message: `Normalising does not fix the rotation. Give "anchors" to choose the axes.`,
      });
    }
  }
  return replaceDraws({ ...fit, warnings: [...fit.warnings, ...warnings] }, draws, note);
}
