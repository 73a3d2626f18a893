import { type Table, ThetakitError, toTable, type Warning } from "@thetakit/core";
import { describeMember, distinguish, memberLabel } from "../members.js";
import { blankToNull, type Source } from "./source.js";

const EXTRA_DETAILS = {
  fullName: "bioname",
  bioguideId: "bioguide_id",
  born: "born",
  nominateDim1: "nominate_dim1",
  nominateDim2: "nominate_dim2",
};

export interface People {
  ids: number[];
  labels: string[];
  details: Table;
}

interface Listing {
  id: number;
  congress: number;
  chamber: string;
  label: string;
  details: object;
  where: string;
}

function readListings(source: Source): Listing[] {
  const [id, congress, state, district, party] = [
    "icpsr",
    "congress",
    "state_icpsr",
    "district_code",
    "party_code",
  ].map((name) => source.wholeNumbers(name));
  const [chamber, names, extras] = [source.chambers(), source.required("bioname"), source.details(EXTRA_DETAILS)];
  const abbreviations = source.optional("state_abbrev");
  return Array.from({ length: source.rows }, (_, row) => {
    const member = describeMember(
      { icpsrLegis: id(row), icpsrState: state(row), cd: district(row), partyCode: party(row) },
      blankToNull(abbreviations?.[row])?.toString(),
    );
    return {
      id: member.icpsrLegis,
      congress: congress(row),
      chamber: chamber(row),
      label: memberLabel(String(blankToNull(names[row]) ?? member.icpsrLegis), member),
      details: { ...member, ...extras(row) },
      where: source.where(row),
    };
  });
}

function checkRepeats(listings: readonly Listing[], warnings: Warning[]): void {
  const seen = new Map<string, Listing>();
  const repeats: string[] = [];
  for (const listing of listings) {
    const key = `${listing.congress} ${listing.chamber} ${listing.id}`;
    const earlier = seen.get(key);
    if (earlier && earlier.label !== listing.label) {
      throw new ThetakitError(
        "invalid-file",
        `${listing.where}: id ${listing.id} is ${listing.label}, but ${earlier.label} at ${earlier.where}. Keep one.`,
      );
    }
    // The files of both chambers list the president.
    if (earlier && listing.chamber !== "President") repeats.push(`${listing.where} repeats ${earlier.where}`);
    seen.set(key, listing);
  }
  if (repeats.length === 0) return;
  warnings.push({ code: "duplicate-rows", message: `Members listed twice: ${repeats.length}. ${repeats[0]}.` });
}

/**
 * The members of the chambers and Congresses that voted, in the order of the members files, which may cover more.
 * Someone who sat in several Congresses has the label and details of the latest.
 */
export function listPeople(
  sources: readonly Source[],
  voters: ReadonlySet<number>,
  sittings: readonly { congress: number; chamber: string }[],
  warnings: Warning[],
): People {
  if (sources.length === 0) {
    const ids = [...voters].sort((left, right) => left - right);
    return { ids, labels: ids.map(String), details: { columns: [{ name: "icpsrLegis", values: ids }] } };
  }
  const sat = new Set(sittings.flatMap(({ congress, chamber }) => [`${congress} ${chamber}`, `${congress} President`]));
  const listings = sources.flatMap(readListings).filter(({ congress, chamber }) => sat.has(`${congress} ${chamber}`));
  checkRepeats(listings, warnings);
  const latest = new Map<number, Listing>();
  for (const listing of listings) {
    if (listing.congress >= (latest.get(listing.id)?.congress ?? 0)) latest.set(listing.id, listing);
  }
  const ids = [...latest.keys()];
  const labels = Array.from(latest.values(), ({ label }) => label);
  return {
    ids,
    labels: distinguish(labels, ids),
    details: toTable([...latest.values()].map(({ details }) => details)),
  };
}
