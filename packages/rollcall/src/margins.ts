import { type Responses, type ResponsesInput, toResponses } from "@thetakit/core";
import { asRollcall } from "./create.js";

/** The tally of one vote. */
export interface VoteMargin {
  item: string;
  yea: number;
  nay: number;
  /** Everyone who cast neither. */
  missing: number;
  /** The smaller of `yea` and `nay`. */
  minority: number;
}

/** One yea (1) or nay (0), with the indices of its person and item from 0. */
export interface CastVote {
  person: number;
  item: number;
  vote: number;
}

/** 1 for yea, 0 for nay and NaN otherwise. */
export function binaryVotes(input: ResponsesInput): Responses {
  return toResponses(asRollcall(input));
}

/** The tally of each vote. */
export function voteMargins(input: ResponsesInput): VoteMargin[] {
  const { people, items, values } = binaryVotes(input);
  const [yeas, nays] = [new Int32Array(items.length), new Int32Array(items.length)];
  for (let cell = 0; cell < values.length; cell++) {
    if (values[cell] === 1) yeas[cell % items.length]++;
    else if (values[cell] === 0) nays[cell % items.length]++;
  }
  return items.map((item, place) => {
    const [yea, nay] = [yeas[place], nays[place]];
    return { item, yea, nay, missing: people.length - yea - nay, minority: Math.min(yea, nay) };
  });
}

/** One row for each yea or nay, ordered by person and then by item. */
export function listVotes(input: ResponsesInput): CastVote[] {
  const { items, values } = binaryVotes(input);
  const rows: CastVote[] = [];
  values.forEach((vote, cell) => {
    if (!Number.isNaN(vote)) rows.push({ person: Math.floor(cell / items.length), item: cell % items.length, vote });
  });
  return rows;
}
