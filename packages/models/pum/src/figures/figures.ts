import type { Figure } from "@thetakit/core";
import { type PathData, positionFigures } from "@thetakit/paths";
import { type Fit, spaceEvenly } from "@thetakit/posterior";
import { pumCurves } from "../outputs/curves.js";
import type { Settings } from "../options.js";
import { priorProbabilities } from "../outputs/outputs.js";

const BINS = 20;
const MOST_CURVES = 12;

function curveFigure(fit: Fit<PathData>): Figure {
  const labels = fit.data.responses.items;
  const items = spaceEvenly([...labels.keys()], MOST_CURVES);
  return {
    kind: "lines",
    name: "item-curves",
    title: "Item curves",
    caption: `${items.length} of ${labels.length} items, with 95% equal-tailed bands. A curve that falls at both ends sets the middle against both extremes.`,
    xLabel: "Position",
    yLabel: "Probability of yes",
    rows: pumCurves(fit, { items, points: 60 }).map(({ item, position, estimate, lower, upper }) => ({
      x: position,
      y: estimate,
      lower,
      upper,
      panel: item ?? "",
    })),
  };
}

function priorFigure(fit: Fit<PathData, Settings>): Figure {
  const probabilities = priorProbabilities(fit, { people: 100, items: 500 });
  const shares = new Float64Array(BINS);
  for (const probability of probabilities)
    shares[Math.min(BINS - 1, Math.floor(probability * BINS))] += 1 / probabilities.length;
  return {
    kind: "bars",
    name: "prior-predictive",
    title: "What the prior expects",
    caption: "The probability of a yes for people and items drawn from the prior.",
    xLabel: "Probability of yes",
    yLabel: "Share",
    rows: Array.from(shares, (share, bin) => ({ x: (bin + 0.5) / BINS, y: share })),
  };
}

export function figures(fit: Fit<PathData, Settings>): Figure[] {
  const hasCurves = ["position", "slope", "cutpoint"].every(
    (name) => fit.draws && Object.hasOwn(fit.draws.parameters, name),
  );
  return [...positionFigures(fit), ...(hasCurves ? [curveFigure(fit)] : []), priorFigure(fit)];
}
