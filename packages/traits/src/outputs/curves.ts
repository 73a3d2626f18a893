import { itemInformation, itemMean, itemProbabilities } from "@thetakit/items";
import {
  type CurveOptions,
  type CurveRow,
  type ItemCurve,
  pointEstimates,
  summarizeCurves,
  type Values,
} from "@thetakit/posterior";
import { countTraits, createPerson, type CurveItem, type FittedCurves, populationsOf } from "../fitted-curves.js";
import { isForCounts } from "../options.js";
import { drawsOf } from "../sets.js";

/** An item of counts has a curve for each count up to its highest, or up to this. */
const MOST_LISTED_COUNT = 30;
const DIFFERENCE_STEP = 1e-5;

/** What a model may settle beside the user's options. */
export interface CurveSettings {
  /** Which of several traits varies, from 0. The others stay at their populations' means. Default: the first. */
  along?: number;
  /** For votes: leaves out the probability of a no. */
  onlyYes?: boolean;
}

function curveOf(item: CurveItem, lowestCode: number, onlyYes: boolean): ItemCurve {
  const out = new Float64Array(
    isForCounts(item.family) ? Math.min(item.categories, MOST_LISTED_COUNT + 1) : item.categories,
  );
  const shown = onlyYes ? out.subarray(1) : out;
  return {
    probabilities(trait) {
      itemProbabilities(item, trait, out);
      return shown;
    },
    expected: (trait) => lowestCode + itemMean(item, trait),
    information: (trait) => itemInformation(item, trait),
  };
}

/** A curve along one of a person's traits, of which the item's own trait is a function. */
function through(curve: ItemCurve, traitAt: (position: number) => number): ItemCurve {
  const slopeAt = (position: number): number =>
    (traitAt(position + DIFFERENCE_STEP) - traitAt(position - DIFFERENCE_STEP)) / (2 * DIFFERENCE_STEP);
  return {
    probabilities: (position) => curve.probabilities(traitAt(position)),
    expected: (position) => curve.expected?.(traitAt(position)) ?? NaN,
    information: (position) => slopeAt(position) ** 2 * (curve.information?.(traitAt(position)) ?? NaN),
  };
}

function curvesUnder(curves: FittedCurves, draw: Values, settings: CurveSettings): (item: number) => ItemCurve {
  const { along = 0, onlyYes = false } = settings;
  const own = (item: number): ItemCurve => curveOf(curves.item(draw, item), curves.lowestCodes[item], onlyYes);
  if (countTraits(curves) === 1) return own;
  const { traits, views } = createPerson(curves);
  traits.set(populationsOf(curves, draw).map(({ mean }) => mean));
  const values = { ...draw, ...views };
  return (item) =>
    through(own(item), (position) => {
      traits[along] = position;
      return curves.trait?.(values, 0, item) ?? NaN;
    });
}

/** Probabilities, expected answers or information along the scale, with bands. */
export function tabulateCurves(curves: FittedCurves, options?: CurveOptions, settings: CurveSettings = {}): CurveRow[] {
  const { source, itemParameters, responses } = curves;
  function range(): readonly number[] {
    if (curves.range) return curves.range();
    const estimates = Object.fromEntries(itemParameters.map((name) => [name, pointEstimates(source, name)]));
    const { mean, sd } = populationsOf(curves, estimates)[settings.along ?? 0];
    return [mean - 4 * sd, mean + 4 * sd];
  }
  const draws = (most: number): ((item: number) => ItemCurve)[] =>
    Array.from(drawsOf(curves, most), (values) => curvesUnder(curves, structuredClone(values), settings));
  const lowestCodes = curves.lowestCodes.map((code) => code + Number(settings.onlyYes ?? false));
  return summarizeCurves({ labels: responses.items, lowestCode: 0, lowestCodes, range, draws }, options);
}
