// The order of a long table's items. Keys and ranges rely on it, so it must not hang on what the first person skipped.
import { isSortedAsText, quoteList } from "@thetakit/core";
import type { Factor } from "./pivot.js";
import type { Report } from "./report.js";

function ranksOf(order: readonly number[]): Int32Array {
  const ranks = new Int32Array(order.length);
  order.forEach((item, rank) => (ranks[item] = rank));
  return ranks;
}

function suitsEveryone(order: readonly number[], people: Factor, items: Factor): boolean {
  if (order.length < items.labels.length) return false;
  const [ranks, latest] = [ranksOf(order), new Int32Array(people.labels.length)];
  return people.indices.every((person, row) => {
    const previous = latest[person];
    latest[person] = ranks[items.indices[row]];
    return latest[person] >= previous;
  });
}

function orderOfFullest(people: Factor, items: Factor): number[] {
  const counts = new Int32Array(people.labels.length);
  for (const person of people.indices) counts[person]++;
  const fullest = counts.reduce((best, count, person) => (count > counts[best] ? person : best), 0);
  return [...new Set(items.indices.filter((_, row) => people.indices[row] === fullest))];
}

/** The items in an order that every person's rows follow, or else by label, with q2 before q10. */
export function orderItems(people: Factor, items: Factor, report: Report): Factor {
  const { labels, indices, firstRows } = items;
  const collator = new Intl.Collator("en", { numeric: true });
  const byLabel = [...labels.keys()].sort((first, second) => collator.compare(labels[first], labels[second]));
  const candidates = [byLabel, [...labels.keys()], orderOfFullest(people, items)];
  const followed = candidates.find((candidate) => suitsEveryone(candidate, people, items)) ?? byLabel;
  // Rows that were sorted as text, with q10 before q2, say nothing of the test's order.
  const order = isSortedAsText(followed.map((item) => labels[item])) ? byLabel : followed;
  if (order.every((item, rank) => item === rank)) return items;
  const [ranks, ordered] = [ranksOf(order), order.map((item) => labels[item])];
  report.note(`Put the items in the order ${quoteList(ordered)}, which lists and ranges follow.`);
  return {
    labels: ordered,
    indices: indices.map((item) => ranks[item]),
    firstRows: order.map((item) => firstRows[item]),
  };
}
