// Moves of the autocorrelation, on its logit.
import type { Random } from "@thetakit/distributions";
import type { Step } from "@thetakit/mcmc";
import type { PathData } from "@thetakit/paths";
import type { DynamicSettings } from "../options.js";
import { type PositionMoves, stride, strideAdaptation } from "./position-moves.js";
import type { State } from "./state.js";

const STEPS = 3;

/** The joint log prior of the paths and the logit of rho. */
function logPrior(
  { paths: { starts } }: PathData,
  options: DynamicSettings,
  positions: Float64Array,
  rho: number,
): number {
  let firsts = 0;
  let steps = 0;
  for (let person = 0; person + 1 < starts.length; person++) {
    firsts += positions[starts[person]] * positions[starts[person]];
    for (let place = starts[person] + 1; place < starts[person + 1]; place++) {
      const step = positions[place] - rho * positions[place - 1];
      steps += step * step;
    }
  }
  const pairs = positions.length - (starts.length - 1);
  const deviation = (rho - options.rhoMean) / options.rhoSd;
  const variance = 1 - rho * rho;
  return (
    Math.log(rho * (1 - rho)) - 0.5 * (deviation * deviation + firsts + pairs * Math.log(variance) + steps / variance)
  );
}

function scaleOdds(rho: number, factor: number): number {
  return (rho * factor) / (1 - rho + rho * factor);
}

/** Random walks, given the paths. */
export function moveRho(data: PathData, options: DynamicSettings, { positions, rho }: State, random: Random): void {
  const pairs = positions.length - data.responses.people.length;
  const scale = options.proposalSds?.rho ?? 2.4 / Math.sqrt(0.5 * pairs + 0.5 + 0.01 / (options.rhoSd * options.rhoSd));
  let present = logPrior(data, options, positions, rho[0]);
  for (let step = 0; step < STEPS; step++) {
    const next = scaleOdds(rho[0], Math.exp(scale * stride(random)));
    const proposed = logPrior(data, options, positions, next);
    if (!(proposed - present > -random.exponential())) continue;
    rho[0] = next;
    present = proposed;
  }
}

/**
 * Where the votes say little about each period, smooth paths keep rho high and a high rho keeps them smooth. This
 * scales every path about its own mean, and 1 − rho by about the square of that. `size` holds the learnt step.
 */
export function roughenPaths(
  data: PathData,
  options: DynamicSettings,
  { positions, rho }: State,
  moves: PositionMoves,
  size: Float64Array,
  step: Step,
): void {
  const { starts } = data.paths;
  const logFactor = size[0] * stride(step.random);
  const factor = Math.exp(logFactor);
  for (let person = 0; person + 1 < starts.length; person++) {
    let mean = 0;
    for (let place = starts[person]; place < starts[person + 1]; place++) mean += positions[place];
    mean /= starts[person + 1] - starts[person];
    for (let place = starts[person]; place < starts[person + 1]; place++) {
      moves.proposed[place] = mean + factor * (positions[place] - mean);
    }
  }
  moves.measureProposal();
  const next = scaleOdds(rho[0], 1 / (factor * factor));
  const logJacobian = (positions.length - (starts.length - 1)) * logFactor;
  const change = logPrior(data, options, moves.proposed, next) - logPrior(data, options, positions, rho[0]);
  const accepted = moves.decidePaths(0, positions.length, change + logJacobian, step);
  if (accepted) rho[0] = next;
  size[0] = strideAdaptation.next(size[0], Number(accepted), step);
}
