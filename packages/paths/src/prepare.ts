import {
  countObserved,
  constantResponses,
  findLinkedGroups,
  type Responses,
  type ResponsesInput,
  type ScreenSettings,
  selectLinkedGroup,
  selectResponses,
  ThetakitError,
  toResponses,
} from "@thetakit/core";
import type { Random } from "@thetakit/distributions";
import type { Journal } from "@thetakit/mcmc";
import { type PeriodsInput, readPeriods } from "./periods.js";
import { type Bounds, type Constraints, isWithin, openBounds, resolveBounds, sidesOf } from "./signs.js";
import { checkVotes, layPaths, type Paths, positionShape } from "./spans.js";
import { startingPositions } from "./start.js";

/** Votes with the layout of the positions behind them. */
export interface PathData {
  responses: Responses;
  /** The user's period of each item. Absent in a static model. */
  periods?: Int32Array;
  paths: Paths;
  /** What a sampler must keep to. */
  bounds: Bounds;
  start: Float64Array;
  /** Where the posterior is symmetric in sign: a draw is mirrored if its product with these weights is negative. */
  orientation?: Float64Array;
}

export interface PathDesign extends Constraints {
  dynamic: boolean;
  periods?: PeriodsInput;
  linkedGroup?: number;
  /** Whether the prior is unchanged when every position changes sign. */
  symmetric: boolean;
  /** Each person's prior mean, which sets the direction of the start where no reference does. */
  means?: (responses: Responses) => ArrayLike<number>;
}

const SILENT: Journal = { note: () => undefined, warn: () => undefined, drop: () => undefined };
const TEMPLATE_PERIODS = 4;

function leaningOf(responses: Responses, { starts }: Paths, sides: Float64Array, design: PathDesign): Float64Array {
  const means = design.means?.(responses);
  if (!means || sides.some((side) => side !== 0)) return sides;
  const leaning = new Float64Array(sides.length);
  for (let person = 0; person < means.length; person++) leaning.fill(means[person], starts[person], starts[person + 1]);
  return leaning;
}

function reportSign(data: PathData, rules: string[], journal: Journal): void {
  if (rules.length > 0) {
    journal.note(`The sign is set by reference: ${rules.join("; ")}.`);
    return;
  }
  if (!data.orientation) {
    journal.note("No reference sets the sign, so it is left to the prior means.");
    return;
  }
  const highest = data.start.reduce((best, value, place) => (value > data.start[best] ? place : best), 0);
  const label = positionShape(data).labels[highest] ?? "";
  journal.note(`The sign follows the votes' first principal component, with "${label}" at its positive end.`);
  journal.warn("arbitrary-sign", `No reference was given, so the sign is arbitrary. Name a person with "positive".`);
}

/** A path runs from a person's first vote to their last, so without a vote there is none. */
function dropSilent(responses: Responses): Responses {
  const { byPerson } = countObserved(responses);
  const labels = responses.people.filter((_, person) => byPerson[person] === 0);
  if (labels.length === 0) return responses;
  const people = [...byPerson.keys()].filter((person) => byPerson[person] > 0);
  const dropped = [...(responses.dropped ?? []), { unit: "person" as const, reason: "no vote in any period", labels }];
  return { ...selectResponses(responses, { people }), dropped };
}

/** The people and items to fit. Periods that are given item by item count the items of the input. */
function chooseVotes(given: Responses, design: PathDesign): Pick<PathData, "responses" | "periods"> {
  const responses = selectLinkedGroup(design.dynamic ? dropSilent(given) : given, design.linkedGroup);
  if (!design.dynamic) return { responses };
  const kept = new Set(responses.items);
  return { responses, periods: readPeriods(given, design.periods).filter((_, item) => kept.has(given.items[item])) };
}

/** A group keeps its direction if references limit two of its people. */
export function screenPaths({ responses, paths: { starts }, bounds }: PathData): ScreenSettings {
  const sides = sidesOf(bounds);
  const isLimited = (person: number): boolean => sides.subarray(starts[person], starts[person + 1]).some(Boolean);
  const isFree = (people: number[]): boolean => people.filter(isLimited).length < 2;
  return { kind: "votes", mayMirror: !sides.some(Boolean) || findLinkedGroups(responses).some(isFree) };
}

/** Checks votes, periods and references, lays out the positions, and finds a start and the rule for the sign. */
export function preparePaths(input: ResponsesInput, design: PathDesign, journal: Journal = SILENT): PathData {
  const given = toResponses(input);
  checkVotes(given);
  const { responses, periods } = chooseVotes(given, design);
  const paths = layPaths(responses, periods, journal);
  const { bounds, rules } = resolveBounds(responses, paths, design);
  const sides = sidesOf(bounds);
  const start = startingPositions(responses, paths, leaningOf(responses, paths, sides, design));
  const data: PathData = { responses, ...(periods && { periods }), paths, bounds, start };
  // Mirroring a draw is exact for one signed position, and lets the chain pass through zero. More need real limits.
  const signed = sides.filter((side) => side !== 0).length;
  if (design.symmetric && !design.fixed?.length && signed <= 1) {
    data.orientation = signed === 1 ? sides : start;
    data.bounds = openBounds(start.length);
  }
  reportSign(data, rules, journal);
  return data;
}

/** A complete table for simulation. Without `periods`, a dynamic one has four periods of equal length. */
export function templatePaths({ people, items }: { people: number; items: number }, design: PathDesign): PathData {
  const responses = constantResponses({ people, items });
  if (!design.dynamic) return preparePaths(responses, design);
  const count = Math.min(TEMPLATE_PERIODS, items);
  const even = responses.items.map((_, item) => 1 + Math.floor((item * count) / items));
  const values = Array.from(readPeriods(responses, design.periods ?? even));
  return preparePaths({ ...responses, itemDetails: { columns: [{ name: "period", values }] } }, design);
}

/** Whether these positions must be mirrored to have the fit's sign. */
export function needsMirror({ orientation }: PathData, positions: Float64Array): boolean {
  if (!orientation) return false;
  let product = 0;
  for (let place = 0; place < positions.length; place++) product += orientation[place] * positions[place];
  return product < 0;
}

/** A chain's first positions: those given, or the start with some noise, moved inside the limits. */
export function initialPositions(data: PathData, given: Float64Array | undefined, random: Random): Float64Array {
  const { lower, upper } = data.bounds;
  if (!given) {
    return data.start.map((start, place) => {
      if (lower[place] === upper[place]) return lower[place];
      return Math.min(Math.max(start + 0.1 * random.normal(), lower[place] + 0.1), upper[place] - 0.1);
    });
  }
  const stray = given.findIndex((_, place) => !isWithin(data.bounds, given, place, place + 1));
  if (stray < 0) return given.slice();
  throw new ThetakitError(
    "invalid-option",
    `Option "init" puts "${positionShape(data).labels[stray] ?? ""}" at ${given[stray]}, against their reference. Start them from ${lower[stray]} to ${upper[stray]}.`,
  );
}
