// Item curves with their bands, for any model with one dimension.
import { findLabel, type GivenOptions, levelOption, option, parseOptions, ThetakitError } from "@thetakit/core";
import { mean } from "./moments.js";
import { sortedCopy, sortedEqualTails } from "./quantile.js";

const POINTS = 101;
const MOST_VALUES = 2 ** 24;

/** The options of every model's function for curves. */
export const curveOptionSchema = {
  curve: option.choice(
    "Each category's probability, or the expected answer or the information, by item or summed over the items.",
    ["probability", "expected", "information", "test-expected", "test-information"],
    { default: "probability" },
  ),
  items: option.references("The items. Default: all."),
  range: option.numbers("The lowest and highest position. The default suits the fit.", { length: 2 }),
  points: option.integer(`How many equally spaced positions. Default: ${POINTS}.`, { min: 2, max: 100_000 }),
  at: option.numbers("The positions themselves, in place of a range and points."),
  level: levelOption,
  maxDraws: option.integer("The most draws to use, evenly spaced.", { min: 1, default: 200 }),
};
export type CurveOptions = GivenOptions<typeof curveOptionSchema>;

/** One point of a curve: its posterior mean, and an equal-tailed band that is NaN where there are no draws. */
export interface CurveRow {
  /** Null for a sum over items. */
  item: string | null;
  /** The category's code, for a probability. */
  category: number | null;
  /** On the people's scale: a position or an ability. */
  position: number;
  estimate: number;
  lower: number;
  upper: number;
}

/** One item under one draw. */
export interface ItemCurve {
  /** By category. The list may be reused from call to call. */
  probabilities(position: number): ArrayLike<number>;
  /** The expected answer in the item's own codes, where `probabilities` does not list every category, as for a count. */
  expected?(position: number): number;
  information?(position: number): number;
}

/** What a model tells `summarizeCurves` of its items. */
export interface CurveSource {
  labels: readonly string[];
  /** The code of the first of an item's probabilities. */
  lowestCode: number;
  /** One for each item, in place of `lowestCode`. */
  lowestCodes?: ArrayLike<number>;
  /** The default range. */
  range(): readonly number[];
  /** At most `maxDraws` draws, each as a function from an item's index to its curve. One curve is in use at a time. */
  draws(maxDraws: number): readonly ((item: number) => ItemCurve)[];
}

function positionsOf(source: CurveSource, { at, range, points }: CurveOptions): readonly number[] {
  if (at && (range ?? points) !== undefined) {
    throw new ThetakitError("invalid-option", `Option "at" gives the positions. Leave out "range" and "points".`);
  }
  if (at) return at;
  const [from, to] = range ?? source.range();
  if (range && from >= to)
    throw new ThetakitError("invalid-option", `Option "range" is [${from}, ${to}]. Give the lower end first.`);
  const last = (points ?? POINTS) - 1;
  return Array.from({ length: last + 1 }, (_, point) => (point === last ? to : from + ((to - from) * point) / last));
}

/** The heights of an item's lines at one position: one for each category, or one in all. */
function heightsOf(curve: string, item: ItemCurve, position: number, lowestCode: number): ArrayLike<number> {
  if (curve.endsWith("information")) return [item.information?.(position) ?? NaN];
  if (curve !== "probability" && item.expected) return [item.expected(position)];
  const probabilities = item.probabilities(position);
  if (curve === "probability") return probabilities;
  let expected = lowestCode;
  for (let category = 1; category < probabilities.length; category++) expected += category * probabilities[category];
  return [expected];
}

/** Curves as rows: item by item, category by category, along the scale. */
export function summarizeCurves(source: CurveSource, options?: CurveOptions): CurveRow[] {
  const settings = parseOptions(curveOptionSchema, options);
  const { curve, level } = settings;
  const { labels } = source;
  const lowestCodeOf = (item: number): number => source.lowestCodes?.[item] ?? source.lowestCode;
  const chosen = settings.items?.map((item) => findLabel(labels, item, "items")) ?? [...labels.keys()];
  const positions = positionsOf(source, settings);
  const draws = source.draws(settings.maxDraws);
  if (positions.length * (draws.length + 8 * chosen.length) > MOST_VALUES) {
    throw new ThetakitError(
      "limit-exceeded",
      `${positions.length} positions for ${chosen.length} items and ${draws.length} draws are too many. Lower "points" or "maxDraws", or give "items".`,
    );
  }

  const rowsOf = (items: readonly number[], label: string | null): CurveRow[] => {
    const samples: Float64Array[][] = [];
    for (const item of items) {
      draws.forEach((curveOf, draw) => {
        const own = curveOf(item);
        positions.forEach((position, point) => {
          const heights = heightsOf(curve, own, position, lowestCodeOf(item));
          for (let line = 0; line < heights.length; line++) {
            samples[line] ??= positions.map(() => new Float64Array(draws.length));
            samples[line][point][draw] += heights[line];
          }
        });
      });
    }
    return samples.flatMap((byPoint, line) =>
      byPoint.map((sample, point) => ({
        item: label,
        category: curve === "probability" ? lowestCodeOf(items[0]) + line : null,
        position: positions[point],
        estimate: mean(sample),
        ...(draws.length > 1 ? sortedEqualTails(sortedCopy(sample), level) : { lower: NaN, upper: NaN }),
      })),
    );
  };
  return curve.startsWith("test") ? rowsOf(chosen, null) : chosen.flatMap((item) => rowsOf([item], labels[item]));
}
