// Data, and people, that say too little to be placed.
import { quoteList, ThetakitError, type Warning } from "../errors.js";
import type { Responses } from "../responses.js";
import { compress, type SparseResponses } from "../sparse.js";
import { median, rangesOf } from "./tallies.js";

const FEW_ANSWERS = 2;
/** Where the median is below this, few answers are nothing unusual. */
const MANY_ANSWERS = 10;

const NO_INFORMATION =
  "The data hold no information on who differs from whom: no two people gave different answers to any item.";
const CHECK = "Check that the right file and columns were read.";

/** For a model that cannot fit such data at all, and would otherwise blame each item in turn. */
export function refuseIdentical(responses: Responses): void {
  if (checkInformation(compress(responses)).at(0)?.code !== "no-information") return;
  throw new ThetakitError("invalid-data", `${NO_INFORMATION} ${CHECK}`);
}

export function checkInformation(responses: SparseResponses): Warning[] {
  const { people, starts, columns } = responses;
  const { lowest, highest } = rangesOf(responses);
  const telling = new Int32Array(people.length);
  for (let person = 0; person < people.length; person++) {
    for (let cell = starts[person]; cell < starts[person + 1]; cell++)
      if (lowest[columns[cell]] < highest[columns[cell]]) telling[person]++;
  }
  const answering = [...people.keys()].filter((person) => starts[person + 1] > starts[person]);
  if (answering.length < 2) return [];
  if (telling.every((count) => count === 0)) {
    const message = `${NO_INFORMATION} Differences between the estimates come from the prior and from chance. ${CHECK}`;
    return [{ code: "no-information", message }];
  }
  if (telling.every((count) => count <= 1)) {
    const message =
      "Nobody answered more than one item on which people differ, so the estimates rest mostly on the prior. Check that the right columns were read, with one row for each person.";
    return [{ code: "few-answers", message }];
  }
  const usual = median(answering.map((person) => telling[person]));
  const few = answering.filter((person) => telling[person] <= FEW_ANSWERS);
  if (few.length === 0 || usual < MANY_ANSWERS) return [];
  const labels = few.map((person) => people[person]);
  const message = `There are at most ${FEW_ANSWERS} answers that tell people apart from ${quoteList(labels)}, where the median is ${usual}. Their estimates rest mostly on the prior.`;
  return [{ code: "few-answers", message }];
}
