// People, items and levels without answers.
import { quoteList, type Warning } from "../errors.js";
import { countObserved, type Responses } from "../responses.js";
import { type Scale, tallyCodes } from "../scale.js";
import { compress, type SparseResponses } from "../sparse.js";
import { rangesOf } from "./tallies.js";

/** Warnings of people and items without answers, of constant items and, given a scale, of levels that nobody chose. */
export function findGaps(responses: Responses | SparseResponses, scale?: Scale): Warning[] {
  const observed = compress(responses);
  const { people, items, answers } = observed;
  const { byPerson, byItem } = countObserved(observed);
  const { lowest, highest } = rangesOf(observed);
  const prior = "They are kept, but only a prior can place them.";
  const gaps: [code: string, opening: string, found: (string | number)[], closing: string][] = [
    [
      "unused-category",
      "Nobody gave the answer",
      scale ? tallyCodes(answers, scale, "unused") : [],
      "It keeps its place on the scale; check for a stray code.",
    ],
    ["empty-person", "There are no answers from", people.filter((_, person) => byPerson[person] === 0), prior],
    ["empty-item", "There are no answers to", items.filter((_, item) => byItem[item] === 0), prior],
    [
      "constant-item",
      "Everyone gave the same answer to",
      items.filter((_, item) => byItem[item] > 1 && lowest[item] === highest[item]),
      "Only a prior can say how extreme such an item is.",
    ],
  ];
  return gaps.flatMap(([code, opening, found, closing]) =>
    found.length > 0 ? { code, message: `${opening} ${quoteList(found)}. ${closing}` } : [],
  );
}
