/** What a data set is and where it comes from. */
export interface DatasetInfo {
  name: string;
  /** `rollcall` and `responses` are people by items; `table` is one row per case. */
  kind: "rollcall" | "responses" | "table";
  description: string;
  /** Who collected or compiled the data. */
  credit: string;
  /** The R package and object that the data were exported from. */
  source: string;
  /** The data's own terms. The MIT licence of this package covers its code alone. */
  terms: string;
}

interface Entry extends DatasetInfo {
  load: () => Promise<{ default: unknown }>;
}

function from(rPackage: string, version: string, licence: string, object: string): Pick<Entry, "source" | "terms"> {
  return {
    source: `${object} in the R package ${rPackage} ${version}`,
    terms: `As distributed in ${rPackage} (${licence}); credit the original authors`,
  };
}

type Origin = ReturnType<typeof from>;
const pscl = (object: string): Origin => from("pscl", "1.5.5", "GPL-2", object);
const mcmcpack = (object: string): Origin => from("MCMCpack", "1.6.3", "GPL-3", object);
const psychotools = (object: string): Origin => from("psychotools", "0.7-2", "GPL-2 or GPL-3", object);
const mlbench = (object: string): Origin => from("mlbench", "2.1-3", "GPL-2", object);
const ltm = (object: string): Origin => from("ltm", "1.2-0", "GPL-2 or later", object);
const psych = (object: string): Origin => from("psych", "2.2.9", "GPL-2 or later", object);
const psychTools = (object: string): Origin => from("psychTools", "2.2.9", "GPL-2 or later", object);

