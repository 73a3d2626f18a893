// Groups that one person alone links, as a president does two chambers. Either fits as well mirrored about that person.
import { quoteList, type Warning } from "../errors.js";
import type { SparseResponses } from "../sparse.js";
import { rangesOf } from "./tallies.js";

const SMALLEST_GROUP = 5;

/** People and then items as the nodes of one graph, in compressed rows. Items that all answered alike have no edges. */
function graphOf(responses: SparseResponses): Record<"firsts" | "edges", Int32Array> {
  const { people, items, starts, columns } = responses;
  const { lowest, highest } = rangesOf(responses);
  const visit = (join: (from: number, to: number) => void): void => {
    for (let person = 0; person < people.length; person++) {
      for (let cell = starts[person]; cell < starts[person + 1]; cell++) {
        if (lowest[columns[cell]] === highest[columns[cell]]) continue;
        join(person, people.length + columns[cell]);
        join(people.length + columns[cell], person);
      }
    }
  };
  const firsts = new Int32Array(people.length + items.length + 1);
  visit((from) => firsts[from + 1]++);
  for (let node = 1; node < firsts.length; node++) firsts[node] += firsts[node - 1];
  const [edges, next] = [new Int32Array(firsts[firsts.length - 1]), firsts.slice()];
  visit((from, to) => (edges[next[from]++] = to));
  return { firsts, edges };
}

/** By Hopcroft and Tarjan's (1973) search for cut vertices. It starts at an item, so that no person is the root. */
export function checkLoneLink(responses: SparseResponses): Warning[] {
  const { people } = responses;
  const { firsts, edges } = graphOf(responses);
  if (edges.length === 0) return [];
  const [orders, lows, below] = [0, 1, 2].map(() => new Int32Array(firsts.length));
  const next = firsts.slice();
  const cuts: { person: number; size: number }[] = [];
  const [root] = edges;
  const path = [root];
  let visited = (orders[root] = lows[root] = 1);
  while (path.length > 0) {
    const node = path[path.length - 1];
    if (next[node] < firsts[node + 1]) {
      const other = edges[next[node]++];
      if (orders[other] > 0) lows[node] = Math.min(lows[node], orders[other]);
      else {
        orders[other] = lows[other] = ++visited;
        below[other] = Number(other < people.length);
        path.push(other);
      }
      continue;
    }
    path.pop();
    const parent = path.at(-1);
    if (parent === undefined) break;
    lows[parent] = Math.min(lows[parent], lows[node]);
    below[parent] += below[node];
    if (parent < people.length && lows[node] >= orders[parent]) cuts.push({ person: parent, size: below[node] });
  }
  const others = below[root] - 1;
  const cut = cuts.find(({ size }) => Math.min(size, others - size) >= SMALLEST_GROUP);
  if (!cut) return [];
  const message = `Only ${quoteList([people[cut.person]])} links a group of ${cut.size} people to the other ${others - cut.size}. One person sets neither the direction nor the spread of a group, so it may be mirrored. Fit each group's rows on their own, or add people or items that they share.`;
  return [{ code: "weakly-linked", message }];
}
