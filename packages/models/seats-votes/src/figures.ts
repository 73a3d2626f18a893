import { option, parseOptions, type Figure, type GivenOptions } from "@thetakit/core";
import type { SeatsVotes } from "./curve.js";
import { kernelDensity } from "./density.js";

const figureOptions = {
  /** Takes the density of logistic(√3 logit(share)), which spreads out the close races. */
  transform: option.boolean("Spread out the shares near one half", { default: false }),
};

export type SeatsVotesFigureOptions = GivenOptions<typeof figureOptions>;

/** Original shares that are marked on a transformed axis. */
const MARKED = [0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8];

const stretch = (share: number): number => 1 / (1 + Math.exp(Math.sqrt(3) * Math.log((1 - share) / share)));
const titled = (title: string, { description }: SeatsVotes): string =>
  description ? `${title}: ${description}` : title;

function curveFigure(result: SeatsVotes): Figure {
  return {
    kind: "lines",
    name: "seats-votes",
    title: titled("Seats and votes under uniform swing", result),
    caption: `The point is the actual result. At half the votes, the seat share is ${(0.5 + result.bias).toFixed(3)}.`,
    xLabel: "Mean district vote share",
    yLabel: "Share of seats",
    rows: result.curve.map(({ voteShare, seatShare }) => ({ x: voteShare, y: seatShare })),
    points: [{ x: result.meanVoteShare, y: result.seatShare, label: "Actual result" }],
    horizontalRules: [0.5],
    verticalRules: [0.5, result.meanVoteShare],
    diagonal: true,
  };
}

function densityFigure(result: SeatsVotes, transform: boolean): Figure[] {
  const sorted = Float64Array.from(transform ? result.shares.map(stretch) : result.shares).sort();
  if (sorted[0] === sorted[sorted.length - 1]) return [];
  const rules = transform
    ? `The rules mark original shares of ${MARKED.join(", ")}.`
    : "The rule marks half the votes.";
  return [
    {
      kind: "lines",
      name: "density",
      title: titled("District vote shares", result),
      caption: `Each point on the axis is a district. ${rules}`,
      xLabel: transform ? "Vote share, stretched around one half" : "Vote share",
      yLabel: "Density",
      rows: kernelDensity(sorted),
      points: Array.from(sorted, (x) => ({ x, y: 0 })),
      verticalRules: transform ? MARKED.map(stretch) : [0.5],
    },
  ];
}

/** The curve and, unless all districts have the same share, the density of the shares. */
export function seatsVotesFigures(result: SeatsVotes, options: SeatsVotesFigureOptions = {}): Figure[] {
  const { transform } = parseOptions(figureOptions, options);
  return [curveFigure(result), ...densityFigure(result, transform)];
}
