import { quoteList, type Table, ThetakitError, toTable, type Warning } from "@thetakit/core";
import type { Source } from "./source.js";

const EXTRA_DETAILS = {
  date: "date",
  session: "session",
  clerkNumber: "clerk_rollnumber",
  bill: "bill_number",
  question: "vote_question",
  result: "vote_result",
  description: "vote_desc",
  detail: "dtl_desc",
  yeaCount: "yea_count",
  nayCount: "nay_count",
};

export interface Vote {
  congress: number;
  chamber: string;
  rollnumber: number;
}

const ROLLNUMBERS = 1_000_000;

/** One number for each row's Congress, chamber and roll number, which sorts in that order. */
export function voteKeys(source: Source): (row: number) => number {
  const [congress, chamber] = [source.wholeNumbers("congress", 9999), source.chambers()];
  const rollnumber = source.wholeNumbers("rollnumber", ROLLNUMBERS - 1);
  return (row) => {
    if (chamber(row) === "President") {
      throw new ThetakitError("invalid-file", `${source.where(row)}: a vote's chamber must be "House" or "Senate".`);
    }
    return (2 * congress(row) + (chamber(row) === "Senate" ? 1 : 0)) * ROLLNUMBERS + rollnumber(row);
  };
}

export function voteOfKey(key: number): Vote {
  const sitting = Math.floor(key / ROLLNUMBERS);
  return {
    congress: Math.floor(sitting / 2),
    chamber: sitting % 2 === 1 ? "Senate" : "House",
    rollnumber: key % ROLLNUMBERS,
  };
}

function readDetails(sources: readonly Source[], warnings: Warning[]): Map<number, { details: object }> {
  const described = new Map<number, { details: object; where: string }>();
  const repeats: string[] = [];
  for (const source of sources) {
    const [keyAt, detailsAt] = [voteKeys(source), source.details(EXTRA_DETAILS)];
    for (let row = 0; row < source.rows; row++) {
      const [key, details, where] = [keyAt(row), detailsAt(row), source.where(row)];
      const earlier = described.get(key);
      if (!earlier) described.set(key, { details, where });
      else if (JSON.stringify(earlier.details) === JSON.stringify(details)) {
        repeats.push(`${where} repeats ${earlier.where}`);
      } else {
        throw new ThetakitError("invalid-file", `${where}: the vote has other details at ${earlier.where}. Keep one.`);
      }
    }
  }
  if (repeats.length > 0) {
    warnings.push({ code: "duplicate-rows", message: `Roll calls listed twice: ${repeats.length}. ${repeats[0]}.` });
  }
  return described;
}

/** Labels such as `Vote 12`, or `S116-12` among several chambers or Congresses, and the details of each vote. */
export function describeItems(
  keys: readonly number[],
  sources: readonly Source[],
  warnings: Warning[],
): { labels: string[]; details: Table } {
  const votes = keys.map(voteOfKey);
  const hasPeriods = votes.some(({ congress }) => congress !== votes[0].congress);
  const isMixed = hasPeriods || votes.some(({ chamber }) => chamber !== votes[0].chamber);
  const labels = votes.map(({ congress, chamber, rollnumber }) =>
    isMixed ? `${chamber[0]}${congress}-${rollnumber}` : `Vote ${rollnumber}`,
  );
  const described = readDetails(sources, warnings);
  const undescribed = labels.filter((_, item) => !described.has(keys[item]));
  if (sources.length > 0 && undescribed.length > 0) {
    const message = `The rollcalls file has no row for ${quoteList(undescribed)}, whose details are blank.`;
    warnings.push({ code: "missing-details", message });
  }
  const rows = votes.map((vote, item) => ({
    ...vote,
    ...(hasPeriods && { period: vote.congress }),
    ...described.get(keys[item])?.details,
  }));
  return { labels, details: toTable(rows) };
}
