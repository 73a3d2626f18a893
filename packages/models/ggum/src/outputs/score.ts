import { type GivenOptions, option, parseOptions, type ResponsesInput } from "@thetakit/core";
import { scoreOptionSchema, type ScoreRow } from "@thetakit/posterior";
import { scoreByCurves } from "@thetakit/traits";
import { curvesOf } from "./curves.js";
import { alignResponses, ggumItems, type GgumSource, isFit } from "./items.js";
import { flawOfRow, NO_AGREEMENT } from "../prepare.js";

export const scoreOptions = {
  ...scoreOptionSchema,
  nodes: option.integer(
    "Quadrature nodes. By default a sampled fit takes as many as it needs, and others the fit's own or 30.",
    {
      min: 2,
      max: 2001,
    },
  ),

  keepDisagreeing: option.boolean("Score people who agree with no item. The default is as in the fit, and else false."),
};
export type GgumScoreOptions = GivenOptions<typeof scoreOptions>;

export interface GgumScoreRow extends ScoreRow {
  /** Why the person has no score, in which case the figures are NaN. */
  reason: string | null;
}

/**
 * Places new people on the scale of a fit or of given items, by their posterior mean (EAP). A sampled fit adds the
 * uncertainty of its items, which the new answers do not update.
 */
export function scoreGgum(source: GgumSource, newData: ResponsesInput, options?: GgumScoreOptions): GgumScoreRow[] {
  const { nodes, keepDisagreeing, ...settings } = parseOptions(scoreOptions, options);
  const curves = curvesOf(source);
  const fit = isFit(source) ? source : undefined;
  // A maximum's own estimates, and those of other programs, are sums over a fixed grid.
  const count = nodes ?? (fit?.draws ? undefined : (fit?.options.nodes ?? 30));
  const grid = count === undefined ? undefined : { nodes: count, reach: fit?.draws ? 6 : 4 };
  const keeps = keepDisagreeing ?? (fit !== undefined && (fit.draws !== undefined || fit.options.keepDisagreeing));
  const { items, values } = alignResponses(newData, source, ggumItems(source));
  return scoreByCurves(curves, newData, settings, { grid }).map((row, person) => {
    const reason = flawOfRow(values.subarray(person * items.length, (person + 1) * items.length), curves.categories);
    if (reason === undefined || (reason === NO_AGREEMENT && keeps)) return { ...row, reason: null };
    return { ...row, estimate: NaN, sd: NaN, lower: NaN, upper: NaN, reason };
  });
}
