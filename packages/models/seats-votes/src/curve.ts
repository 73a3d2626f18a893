import { describeValue, option, parseOptions, ThetakitError, type GivenOptions } from "@thetakit/core";

const seatsVotesOptions = {
  /** Names the election in the titles of figures. */
  description: option.text("What the shares are of"),
  /** `uniform-swing`, the only one, moves every district's share by the same amount. */
  method: option.choice("How districts follow a change in the mean vote", ["uniform-swing"], {
    default: "uniform-swing",
  }),
};

export type SeatsVotesOptions = GivenOptions<typeof seatsVotesOptions>;

export interface SeatsVotes {
  description?: string;
  /** One party's share of the vote in each district that has one, from 0 to 1. */
  shares: number[];
  meanVoteShare: number;
  /** The share of those districts that the party won. */
  seatShare: number;
  /** The seat share less one half, at the point of the curve nearest to half the votes. */
  bias: number;
  /** Mean vote shares 0.002 apart, falling, with the share of seats that each would bring. */
  curve: { voteShare: number; seatShare: number }[];
  /** What was left out or rescaled. */
  notes: string[];
}

const SWINGS = 1001;
const SWING_STEP = 2 / (SWINGS - 1);

function readShares(given: ArrayLike<number | null | undefined>): Pick<SeatsVotes, "shares" | "notes"> {
  if (!Array.isArray(given) && !ArrayBuffer.isView(given)) {
    throw new ThetakitError(
      "invalid-data",
      `The shares are ${describeValue(given)}. Give a list with one for each district.`,
    );
  }
  const present: number[] = [];
  Array.from<unknown>(given).forEach((share, place) => {
    if (share === null || share === undefined || Number.isNaN(share)) return;
    if (typeof share !== "number" || share < 0 || share > 100) {
      throw new ThetakitError(
        "invalid-data",
        `The share in row ${place + 1} is ${describeValue(share)}. Give proportions from 0 to 1 or percents up to 100.`,
      );
    }
    present.push(share);
  });
  if (present.length === 0) throw new ThetakitError("invalid-data", "No district has a vote share. Give at least one.");
  const blanks = given.length - present.length;
  const notes = blanks > 0 ? [`Left out ${blanks} of ${given.length} districts for having no vote share.`] : [];
  const above = present.filter((share) => share > 1).length;
  if (above === 0) return { shares: present, notes };
  notes.push(`Read the shares as percents, since ${above} of ${present.length} are above 1.`);
  return { shares: present.map((share) => share / 100), notes };
}

/** The seats-votes curve under uniform swing, from one party's vote shares by district, as proportions or percents. */
export function seatsVotes(
  voteShares: ArrayLike<number | null | undefined>,
  options: SeatsVotesOptions = {},
): SeatsVotes {
  const { description } = parseOptions(seatsVotesOptions, options);
  const { shares, notes } = readShares(voteShares);
  const meanVoteShare = shares.reduce((sum, share) => sum + share) / shares.length;
  const sorted = Float64Array.from(shares).sort();
  const curve: SeatsVotes["curve"] = [];
  for (let step = 0, lost = 0; step < SWINGS; step++) {
    const swing = step * SWING_STEP - 1;
    while (lost < sorted.length && sorted[lost] - swing <= 0.5) lost++;
    const voteShare = meanVoteShare - swing;
    if (voteShare >= 0 && voteShare <= 1) curve.push({ voteShare, seatShare: (sorted.length - lost) / sorted.length });
  }
  const even = curve.reduce((best, point) =>
    Math.abs(point.voteShare - 0.5) < Math.abs(best.voteShare - 0.5) ? point : best,
  );
  return {
    ...(description !== undefined && { description }),
    shares,
    meanVoteShare,
    seatShare: shares.filter((share) => share > 0.5).length / shares.length,
    bias: even.seatShare - 0.5,
    curve,
    notes,
  };
}
