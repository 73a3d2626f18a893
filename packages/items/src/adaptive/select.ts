// The choice of the next item: a content, then the best items in it, then exposure control.
import type { Random } from "@thetakit/distributions";
import type { Pattern } from "../bank/answers.js";
import type { BankItem } from "../bank/bank.js";
import { type Posterior, posteriorOf } from "../bank/posterior.js";
import { itemInformation } from "../item.js";
import type { Plan } from "./design.js";

/** What has happened in one person's test. */
export interface Progress {
  /** Skipped items too. */
  asked: Set<BankItem>;
  /** Chosen, and then held back by `admission`. */
  withheld: Set<BankItem>;
  pattern: Pattern;
}

/** Nodes of less weight change no choice, and the information of counts is slow to sum far out. */
const LEAST_WEIGHT = 1e-7;
const TIE = 1e-9;

/** Information at the nodes: by item, then by grid. NaN until it is needed. */
const tables = new WeakMap<BankItem, Map<string, Float64Array>>();

/** In proportion to an item's mean information over the posterior. */
function weighBy({ first, spacing, weights }: Posterior): (item: BankItem) => number {
  const grid = `${first} ${spacing}`;
  return (item) => {
    let table = tables.get(item);
    if (!table) tables.set(item, (table = new Map<string, Float64Array>()));
    let row = table.get(grid);
    if (!row) table.set(grid, (row = new Float64Array(weights.length).fill(NaN)));
    let sum = 0;
    for (let node = 0; node < row.length; node++) {
      if (weights[node] < LEAST_WEIGHT) continue;
      if (Number.isNaN(row[node])) row[node] = itemInformation(item, first + node * spacing);
      sum += weights[node] * row[node];
    }
    return sum;
  };
}

/** The unasked items of the content that would fall furthest behind its share. Ties are drawn. */
function neediestItems({ pools }: Plan, { asked }: Progress, random: Random): BankItem[] {
  const open = pools.flatMap(({ share, items }) => {
    const left = items.filter((item) => !asked.has(item));
    return left.length > 0 ? { left, lag: share * (asked.size + 1) - (items.length - left.length) } : [];
  });
  const most = Math.max(...open.map(({ lag }) => lag));
  const tied = open.filter(({ lag }) => lag > most - TIE);
  return tied[random.integer(tied.length)].left;
}

/** Needs an unasked item. Adds to `progress.withheld`, and advances `random`. */
export function chooseItem(plan: Plan, progress: Progress, estimate: number, random: Random): BankItem {
  const { design, population, admission } = plan;
  const valueOf =
    design.selection === "posterior"
      ? weighBy(posteriorOf(progress.pattern, population))
      : (item: BankItem): number => itemInformation(item, estimate);
  const left = neediestItems(plan, progress, random);
  const ranked = left
    .filter((item) => !progress.withheld.has(item))
    .map((item) => ({ item, value: valueOf(item) }))
    .sort((one, other) => other.value - one.value);
  while (ranked.length > 0) {
    const [{ item }] = ranked.splice(random.integer(Math.min(design.randomesque, ranked.length)), 1);
    if (random.uniform() < (admission.get(item.label) ?? 1)) return item;
    progress.withheld.add(item);
  }
  // Only withheld items are left. Length and balance go before exposure, and a draw spreads the excess.
  return left[random.integer(left.length)];
}
