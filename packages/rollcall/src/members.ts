import codeTables from "./code-tables.json";

const PRESIDENT_STATE = 99;
const STATES = new Map([...Object.entries(codeTables.states), [String(PRESIDENT_STATE), "USA"]]);
const PARTIES = new Map([...Object.entries(codeTables.parties), ["100", "D"], ["200", "R"], ["328", "Indep"]]);

/** A member's details, under the names that pscl gives them. */
export interface Member {
  state: string;
  icpsrState: number;
  cd: number;
  icpsrLegis: number;
  party: string;
  partyCode: number;
}

/** Fills in the names of the state and party. A code without a name stands for itself. */
export function describeMember(codes: Omit<Member, "state" | "party">, abbreviation?: string): Member {
  const { icpsrState, cd, icpsrLegis, partyCode } = codes;
  const state = STATES.get(String(icpsrState)) ?? abbreviation ?? String(icpsrState);
  return { state, icpsrState, cd, icpsrLegis, party: PARTIES.get(String(partyCode)) ?? String(partyCode), partyCode };
}

/** `SESSIONS (R AL)` or `ROBY (R AL-2)`. A first name follows a comma or two spaces, and is left off. */
export function memberLabel(name: string, { party, state, cd }: Member): string {
  const surname = name
    .trim()
    .split(/,| {2}/)[0]
    .trim();
  return `${surname} (${party} ${state}${cd === 0 ? "" : `-${cd}`})`;
}

/** From its second use on, a label is followed by the member's id. */
export function distinguish(labels: readonly string[], ids: readonly (string | number)[]): string[] {
  const used = new Set<string>();
  return labels.map((label, place) => {
    const unique = used.has(label) ? `${label} ${ids[place]}` : label;
    used.add(label);
    return unique;
  });
}
