import { describeCell, type Responses, ThetakitError } from "@thetakit/core";
import type { Journal } from "@thetakit/mcmc";
import type { Shape } from "@thetakit/posterior";

/**
 * Where each person's positions lie in one flat list: person by person, periods rising. Periods count from 0 here.
 * A static model is the case of one period.
 */
export interface Paths {
  /** The user's number for period 0. */
  origin: number;
  periodCount: number;
  itemPeriods: Int32Array;
  /** Person `i` has the positions from `starts[i]` up to `starts[i + 1]`. */
  starts: Int32Array;
  /** The period of each position. */
  positionPeriods: Int32Array;
}

/** Periods that are nearly all empty are dates or codes, and would make a position for every number between. */
const MOST_PERIODS_PER_USED = 50;

export function checkVotes(responses: Responses): void {
  const { values } = responses;
  const stray = values.findIndex((value) => value !== 0 && value !== 1 && !Number.isNaN(value));
  if (stray >= 0) {
    throw new ThetakitError(
      "invalid-data",
      `Found ${values[stray]} in ${describeCell(responses, stray)}. Votes must be 1 (yes), 0 (no) or missing; give other codes as a roll call with its yea and nay codes.`,
    );
  }
  if (values.every(Number.isNaN)) {
    throw new ThetakitError("invalid-data", "Every vote is missing. Give at least one yes or no, and check the codes.");
  }
}

function measurePeriods(periods: Int32Array, journal: Journal): { origin: number; periodCount: number } {
  const used = Int32Array.from(new Set(periods)).sort();
  const [origin, last] = [used[0], used[used.length - 1]];
  const periodCount = last - origin + 1;
  if (periodCount > MOST_PERIODS_PER_USED * used.length) {
    throw new ThetakitError(
      "invalid-option",
      `The "periods" run from ${origin} to ${last}, but only ${used.length} of those numbers have items. Every whole number is one step in time, so give years or terms, not dates.`,
    );
  }
  if (periodCount > used.length) {
    journal.note(
      `Of the ${periodCount} periods from ${origin} to ${last}, ${periodCount - used.length} have no items. Each still counts as one step in time; number the periods consecutively if it should not.`,
    );
  }
  return { origin, periodCount };
}

/** The first and last period in which each person voted. The first exceeds the last for one who never did. */
function findSpans({ people, items, values }: Responses, itemPeriods: Int32Array): [number, number][] {
  return people.map((_, person) => {
    let [first, last] = [Infinity, -Infinity];
    for (let item = 0; item < items.length; item++) {
      if (Number.isNaN(values[person * items.length + item])) continue;
      first = Math.min(first, itemPeriods[item]);
      last = Math.max(last, itemPeriods[item]);
    }
    return [first, last];
  });
}

/** Gives each person a position for every period from their first vote to their last; without periods, just one. */
export function layPaths(responses: Responses, periods: Int32Array | undefined, journal: Journal): Paths {
  const frame = periods ? measurePeriods(periods, journal) : { origin: 0, periodCount: 1 };
  const itemPeriods = periods?.map((period) => period - frame.origin) ?? new Int32Array(responses.items.length);
  const spans = findSpans(responses, itemPeriods);
  const starts = new Int32Array(spans.length + 1);
  const positionPeriods: number[] = [];
  spans.forEach((span, person) => {
    const [first, last] = periods ? span : [0, 0];
    for (let period = first; period <= last; period++) positionPeriods.push(period);
    starts[person + 1] = positionPeriods.length;
  });
  return { ...frame, itemPeriods, starts, positionPeriods: Int32Array.from(positionPeriods) };
}

/** The place of a person's position in a period (from 0), or −1 outside their span. */
export function findPosition({ starts, positionPeriods }: Paths, person: number, period: number): number {
  const place = starts[person] + period - positionPeriods[starts[person]];
  return place >= starts[person] && place < starts[person + 1] ? place : -1;
}

/** Labels positions by person and, in a dynamic model, by the user's period. */
export function positionShape(data: { responses: Responses; paths: Paths; periods?: Int32Array }): Shape {
  const { starts, positionPeriods, origin } = data.paths;
  return {
    labels: data.responses.people.flatMap((label, person) =>
      new Array<string>(starts[person + 1] - starts[person]).fill(label),
    ),
    indices: Array.from(positionPeriods, (period) => (data.periods ? origin + period : null)),
    unit: "person",
  };
}

/** The items of each period, in their own order. */
export function itemsByPeriod({ periodCount, itemPeriods }: Paths): number[][] {
  const groups = Array.from({ length: periodCount }, (): number[] => []);
  itemPeriods.forEach((period, item) => groups[period].push(item));
  return groups;
}

/** Who has a position in each period, and where it is. */
export function membersByPeriod(paths: Paths): { person: number; position: number }[][] {
  const groups = Array.from({ length: paths.periodCount }, (): { person: number; position: number }[] => []);
  for (let person = 0; person + 1 < paths.starts.length; person++) {
    for (let position = paths.starts[person]; position < paths.starts[person + 1]; position++) {
      groups[paths.positionPeriods[position]].push({ person, position });
    }
  }
  return groups;
}
