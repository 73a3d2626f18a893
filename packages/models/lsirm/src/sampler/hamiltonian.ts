import { type Chain, gibbsSweep, type Kernel, type Step } from "@thetakit/mcmc";
import type { LsirmData } from "../data.js";
import type { Settings } from "../options.js";
import type { Point } from "../parameters.js";
import { drawAbilitySd, drawNoiseSd } from "../prior.js";
import { record } from "./record.js";
import { jumpGamma, jumpPeople, stretchAbilities, turnPeople } from "./jumps.js";
import { rescaleMap, shiftLevel, translateMap } from "./ridges.js";
import { holdsGamma, trajectoryKernel } from "./trajectory.js";
import { Workspace } from "./workspace.js";

function drawNoise({ point, terms, cells, options }: Workspace, { random, heat }: Step): void {
  let squaredErrors = 0;
  for (let person = 0; person < terms.length; person++) squaredErrors -= 2 * terms[person];
  point.noiseSd[0] = drawNoiseSd(options, heat * cells.observed, heat * Math.max(squaredErrors, 0), random);
}

export function hamiltonianSweep(data: LsirmData, space: Workspace, trajectory = trajectoryKernel(space)): Kernel {
  const { options, point } = space;
  // With many cells, people's modes lie further apart, and trajectories cross between them less often.
  const period = space.cells.observed > 10000 ? 2 : 4;
  return gibbsSweep({
    trajectory,
    jumps(step) {
      if (step.iteration % period === 1) jumpPeople(space, step);
      if (step.iteration % period === 0) turnPeople(space, step);
      const isDue = options.gamma === "spike-slab" || (options.gamma === "free" && step.iteration % 8 === 2);
      if (isDue && !holdsGamma(step)) jumpGamma(space, step);
    },
    ...(options.slopes === "2pl" && { stretch: stretchAbilities(space) }),
    exact(step) {
      shiftLevel(space, step.random);
      translateMap(space, step.random);
      if (!holdsGamma(step)) rescaleMap(space, step.random);
      drawAbilitySd(options, point, step.random);
      if (data.response === "continuous") drawNoise(space, step);
    },
  });
}

/** The default chain, which moves `point` in place. */
export function hamiltonianChain(data: LsirmData, options: Settings, point: Point): Chain {
  const space = new Workspace(data, options, point);
  const trajectory = trajectoryKernel(space);
  return {
    state: [point, space.terms, trajectory.state],
    kernel: hamiltonianSweep(data, space, trajectory),
    logLikelihood: () => space.logLikelihood(),
    record(values, random) {
      record(data, options, point, values, random);
    },
  };
}
