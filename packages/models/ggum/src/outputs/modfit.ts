// The MODFIT statistics of Drasgow and others (1995): chi-squares for single items, pairs and triples. They compare
// tables of counts with the population's, and so are another statistic than the mean squares of `item-fit`.
import { option, parseOptions, type Responses, type ResponsesInput, ThetakitError, type Warning } from "@thetakit/core";
import { fromZero } from "../data.js";
import { alignResponses, ggumItems, type GgumSource, isFit } from "./items.js";
import { normalGrid, tabulate } from "../methods/grid.js";

export interface GgumModfitRow {
  items: string[];
  /** Those who answered all of the items. */
  people: number;
  df: number;
  /** This and the rest are NaN where `df` is 0. */
  chiSquared: number;
  ratio: number;
  /** As if there were 3000 people. An `adjustedRatio` above 3 suggests misfit. */
  adjusted: number;
  adjustedRatio: number;
}

export interface GgumModfit {
  singlets: GgumModfitRow[];
  doublets: GgumModfitRow[];
  triplets: GgumModfitRow[];
  /** Of the adjusted ratios, by set size. `counts` are of the bins that 1, 2, 3, 4, 5 and 7 part, closed on the left. */
  summary: { size: number; counts: number[]; mean: number; sd: number }[];
  warnings: Warning[];
}

const modfitOptions = {
  responses: option.custom<ResponsesInput>("The answers to test against.", {
    expects: "responses",
    accepts: (value) => typeof value === "object",
  }),
};

const GRID_NODES = 61;
const LEAST_EXPECTED = 5;
const BIN_EDGES = [1, 2, 3, 4, 5, 7];

function subsets(list: readonly number[], size: number): number[][] {
  if (size === 0) return [[]];
  return list.flatMap((first, place) => subsets(list.slice(place + 1), size - 1).map((rest) => [first, ...rest]));
}

/** All items if they are few. Else packets that each have a rarely, a middling and an often endorsed item. */
function packetsOf({ items, values }: Responses): number[][] {
  const all = [...items.keys()];
  if (all.length <= 10) return [all];
  const shares = all.map((item) => {
    let [answers, nonzero] = [0, 0];
    for (let cell = item; cell < values.length; cell += items.length) {
      if (values[cell] >= 0) answers++;
      if (values[cell] > 0) nonzero++;
    }
    return nonzero / answers || 0;
  });
  const rising = (left: number, right: number): number => left - right;
  const ranked = all.toSorted((left, right) => shares[left] - shares[right]);
  const groups = [0, 1, 2].map((third) =>
    ranked.slice(Math.ceil((third * all.length) / 3), Math.ceil(((third + 1) * all.length) / 3)).sort(rising),
  );
  const count = Math.floor(all.length / 3);
  const packets = Array.from({ length: count }, (_, packet) => groups.map((group) => group[packet]).sort(rising));
  for (const third of [0, 1]) packets[third].push(...groups[third].slice(count));
  return packets;
}

/** The share of people expected in each cell of a contingency table, with the last item running fastest. */
function expectedShares(tables: readonly Float64Array[], weights: Float64Array): number[] {
  if (tables.length === 0) return [weights.reduce((sum, weight) => sum + weight, 0)];
  return Array.from({ length: tables[0].length / GRID_NODES }).flatMap((_, category) =>
    expectedShares(
      tables.slice(1),
      weights.map((weight, node) => weight * tables[0][category * GRID_NODES + node]),
    ),
  );
}

/** Pools the cells that expect too few people into one, with the next smallest if they are still too few. */
function pool(cells: { observed: number; expected: number }[]): typeof cells {
  const sorted = cells.toSorted((left, right) => left.expected - right.expected);
  const pooled = { observed: 0, expected: 0 };
  let used = 0;
  for (const { observed, expected } of sorted) {
    if (used > 0 && expected >= LEAST_EXPECTED && pooled.expected >= LEAST_EXPECTED) break;
    pooled.observed += observed;
    pooled.expected += expected;
    used++;
  }
  return [pooled, ...sorted.slice(used)];
}

