import { ThetakitError, type Warning } from "@thetakit/core";
import { copyTruth, splitRows } from "./checks.js";
import { agreement, bestClustering, matchClustering } from "./clustering.js";
import { readOptions, type Settings } from "./options.js";
import { invert } from "./permute.js";
import { planTasks, type Task } from "./plan.js";
import { type Problem, readProblem } from "./problem.js";
import type { MethodRelabelling, MixtureDraws, Relabelling, RelabelOptions, Rows } from "./types.js";

function runTask({ name, method, run }: Task, problem: Problem): MethodRelabelling {
  const started = performance.now();
  const { permutations, iterations = 1, converged = true, ...rest } = run();
  const seconds = (performance.now() - started) / 1000;
  return {
    name,
    method,
    permutations: splitRows(permutations, problem.components),
    ...(problem.allocations && { clustering: bestClustering(problem, problem.allocations, permutations) }),
    iterations,
    converged,
    ...rest,
    seconds,
  };
}

/** Renames the components of a whole result so that its clustering agrees best with the target. */
function align(result: MethodRelabelling, target: readonly number[], components: number): MethodRelabelling {
  const { clustering = [], estimate, scales } = result;
  const match = matchClustering(clustering, target, components);
  const inverse = invert(match, 0, new Int32Array(components));
  const order = Array.from(match);
  const reorder = <Value>(values: readonly Value[]): Value[] => order.map((old) => values[old]);
  return {
    ...result,
    permutations: result.permutations.map(reorder),
    clustering: clustering.map((old) => inverse[old]),
    ...(estimate && { estimate: reorder(estimate) }),
    ...(scales && { scales: reorder(scales) }),
  };
}

function findWarnings(problem: Problem, settings: Settings, results: readonly MethodRelabelling[]): Warning[] {
  const { allocations, components } = problem;
  const warnings: Warning[] = [];
  const unused = [...Array(components).keys()].filter((label) => allocations?.includes(label) === false);
  if (unused.length > 0) {
    warnings.push({
      code: "unused-label",
      message:
        `No draw allocates an observation to ${unused.length} of the ${components} components ` +
        `(the first is at place ${unused[0] + 1}). Check the number of components and where the labels start.`,
    });
  }
  if (settings.methods.includes("sjw") && !settings.observationLogLikelihood && components > 8) {
    warnings.push({
      code: "many-permutations",
      message: `"sjw" tried all orders of ${components} components in each draw. "observationLogLikelihood" is far faster.`,
    });
  }
  for (const { name, iterations } of results.filter((result) => !result.converged)) {
    warnings.push({
      code: "not-converged",
      message: `"${name}" had not converged after ${iterations} rounds. Allow more rounds.`,
    });
  }
  return warnings;
}

/**
 * Finds one permutation of the labels per draw, by each method. Given allocations, it also finds each method's best
 * clustering, aligns all of them with the truth or else with the first, and measures how well they agree.
 */
export function relabel(draws: MixtureDraws, options: RelabelOptions): Relabelling {
  const settings = readOptions(options);
  const problem = readProblem(draws);
  const { components } = problem;
  if (settings.truth && !problem.allocations) {
    throw new ThetakitError("invalid-option", 'Aligning with "truth" needs "allocations". Give both, or no truth.');
  }
  const truth = settings.truth && copyTruth(settings.truth, problem.observations, "truth");
  const unaligned = planTasks(problem, settings).map((task) => runTask(task, problem));
  const warnings = findWarnings(problem, settings, unaligned);
  const target = truth ?? unaligned[0].clustering;
  if (!target) return { components, results: unaligned, warnings };

  const results = unaligned.map((result) =>
    result.clustering === target ? result : align(result, target, components),
  );
  const compared = [...results, ...(truth ? [{ name: "truth", clustering: truth }] : [])];
  const similarity = {
    names: compared.map(({ name }) => name),
    values: agreement(compared.map(({ clustering = [] }) => clustering)),
  };
  return { components, results, similarity, warnings };
}

/** Aligns one or more tables of permutations with a target clustering, and compares their best clusterings with it. */
export function compareClusterings(
  draws: Pick<MixtureDraws, "allocations" | "components">,
  permutations: Rows | readonly Rows[],
  truth: ArrayLike<number>,
): Relabelling {
  return relabel(draws, { method: "user-perm", userPermutations: permutations, truth });
}