// Each import names its file in full, so that a bundler can find it and give it a chunk of its own.
export const CATALOG: readonly Entry[] = [
  {
    name: "s109",
    kind: "rollcall",
    description: "109th US Senate (2005-06) and the president: 102 by 645",
    credit: "Jeff Lewis and Keith Poole",
    ...pscl("s109"),
    load: () => import("../data/s109.json"),
  },
  {
    name: "nj07",
    kind: "rollcall",
    description: "National Journal's key Senate votes of 2007: 102 by 99",
    credit: "Jeff Lewis and Keith Poole; votes listed by Josh Clinton",
    ...pscl("nj07"),
    load: () => import("../data/nj07.json"),
  },
  {
    name: "sc9497",
    kind: "rollcall",
    description: "US Supreme Court, 1994-97: 9 justices by 213 cases",
    credit: "Harold J. Spaeth (1999)",
    ...pscl("sc9497"),
    load: () => import("../data/sc9497.json"),
  },
  {
    name: "supreme-court-2000",
    kind: "rollcall",
    description: "US Supreme Court, 2000 term: 9 justices by 43 divided cases; 1 is liberal",
    credit: "Harold J. Spaeth (2005)",
    ...mcmcpack("SupremeCourt"),
    load: () => import("../data/supreme-court-2000.json"),
  },
  {
    name: "rehnquist",
    kind: "rollcall",
    description: "US Supreme Court, 1994-2004: 9 justices by 485 cases, with terms as periods",
    credit: "Harold J. Spaeth (2005)",
    ...mcmcpack("Rehnquist"),
    load: () => import("../data/rehnquist.json"),
  },
  {
    name: "house-votes-84",
    kind: "rollcall",
    description: "US House, 1984: 435 members by 16 key votes, with parties",
    credit: "Congressional Quarterly Almanac; Jeff Schlimmer; UCI Machine Learning Repository",
    ...mlbench("HouseVotes84"),
    load: () => import("../data/house-votes-84.json"),
  },
  {
    name: "verbal-aggression",
    kind: "responses",
    description: "Verbal aggression: 316 people by 24 items, answered 1 to 3",
    credit: "Smits, De Boeck and Vansteelandt (2004); De Boeck and Wilson (2004)",
    ...psychotools("VerbalAggression"),
    load: () => import("../data/verbal-aggression.json"),
  },
  {
    name: "conspiracist-beliefs",
    kind: "responses",
    description: "Conspiracist beliefs: 2,449 people by 15 items, answered 1 to 5",
    credit: "Open Source Psychometrics Project (2016); scale by Brotherton, French and Pickering (2013)",
    ...psychotools("ConspiracistBeliefs2016"),
    load: () => import("../data/conspiracist-beliefs.json"),
  },
  {
    name: "lsat",
    kind: "responses",
    description: "Law School Admission Test, section 6: 1,000 people by 5 items, 1 for right and 0 for wrong",
    credit: "Bock and Lieberman (1970)",
    ...ltm("LSAT"),
    load: () => import("../data/lsat.json"),
  },
  {
    name: "iqitems",
    kind: "responses",
    description:
      "Reasoning test: 1,525 people by 16 multiple-choice items, with the key 4,4,4,6,6,3,4,4,5,2,2,4,3,2,6,7",
    credit: "SAPA Project (2012); Condon and Revelle (2014)",
    ...psychTools("iqitems"),
    load: () => import("../data/iqitems.json"),
  },
  {
    name: "bfi",
    kind: "responses",
    description:
      "Five personality scales: 2,800 people by 25 items, answered 1 to 6; A1,C4,C5,E1,E2,O2,O5 are reverse-keyed",
    credit: "SAPA Project (Revelle, Wilt and Rosenthal 2010); International Personality Item Pool (Goldberg 1999)",
    ...psych("bfi"),
    load: () => import("../data/bfi.json"),
  },
  {
    name: "science",
    kind: "responses",
    description: "British attitudes to science and technology, 1992: 392 people by 7 items, answered 1 to 4",
    credit: "Euro-Barometer 38.1 (1992), INRA (Europe)",
    ...ltm("Science"),
    load: () => import("../data/science.json"),
  },
  {
    name: "zoo",
    kind: "responses",
    description: "101 animals by 15 binary traits, with their classes",
    credit: "Richard S. Forsyth; UCI Machine Learning Repository",
    ...mlbench("Zoo"),
    load: () => import("../data/zoo.json"),
  },
  {
    name: "absentee",
    kind: "table",
    description: "Absentee and machine ballots in races for Pennsylvania's Senate",
    credit: "Orley Ashenfelter (1994)",
    ...pscl("absentee"),
    load: () => import("../data/absentee.json"),
  },
  {
    name: "admit",
    kind: "table",
    description: "Ratings of applicants to a doctoral programme in political science",
    credit: "Simon Jackman (2004)",
    ...pscl("admit"),
    load: () => import("../data/admit.json"),
  },
  {
    name: "AustralianElectionPolling",
    kind: "table",
    description: "Australian opinion polls, 2004-07",
    credit: "Compiled by Simon Jackman",
    ...pscl("AustralianElectionPolling"),
    load: () => import("../data/AustralianElectionPolling.json"),
  },
  {
    name: "AustralianElections",
    kind: "table",
    description: "Seats and votes for Australia's House of Representatives, 1949-2016",
    credit: "Australian Electoral Commission",
    ...pscl("AustralianElections"),
    load: () => import("../data/AustralianElections.json"),
  },
  {
    name: "bioChemists",
    kind: "table",
    description: "Counts of articles by 915 doctoral students of biochemistry",
    credit: "J. Scott Long (1990)",
    ...pscl("bioChemists"),
    load: () => import("../data/bioChemists.json"),
  },
  {
    name: "ca2006",
    kind: "table",
    description: "Returns in California's congressional districts, 2006",
    credit: "California Secretary of State; Almanac of American Politics",
    ...pscl("ca2006"),
    load: () => import("../data/ca2006.json"),
  },
  {
    name: "EfronMorris",
    kind: "table",
    description: "Batting averages of 18 baseball players, 1970",
    credit: "Efron and Morris (1975)",
    ...pscl("EfronMorris"),
    load: () => import("../data/EfronMorris.json"),
  },
  {
    name: "iraqVote",
    kind: "table",
    description: "The US Senate's vote of 2002 on force against Iraq",
    credit: "Keith Poole; David Leip",
    ...pscl("iraqVote"),
    load: () => import("../data/iraqVote.json"),
  },
  {
    name: "partycodes",
    kind: "table",
    description: "Codes of the parties in the US Congress",
    credit: "Keith Poole",
    ...pscl("partycodes"),
    load: () => import("../data/partycodes.json"),
  },
  {
    name: "politicalInformation",
    kind: "table",
    description: "How well informed interviewers found their respondents",
    credit: "National Election Study (2000)",
    ...pscl("politicalInformation"),
    load: () => import("../data/politicalInformation.json"),
  },
  {
    name: "presidentialElections",
    kind: "table",
    description: "Democratic share of the presidential vote by state, 1932-2016",
    credit: "Compiled by Simon Jackman",
    ...pscl("presidentialElections"),
    load: () => import("../data/presidentialElections.json"),
  },
  {
    name: "prussian",
    kind: "table",
    description: "Deaths by horse kick in Prussian army corps",
    credit: "Ladislaus von Bortkiewicz (1898)",
    ...pscl("prussian"),
    load: () => import("../data/prussian.json"),
  },
  {
    name: "RockTheVote",
    kind: "table",
    description: "A field experiment on television advertising and turnout",
    credit: "Green and Vavreck (2008)",
    ...pscl("RockTheVote"),
    load: () => import("../data/RockTheVote.json"),
  },
  {
    name: "state.info",
    kind: "table",
    description: "Codes and years of statehood of the US states",
    credit: "ICPSR",
    ...pscl("state.info"),
    load: () => import("../data/state.info.json"),
  },
  {
    name: "UKHouseOfCommons",
    kind: "table",
    description: "Constituency returns in the UK election of 1992",
    credit: "Katz and King (1999)",
    ...pscl("UKHouseOfCommons"),
    load: () => import("../data/UKHouseOfCommons.json"),
  },
  {
    name: "unionDensity",
    kind: "table",
    description: "Trade union membership by country",
    credit: "Western and Jackman (1994)",
    ...pscl("unionDensity"),
    load: () => import("../data/unionDensity.json"),
  },
  {
    name: "vote92",
    kind: "table",
    description: "Reported votes for US president, 1992",
    credit: "Alvarez and Nagler (1995); National Election Studies",
    ...pscl("vote92"),
    load: () => import("../data/vote92.json"),
  },
];
