import {
  findLabel,
  findLinkedGroups,
  refuseIdentical,
  type Responses,
  type ResponsesInput,
  type ScreenSettings,
  selectLinkedGroup,
  ThetakitError,
  toResponses,
  transformRows,
} from "@thetakit/core";
import type { Journal } from "@thetakit/mcmc";
import { dropRollcall } from "@thetakit/rollcall";
import { whitening } from "./identify/affine.js";
import { hasAnchors, type IdealData, type Point, type Problem } from "./data.js";
import type { Settings } from "./options.js";
import { orientGuide } from "./identify/orientation.js";
import { droppedLabels, hasFreeRotation, hasFreeSign, poseProblem } from "./prior.js";
import { findGuide } from "./prepare/start.js";

function filterVotes(input: Responses, { lop, keepUnanimous, minVotes }: Settings): Responses {
  if (keepUnanimous && lop !== undefined) {
    throw new ThetakitError("invalid-option", `Options "lop" and "keepUnanimous" contradict each other. Give one.`);
  }
  if (!keepUnanimous) refuseIdentical(input);
  return dropRollcall(input, { lop: keepUnanimous ? undefined : (lop ?? 0), minVotes });
}

function checkSize(people: number, dims: number): void {
  if (people < 2) {
    throw new ThetakitError("invalid-data", `Only ${people} of the legislators can inform the votes. Give at least 2.`);
  }
  if (dims >= people) {
    throw new ThetakitError("invalid-option", `Option "dims" is ${dims}. It must be below the ${people} legislators.`);
  }
}

function checkOptions(problem: Problem, { positive, mda }: Settings): void {
  if (positive !== undefined && !hasFreeSign(problem)) {
    throw new ThetakitError("invalid-option", `The anchors or prior means already set the sign. Leave out "positive".`);
  }
  if (mda && problem.priorMean.items.some((mean) => mean !== 0)) {
    throw new ThetakitError(
      "invalid-option",
      `Option "mda" needs item priors of mean 0 and no item anchors. Leave it out.`,
    );
  }
}

/** The data around a guide, which is oriented if there is a journal to note the rule in. */
export function assemble(
  problem: Problem,
  guide: Point,
  options: Settings,
  bystanders: number[],
  journal?: Journal,
): IdealData {
  const { responses, dims } = problem;
  const normalize = options.normalize ?? (hasAnchors(problem) ? "none" : "draws");
  const symmetry = hasFreeRotation(problem) ? "rotation" : hasFreeSign(problem) ? "sign" : "none";
  const positive =
    options.positive === undefined
      ? undefined
      : findLabel(responses.people, options.positive, "positive", droppedLabels(responses, "people"));
  if (journal) orientGuide(problem, { guide, symmetry, positive }, journal);
  const target = guide.people.slice();
  transformRows(target, whitening(target, dims), dims + 1);
  return { ...problem, guide, target, bystanders, normalize, symmetry, ...(positive !== undefined && { positive }) };
}

/** A group keeps its direction if the priors put two of its people in different places. */
export function screen({ responses, dims, priorMean }: IdealData): ScreenSettings {
  const meanOf = (person: number): number => priorMean.people[person * (dims + 1)];
  const isUnplaced = (people: number[]): boolean => {
    const means = new Set(people.map(meanOf));
    means.delete(0);
    return means.size < 2;
  };
  const hasMeans = responses.people.some((_, person) => meanOf(person) !== 0);
  return { kind: "votes", mayMirror: !hasMeans || findLinkedGroups(responses).some(isUnplaced) };
}

export function prepare(input: ResponsesInput, options: Settings, journal: Journal): IdealData {
  const given = toResponses(input);
  checkSize(given.people.length, options.dims);
  const responses = selectLinkedGroup(filterVotes(given, options), options.linkedGroup);
  // An index counts among the people who are left, as it does in every other option.
  const dropped = droppedLabels(responses, "people");
  const bystanders = [
    ...new Set(options.bystanders?.map((name) => findLabel(responses.people, name, "bystanders", dropped))),
  ];
  checkSize(responses.people.length - bystanders.length, options.dims);
  const problem = poseProblem(responses, options);
  checkOptions(problem, options);
  const data = assemble(problem, findGuide(problem, bystanders), options, bystanders, journal);
  if (data.normalize !== "none") {
    const what = data.normalize === "draws" ? "In each draw the positions" : "The positions' posterior means";
    journal.note(`${what} are scaled to mean 0 and sd 1, and the votes' parameters follow.`);
  }
  return data;
}
