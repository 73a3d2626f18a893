import { type Figure, findLabel, option, type ParsedOptions } from "@thetakit/core";
import { pointEstimates } from "@thetakit/posterior";
import { curveOptions, ggumCurves } from "../outputs/curves.js";
import type { GgumFit } from "../data.js";
import { type GgumItem, ggumItems, type GgumSource, lowestCodeOf } from "../outputs/items.js";
import { ggumObservedCurves } from "../outputs/observed-curves.js";
import { refuseOption } from "../options.js";

const MOST_PANELS = 24;
const BINS = 33;

export const figureOptions = {
  items: { ...curveOptions.items, description: `The items that get a panel. Default: the first ${MOST_PANELS}.` },
  range: curveOptions.range,
  points: { ...curveOptions.points, description: "How many equally spaced positions.", default: 49 },
  centred: curveOptions.centred,
  answers: option.boolean("Mark every answer at its person's position: as ticks by the probabilities, and as dots.", {
    default: false,
  }),
  categoryNames: option.texts("The names of the categories in the legend, lowest first. Default: their codes."),
};
type FigureSettings = ParsedOptions<typeof figureOptions>;
type Lines = Extract<Figure, { kind: "lines" }>;
type Dot = NonNullable<Lines["points"]>[number];

function namerOf(source: GgumSource, items: readonly GgumItem[], names?: readonly string[]): (code: number) => string {
  if (!names) return String;
  const needed = items.reduce((most, { thresholds }) => Math.max(most, thresholds.length + 1), 0);
  if (names.length < needed)
    refuseOption("categoryNames", `has ${names.length} names for ${needed} categories. Give one for each.`);
  // The code comes first, because a legend sorts its entries.
  return (code) => `${code}: ${names[code - lowestCodeOf(source)]}`;
}

/** Each answer to the items, at its person's estimated position. */
function answerDots(fit: GgumFit, items: readonly GgumItem[]): Dot[] {
  const { items: labels, values } = fit.data.responses;
  const positions = pointEstimates(fit, "position");
  return items.flatMap(({ label }) => {
    const item = labels.indexOf(label);
    return Array.from(positions, (x, person) => ({ x, y: values[person * labels.length + item], panel: label })).filter(
      ({ y }) => !Number.isNaN(y),
    );
  });
}

/** The mean answers, and the mean totals, of the people in each stretch of the scale. */
function meanDots(fit: GgumFit): { items: Dot[]; test: Dot[] } {
  const { items, test } = ggumObservedCurves(fit, { itemPoints: BINS, testPoints: BINS });
  // A bin starts at its position, and its dot belongs in its middle.
  const half = (test[1].position - test[0].position) / 2;
  return {
    items: items
      .filter((bin) => bin.people > 0)
      .map((bin) => ({ x: bin.position + half, y: bin.observed, panel: bin.item })),
    test: test.filter((bin) => bin.people > 0).map((bin) => ({ x: bin.position + half, y: bin.observed })),
  };
}

/** `placed` is the source again, where it is a fit that has its people's positions. */
export function curveFigures(source: GgumSource, placed: GgumFit | undefined, settings: FigureSettings): Figure[] {
  const { range = [-4, 4], points, centred } = settings;
  const all = ggumItems(source);
  const labels = all.map(({ label }) => label);
  const items = settings.items?.map((item) => all[findLabel(labels, item, "items")]) ?? all.slice(0, MOST_PANELS);
  const shown = new Map(items.map((item) => [item.label, item]));
  const cut = !settings.items && all.length > MOST_PANELS ? ` The first ${MOST_PANELS} items are shown.` : "";
  const nameOf = namerOf(source, items, settings.categoryNames);
  if (settings.answers && !placed) refuseOption("answers", "needs a fit with its positions. Leave it out.");

  const lines = (curve: ParsedOptions<typeof curveOptions>["curve"]): Lines["rows"] =>
    ggumCurves(source, {
      curve,
      range,
      points,
      maxDraws: 40,
      ...(!curve.startsWith("test") && { items: [...shown.keys()], centred }),
    }).map(({ item, category, position, estimate }) => ({
      x: position,
      y: estimate,
      ...(category !== null && { group: nameOf(category) }),
      ...(item !== null && { panel: item }),
    }));
  const inRange = ({ x }: Dot): boolean => x >= range[0] && x <= range[1];
  const inPanels = (dots: Dot[] = []): Dot[] =>
    dots
      .flatMap((dot) => {
        const item = shown.get(dot.panel ?? "");
        return item ? { ...dot, x: dot.x - (centred ? item.location : 0) } : [];
      })
      .filter(inRange);
  const means = placed && meanDots(placed);
  const answers = placed && settings.answers ? inPanels(answerDots(placed, items)) : undefined;
  const rug = answers?.map(({ x, y, panel = "" }) => {
    const agrees = y - lowestCodeOf(source) > (shown.get(panel)?.thresholds.length ?? 0) / 2;
    return { x, panel, group: nameOf(y), side: agrees ? ("top" as const) : ("bottom" as const) };
  });

  const byItem = { kind: "lines", xLabel: centred ? "Position less the item's location" : "Position" } as const;
  const byTest = { kind: "lines", xLabel: "Position" } as const;
  const dots = means ? " Dots are the mean answers of the people placed there." : "";
  return [
    {
      ...byItem,
      name: "category-curves",
      title: "The probability of each answer",
      caption: `Agreement peaks at the item's location.${rug ? " Ticks are answers, with agreement at the top." : ""}${cut}`,
      yLabel: "Probability",
      rows: lines("probability"),
      ...(rug && { rug }),
    },
    {
      ...byItem,
      name: "item-curves",
      title: "Expected and observed answers",
      caption: `Lines are the expected answers.${answers ? " Dots are single answers." : dots}${cut}`,
      yLabel: "Answer",
      rows: lines("expected"),
      points: answers ?? inPanels(means?.items),
    },
    {
      ...byTest,
      name: "test-curve",
      title: "Expected and observed total",
      caption: `The line is the expected total.${dots && `${dots} A missing answer counts as the lowest.`}`,
      yLabel: "Total",
      rows: lines("test-expected"),
      points: means?.test.filter(inRange) ?? [],
    },
    {
      ...byItem,
      name: "item-information",
      title: "Item information",
      caption: `An item tells most on its two flanks, and nothing at its own location.${cut}`,
      yLabel: "Information",
      rows: lines("information"),
    },
    {
      ...byTest,
      name: "test-information",
      title: "Test information",
      yLabel: "Information",
      rows: lines("test-information"),
    },
  ];
}
