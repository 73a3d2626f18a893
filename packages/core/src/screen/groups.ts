// Groups of people that no item links.
import { quoteList, quoteOptions, ThetakitError, type Warning } from "../errors.js";
import { option } from "../options.js";
import { countObserved, type Responses, selectResponses } from "../responses.js";
import { compress, type SparseResponses } from "../sparse.js";
import type { ScreenSettings } from "./settings.js";
import { rangesOf } from "./tallies.js";

const MOST_NAMED = 3;

/**
 * People, from 0, in groups that chains of shared items join; the largest first. An item that all answered alike
 * cannot say who is above whom, so it links nobody, and people who answered no other are in no group.
 */
export function findLinkedGroups(responses: Responses | SparseResponses): number[][] {
  const observed = compress(responses);
  const { people, items, starts, columns } = observed;
  const { lowest, highest } = rangesOf(observed);
  const parents = Int32Array.from(items.keys());
  const rootOf = (item: number): number => {
    while (parents[item] !== item) item = parents[item] = parents[parents[item]];
    return item;
  };
  const roots = new Int32Array(people.length).fill(-1);
  for (let person = 0; person < people.length; person++) {
    for (let cell = starts[person]; cell < starts[person + 1]; cell++) {
      if (lowest[columns[cell]] === highest[columns[cell]]) continue;
      const root = rootOf(columns[cell]);
      if (roots[person] < 0) roots[person] = root;
      else parents[root] = roots[person];
    }
  }
  const groups = new Map<number, number[]>();
  roots.forEach((root, person) => {
    if (root < 0) return;
    const members = groups.get(rootOf(root));
    if (members) members.push(person);
    else groups.set(rootOf(root), [person]);
  });
  return [...groups.values()].sort((first, second) => second.length - first.length);
}

/** The option of models that cannot set unlinked groups side by side. */
export const linkedGroupOptions = {
  linkedGroup: /* @__PURE__ */ option.integer(
    "Where no item links some groups of people: the one to fit, from 1 for the largest.",
    {
      min: 1,
    },
  ),
};

/** One group's people and the items that they answered, with the rest on record as dropped. */
export function selectLinkedGroup(responses: Responses, linkedGroup: number | undefined): Responses {
  if (linkedGroup === undefined) return responses;
  const groups = findLinkedGroups(responses);
  const people = groups.at(linkedGroup - 1);
  if (!people) {
    throw new ThetakitError(
      "invalid-option",
      `Option "linkedGroup" is ${linkedGroup}, but the number of groups is ${groups.length}. Give a lower one, or leave it out.`,
    );
  }
  const { byItem } = countObserved(selectResponses(responses, { people }));
  const items = [...byItem.keys()].filter((item) => byItem[item] > 0);
  const members = new Set(people);
  const reason = `outside linked group ${linkedGroup}`;
  const dropped = [
    { unit: "person" as const, reason, labels: responses.people.filter((_, person) => !members.has(person)) },
    { unit: "item" as const, reason, labels: responses.items.filter((_, item) => byItem[item] === 0) },
  ].filter(({ labels }) => labels.length > 0);
  return { ...selectResponses(responses, { people, items }), dropped: [...(responses.dropped ?? []), ...dropped] };
}

function explain(settings: ScreenSettings): string {
  const alone = settings.optionNames?.includes("linkedGroup")
    ? `Fit one group at a time, with ${quoteOptions({ linkedGroup: 1 })}, then ${quoteOptions({ linkedGroup: 2 })} and so on`
    : "Fit each group's rows on their own";
  if (settings.kind === "classes") return `Their classes cannot be matched. ${alone}, or add items that they share.`;
  if (settings.mayMirror ?? settings.kind === "votes") {
    return `Each group has a scale of its own, which may be mirrored, so people of different groups cannot be compared. ${alone}, or add items that they share.`;
  }
  return "Only the prior links them, so any difference between the groups is assumed and not measured. Compare people within a group, or add items that the groups share.";
}

export function checkLinks(responses: SparseResponses, settings: ScreenSettings): Warning[] {
  const groups = findLinkedGroups(responses);
  if (groups.length < 2) return [];
  const named = groups.slice(0, MOST_NAMED).map((members, place) => {
    const labels = members.map((person) => responses.people[person]);
    return `group ${place + 1} has ${members.length} (${quoteList(labels, 2)})`;
  });
  if (groups.length > MOST_NAMED) named.push("and so on");
  const message = `The people fall into ${groups.length} groups that no item with differing answers links: ${named.join("; ")}. ${explain(settings)}`;
  return [{ code: "disconnected", message }];
}
