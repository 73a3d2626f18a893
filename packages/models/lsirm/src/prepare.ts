import { findLabel, type ResponsesInput, ThetakitError, toResponses } from "@thetakit/core";
import type { Journal } from "@thetakit/mcmc";
import { advise } from "./advice.js";
import { blankMissingCodes, workOutCoding } from "./coding.js";
import type { LsirmData } from "./data.js";
import type { Settings } from "./options.js";
import { findSharedStart } from "./pilot.js";

const MOST_PEOPLE_WITHOUT_PILOTS = 400;

export function prepare(input: ResponsesInput, options: Settings, journal: Journal): LsirmData {
  const responses = toResponses(input);
  const { people, items } = responses;
  if (people.length < 2 || items.length < 2) {
    throw new ThetakitError(
      "invalid-data",
      `The data have ${people.length} people and ${items.length} items. Give at least two of each.`,
    );
  }
  if (options.smallestProposalSd > options.largestProposalSd) {
    throw new ThetakitError(
      "invalid-option",
      `Option "smallestProposalSd" is ${options.smallestProposalSd}, above "largestProposalSd" (${options.largestProposalSd}). Swap them.`,
    );
  }
  if (options.positive !== undefined) findLabel(people, options.positive, "positive");
  const blanked = blankMissingCodes(responses, options);
  if (options.missingCode !== undefined) journal.note(`${blanked} cells held a "missingCode" and were made missing.`);
  const data = { responses, ...workOutCoding(responses, options, journal) };
  advise(data, options, journal);
  if (!(options.sharedStart ?? people.length > MOST_PEOPLE_WITHOUT_PILOTS)) return data;
  journal.note(
    'All chains start near the best arrangement of the items that pilot runs found, so R-hat cannot reveal other arrangements. Turn "sharedStart" off to look for them.',
  );
  return { ...data, start: findSharedStart(data, options) };
}
