// Log-likelihoods for WAIC and LOO, given one draw's weights and probabilities, with the person's cluster summed out.
import { logSumExp } from "@thetakit/distributions";
import type { PointwiseContext, Values } from "@thetakit/posterior";
import { type Components, logOf, logOfRest } from "../parameters.js";
import type { Settings } from "../options.js";
import type { MixtureData } from "../prepare.js";
import { type MixtureDetails, Replay } from "../outputs/record.js";

/** One draw. An answer's entry is at `(2 * item + answer) * K + component`. */
interface Terms {
  logWeights: Float64Array;
  logs: Float64Array;
  inverses: Float64Array;
}

/** Keeps the inverse of a probability finite. */
const LOWEST_LOG = -690;

function toTerms({ weights, probabilities }: Components): Terms {
  const count = weights.length;
  const logs = new Float64Array(2 * probabilities.length);
  probabilities.forEach((probability, place) => {
    const at = 2 * place - (place % count);
    logs[at] = logOfRest(probability);
    logs[at + count] = Math.max(logOf(probability), LOWEST_LOG);
  });
  return { logWeights: weights.map(logOf), logs, inverses: logs.map((log) => Math.exp(-log)) };
}

/** log P(component, answers), for each component. */
function logJoints({ logWeights, logs }: Terms, answers: Float64Array): Float64Array {
  const joints = logWeights.slice();
  for (let item = 0; item < answers.length; item++) {
    if (Number.isNaN(answers[item])) continue;
    const start = (2 * item + answers[item]) * joints.length;
    for (let component = 0; component < joints.length; component++) joints[component] += logs[start + component];
  }
  return joints;
}

/** Each answer given the person's others. Its inverse is the mean, given all answers, of the components' inverses. */
function fillCells(terms: Terms, answers: Float64Array, row: Float64Array): void {
  const joints = logJoints(terms, answers);
  const total = logSumExp(joints);
  const memberships = joints.map((joint) => Math.exp(joint - total));
  for (let item = 0; item < answers.length; item++) {
    if (Number.isNaN(answers[item])) continue;
    const start = (2 * item + answers[item]) * joints.length;
    let inverse = 0;
    for (let component = 0; component < joints.length; component++) {
      inverse += memberships[component] * terms.inverses[start + component];
    }
    row[item] = -Math.log(inverse);
  }
}

/** Uses the draws at every K. Whatever counts as one observation is taken given the rest of the person's answers. */
export function pointwise(
  data: MixtureData,
  options: Settings,
  { details, by, responses: scored }: PointwiseContext<MixtureDetails>,
): (values: Values, person: number, row: Float64Array, draw: number) => void {
  const replay = new Replay({ data, options }, details.raw);
  const { values } = data.responses;
  // A comparison on shared cells scores only some of a person's answers.
  const unscored = values.map((answer, cell) => (Number.isNaN(scored.values[cell]) ? answer : NaN));
  let latest: { draw: number; terms: Terms } | undefined;
  return (_values, person, row, draw) => {
    if (latest?.draw !== draw) latest = { draw, terms: toTerms(replay.componentsOf(draw)) };
    const { terms } = latest;
    const own = (cells: Float64Array): Float64Array => cells.subarray(person * row.length, (person + 1) * row.length);
    if (by === "cell") {
      fillCells(terms, own(values), row);
      return;
    }
    const first = own(scored.values).findIndex((answer) => !Number.isNaN(answer));
    row.fill(0);
    if (first >= 0) row[first] = logSumExp(logJoints(terms, own(values))) - logSumExp(logJoints(terms, own(unscored)));
  };
}
