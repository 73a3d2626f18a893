// The table and the figure of differential item functioning.
import type { Figure } from "@thetakit/core";
import { itemMean } from "@thetakit/items";
import type { DesignItem } from "../design.js";
import type { DifAnalysis } from "./analysis.js";

const MOST_PANELS = 12;
const CURVE = { reach: 3.5, points: 41 };

/** All but `label`, `flagged` and `anchor` are NaN or null for an item that has no test. */
export interface DifRow {
  label: string;
  flagged: boolean;
  /** Of all groups, the one that differs most from the reference. */
  group: string | null;
  /** Its expected answer less the reference's at the same ability, averaged over its people: signed, and not. */
  difference: number;
  absoluteDifference: number;
  /** How far up the scale its curves lie, if they have one shape. Above 0, the item is harder for the group. NaN if it is flat. */
  shift: number;
  shiftStatistic: number;
  /** The likelihood ratio for all of the item's own parameters. */
  statistic: number;
  df: number;
  /** Of both tests together. */
  p: number;
  adjustedP: number;
  /** Whether it was held equal while other items were tested. */
  anchor: boolean;
}

export function difRows({ data, groups, tests, adjusted, flagged, freed }: DifAnalysis): DifRow[] {
  return data.observed.items.map((label, item) => {
    const test = tests[item];
    const {
      difference = NaN,
      absoluteDifference = NaN,
      shift = NaN,
      shiftStatistic = NaN,
      statistic = NaN,
      df = NaN,
      p = NaN,
    } = test ?? {};
    const sizes = { group: test ? groups.labels[test.group] : null, difference, absoluteDifference, shift };
    return {
      label,
      flagged: flagged[item],
      ...sizes,
      shiftStatistic,
      statistic,
      df,
      p,
      adjustedP: adjusted[item],
      anchor: !freed.includes(item),
    };
  });
}

/** One item's curve in one group. */
export interface GroupCurve {
  panel: string;
  group: string;
  item: DesignItem;
  lowestCode: number;
}

export function groupCurvesFigure(curves: readonly GroupCurve[], caption: string): Figure {
  const abilities = Array.from(
    { length: CURVE.points },
    (_, point) => CURVE.reach * ((2 * point) / (CURVE.points - 1) - 1),
  );
  const rows = curves.flatMap(({ panel, group, item, lowestCode }) =>
    abilities.map((x) => ({ x, y: lowestCode + itemMean(item, x), group, panel })),
  );
  return {
    kind: "lines",
    name: "dif",
    title: "Item curves by group",
    caption,
    xLabel: "Ability",
    yLabel: "Expected answer",
    rows,
  };
}

/** The items that differ most, those flagged first. */
export function difFigure({ data, groups, tests, flagged }: DifAnalysis): Figure {
  const size = (item: number): number => tests[item]?.absoluteDifference ?? 0;
  const order = [...tests.keys()]
    .filter((item) => tests[item])
    .sort((first, second) => Number(flagged[second]) - Number(flagged[first]) || size(second) - size(first));
  const curves = order.slice(0, MOST_PANELS).flatMap((item) =>
    (tests[item]?.versions ?? []).map((version) => ({
      panel: data.observed.items[item] + (flagged[item] ? " (flagged)" : ""),
      group: `${groups.column} ${groups.labels[version.group]}`,
      item: version.item,
      lowestCode: data.lowestCodes[item],
    })),
  );
  const shown = order.length > MOST_PANELS ? ` The ${MOST_PANELS} that differ most are shown.` : "";
  const count = flagged.filter(Boolean).length;
  return groupCurvesFigure(
    curves,
    `A fair item has one curve for all groups of "${groups.column}". Flagged: ${count} of ${order.length} items.${shown}`,
  );
}