function testSet(
  set: number[],
  { items, values }: Responses,
  tables: Float64Array[],
  weights: Float64Array,
): GgumModfitRow {
  const shares = expectedShares(
    set.map((item) => tables[item]),
    weights,
  );
  const counts = shares.map(() => 0);
  let people = 0;
  for (let row = 0; row < values.length; row += items.length) {
    const cell = set.reduce((index, item) => (index * tables[item].length) / GRID_NODES + values[row + item], 0);
    if (Number.isNaN(cell)) continue;
    counts[cell]++;
    people++;
  }
  const cells = pool(shares.map((share, cell) => ({ observed: counts[cell], expected: people * share })));
  const df = cells.length - 1;
  const chiSquared =
    df === 0 ? NaN : cells.reduce((sum, { observed, expected }) => sum + (observed - expected) ** 2 / expected, 0);
  const adjusted = Math.max(0, df + (3000 * (chiSquared - df)) / people);
  return {
    items: set.map((item) => items[item]),
    people,
    df,
    chiSquared,
    ratio: chiSquared / df,
    adjusted,
    adjustedRatio: adjusted / df,
  };
}

function summarizeSets(rows: GgumModfitRow[], size: number): GgumModfit["summary"][number] {
  const ratios = rows.map(({ adjustedRatio }) => adjustedRatio).filter(Number.isFinite);
  const counts = new Array<number>(BIN_EDGES.length + 1).fill(0);
  for (const ratio of ratios) counts[BIN_EDGES.filter((edge) => ratio >= edge).length]++;
  const mean = ratios.reduce((sum, ratio) => sum + ratio, 0) / ratios.length;
  const squares = ratios.reduce((sum, ratio) => sum + (ratio - mean) ** 2, 0);
  return { size, counts, mean, sd: ratios.length < 2 ? NaN : Math.sqrt(squares / (ratios.length - 1)) };
}

/** Tests items against the fitted answers, dropped people included, or against other `responses`. */
export function ggumModfit(source: GgumSource, options: { responses?: ResponsesInput } = {}): GgumModfit {
  const items = ggumItems(source);
  const fit = isFit(source) ? source : undefined;
  const { responses: given } = parseOptions(modfitOptions, options);
  const fitted = fit && fromZero(fit.data);
  const responses = given ? alignResponses(given, source, items) : (fitted?.allResponses ?? fitted?.responses);
  if (!responses)
    throw new ThetakitError("invalid-option", `Items alone cannot be tested. Give a fit, or the option "responses".`);
  const grid = fit?.draws
    ? normalGrid(GRID_NODES, 3, fit.options.positionMean, fit.options.positionSd)
    : normalGrid(GRID_NODES, 3);
  const tables = items.map((item) => tabulate(item, grid.nodes).map(Math.exp));
  const weights = grid.logWeights.map(Math.exp);
  const packets = packetsOf(responses);
  const bySize = [1, 2, 3].map((size) =>
    (size === 1 ? [[...items.keys()]] : packets)
      .flatMap((packet) => subsets(packet, size))
      .map((set) => testSet(set, responses, tables, weights)),
  );
  const untested = bySize.flat().filter(({ df }) => df === 0).length;
  const warnings: Warning[] = [];
  if (items.length < 3)
    warnings.push({ code: "few-items", message: "With fewer than 3 items there are no triplets to test." });
  if (untested > 0)
    warnings.push({
      code: "few-people",
      message: `${untested} sets of items were answered by too few people to test, so their statistics are missing.`,
    });
  const [singlets, doublets, triplets] = bySize;
  return {
    singlets,
    doublets,
    triplets,
    summary: bySize.map((rows, place) => summarizeSets(rows, place + 1)),
    warnings,
  };
}
