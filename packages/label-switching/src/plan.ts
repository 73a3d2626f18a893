// Turns a method's name into work to run, so that all input is checked before any work starts.
import { ThetakitError } from "@thetakit/core";
import { Random } from "@thetakit/distributions";
import { copyLabels, copyMatrix, copyPermutations, expectLength, isList, type Labels, splitRows } from "./checks.js";
import { orderByParameter, pivotalReordering } from "./methods/by-parameters.js";
import { dataBased } from "./methods/data-based.js";
import { ecr, ecrByModes, ecrByProbabilities } from "./methods/ecr.js";
import type { Outcome } from "./methods/outcome.js";
import { weighByEnumeration, weighBySubsets } from "./methods/sjw-weights.js";
import { sjw } from "./methods/sjw.js";
import { stephens } from "./methods/stephens.js";
import { type Settings, stoppingRule } from "./options.js";
import type { Matrix, Problem } from "./problem.js";
import type { RelabelMethod, Rows } from "./types.js";

type Run = () => Outcome;

/** Returns a method's input, or says that it is absent. */
type Need = <Value>(value: Value | undefined, name: string) => Value;

export interface Task {
  name: string;
  method: RelabelMethod;
  run: Run;
}

function checkIndex(index: number, count: number, name: string, unit: string): number {
  if (index < count) return index;
  throw new ThetakitError(
    "invalid-option",
    `Option "${name}" is ${index}, but there are ${count} ${unit}. Give an index from 0 to ${count - 1}.`,
  );
}

function allocationPivots(problem: Problem, allocations: Labels, settings: Settings): Labels[] | undefined {
  const { observations, components } = problem;
  const { pivot, pivotAllocations: given } = settings;
  const row = (labels: Labels, place: number): Labels =>
    labels.subarray(place * observations, (place + 1) * observations);
  if (!given) return pivot === undefined ? undefined : [row(allocations, pivot)];
  const rows = (isList(given[0]) ? given : [given]) as Rows;
  const labels = copyLabels(rows, observations, components, "pivotAllocations");
  return rows.map((_, place) => row(labels, place));
}

function parameterPivot({ components }: Problem, parameters: Matrix, settings: Settings): Float64Array | undefined {
  const { pivot, pivotParameters: given } = settings;
  const size = components * parameters.width;
  if (!given) return pivot === undefined ? undefined : parameters.values.slice(pivot * size, (pivot + 1) * size);
  expectLength(given, components, "pivotParameters", "components");
  return copyMatrix(given, parameters.width, "pivotParameters", new Float64Array(size));
}

const PLANS: Record<RelabelMethod, (problem: Problem, settings: Settings, need: Need) => Run[]> = {
  ecr(problem, settings, need) {
    const allocations = need(problem.allocations, '"allocations"');
    const pivots = need(allocationPivots(problem, allocations, settings), '"pivot" or "pivotAllocations"');
    return pivots.map((pivot) => () => ecr(problem, allocations, pivot));
  },
  "ecr-iterative-1"(problem, settings, need) {
    const allocations = need(problem.allocations, '"allocations"');
    const given = settings.initialPermutations;
    const start = given && copyPermutations(given, problem.draws, problem.components, "initialPermutations");
    return [() => ecrByModes(problem, allocations, stoppingRule(settings, "ecr"), start)];
  },
  "ecr-iterative-2"(problem, settings, need) {
    const allocations = need(problem.allocations, '"allocations"');
    const probabilities = need(problem.probabilities, '"probabilities"');
    return [() => ecrByProbabilities(problem, allocations, probabilities, stoppingRule(settings, "ecr"))];
  },
  stephens(problem, settings, need) {
    const probabilities = need(problem.probabilities, '"probabilities"');
    return [() => stephens(problem, probabilities, stoppingRule(settings, "stephens"))];
  },
  pra(problem, settings, need) {
    const parameters = need(problem.parameters, '"parameters"');
    const pivot = need(parameterPivot(problem, parameters, settings), '"pivot" or "pivotParameters"');
    return [() => pivotalReordering(problem, parameters, pivot)];
  },
  aic(problem, { constraint = 0 }, need) {
    const parameters = need(problem.parameters, '"parameters"');
    const indices = constraint === "all" ? [...Array(parameters.width).keys()] : [constraint].flat();
    return indices
      .map((index) => checkIndex(index, parameters.width, "constraint", "parameters"))
      .map((index) => () => orderByParameter(problem, parameters, index));
  },
  sjw(problem, settings, need) {
    const parameters = need(problem.parameters, '"parameters"');
    const allocations = need(problem.allocations, '"allocations"');
    const data = need(problem.data, '"data"');
    const rows = splitRows(data.values, data.width);
    const { observationLogLikelihood: term, completeLogLikelihood: complete } = settings;
    const likelihoods = '"observationLogLikelihood" or "completeLogLikelihood"';
    const weigher = term
      ? weighBySubsets(problem, allocations, rows, term)
      : weighByEnumeration(problem, allocations, rows, need(complete, likelihoods));
    const rule = { ...stoppingRule(settings, "sjw"), start: parameterPivot(problem, parameters, settings) };
    if (settings.sjwChoice !== "random") return [() => sjw(problem, parameters, weigher, rule)];
    const seed = settings.seed ?? Math.floor(Math.random() * 0x7fffffff);
    return [() => ({ ...sjw(problem, parameters, weigher, { ...rule, random: new Random(seed) }), seed })];
  },
  "data-based"(problem, _settings, need) {
    const allocations = need(problem.allocations, '"allocations"');
    const data = need(problem.data, '"data"');
    return [() => dataBased(problem, allocations, data)];
  },
  "user-perm"({ draws, components }, settings, need) {
    const given = need(settings.userPermutations, '"userPermutations"');
    const tables = (isList(given[0]) && isList(given[0][0]) ? given : [given]) as readonly Rows[];
    return tables.map((table, place) => {
      const what = tables.length > 1 ? `table ${place + 1} of userPermutations` : "userPermutations";
      const permutations = copyPermutations(table, draws, components, what);
      return () => ({ permutations });
    });
  },
};

export function planTasks(problem: Problem, settings: Settings): Task[] {
  if (settings.pivot !== undefined) checkIndex(settings.pivot, problem.draws, "pivot", "draws");
  return settings.methods.flatMap((method) => {
    const need: Need = (value, name) => {
      if (value !== undefined) return value;
      throw new ThetakitError(
        "invalid-option",
        `The method "${method}" needs ${name}. Give that, or use another method.`,
      );
    };
    const stem = method === "user-perm" ? "user" : method;
    return PLANS[method](problem, settings, need).map((run, place, runs) => ({
      name: runs.length > 1 ? `${stem}-${place + 1}` : stem,
      method,
      run,
    }));
  });
}
