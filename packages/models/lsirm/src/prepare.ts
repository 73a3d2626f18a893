import { findLabel, type ResponsesInput, ThetakitError, toResponses } from "@thetakit/core";
import type { Journal } from "@thetakit/mcmc";
import { advise } from "./prepare/advice.js";
import { workOutCoding } from "./prepare/coding.js";
import type { LsirmData } from "./data.js";
import type { Settings } from "./options.js";
import { findSharedStart } from "./sampler/pilot.js";

const MOST_PEOPLE_WITHOUT_PILOTS = 400;

export function prepare(input: ResponsesInput, options: Settings, journal: Journal): LsirmData {
  const responses = toResponses(input, { missingCode: options.missingCode, fewest: 2 });
  const { people } = responses;
  if (options.smallestProposalSd > options.largestProposalSd) {
    throw new ThetakitError(
      "invalid-option",
      `Option "smallestProposalSd" is ${options.smallestProposalSd}, above "largestProposalSd" (${options.largestProposalSd}). Swap them.`,
    );
  }
  if (options.positive !== undefined) findLabel(people, options.positive, "positive");

  const data = { responses, ...workOutCoding(responses, options, journal) };
  advise(data, options, journal);
  if (!(options.sharedStart ?? people.length > MOST_PEOPLE_WITHOUT_PILOTS)) return data;
  journal.note(
    'All chains start near the best arrangement of the items that pilot runs found, so R-hat cannot reveal other arrangements. Turn "sharedStart" off to look for them.',
  );
  return { ...data, start: findSharedStart(data, options) };
}
