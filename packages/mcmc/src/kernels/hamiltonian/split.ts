// Split Hamiltonian Monte Carlo (Shahbaba, Lan, Johnson and Neal 2014). The motion under a standard normal is a
// rotation, which is followed exactly, so only the target's departure from that limits the step.
import { adaptationGain, StepSizeAdaptation } from "../../adaptation.js";
import type { Kernel } from "../../kernel.js";
import type { GradientTarget } from "../target.js";
import { Leapfrog, type Point } from "./leapfrog.js";
import { FreshMomentum } from "./momentum.js";
import { noUTurn } from "./no-u-turn.js";
import { followTrajectory, type Transition } from "./trajectory.js";
import { TunedTransitions } from "./tuned-transitions.js";

/** A quarter turn gives independent draws of a normal target. A little more makes up for rejections and wide tails. */
const ANGLE = { least: 1.4, most: 2.3 };
const MOST_STEPS = 256;
/**
 * Long steps that suit the bulk can leave a chain stuck in a tail, so every few moves are by the no-U-turn rule. Its
 * step is a share of the tuned one, and at most what a leapfrog can take on a normal target: `most` / size^¼.
 */
const CAREFUL = { every: 8, share: 0.55, most: 1.4, depth: 7 };

/** Applies the force that a standard normal lacks, and returns the kinetic energy afterwards. */
function kick({ position, momentum, gradient }: Point, time: number): number {
  let energy = 0;
  for (let place = 0; place < position.length; place++) {
    momentum[place] += time * (gradient[place] + position[place]);
    energy += 0.5 * momentum[place] * momentum[place];
  }
  return energy;
}

function rotate({ position, momentum }: Point, angle: number): void {
  const cosine = Math.cos(angle);
  const sine = Math.sin(angle);
  for (let place = 0; place < position.length; place++) {
    const before = position[place];
    position[place] = cosine * before + sine * momentum[place];
    momentum[place] = cosine * momentum[place] - sine * before;
  }
}

/** A leapfrog step with the rotation in place of the straight line. */
class SplitIntegrator extends Leapfrog {
  protected override move(point: Point, size: number): number {
    kick(point, size / 2);
    rotate(point, size);
    const logDensity = this.target.gradient(point.position, point.gradient, this.heat);
    return this.startingEnergy + logDensity - kick(point, size / 2);
  }
}

function quarterTurn(integrator: SplitIntegrator): Transition {
  const momentum = new FreshMomentum(integrator.size);
  return (step, stepSize, outcome) => {
    const { random } = step;
    const angle = ANGLE.least + (ANGLE.most - ANGLE.least) * random.uniform();
    // Rounding at random lets the mean number of steps follow the step size smoothly.
    const steps = Math.max(1, Math.min(MOST_STEPS, Math.floor(angle / stepSize + random.uniform())));
    momentum.refresh(step);
    followTrajectory(integrator, momentum, steps, angle / steps, step, outcome);
    // A long step that fails says little, so only careful moves count as divergent.
    outcome.diverged = false;
  };
}

function carefulMove(leapfrog: Leapfrog): Transition {
  const transition = noUTurn(leapfrog, CAREFUL.depth);
  const longest = CAREFUL.most / Math.sqrt(Math.sqrt(leapfrog.size));
  return (step, stepSize, outcome) => {
    transition(step, Math.min(CAREFUL.share * stepSize, longest), outcome);
  };
}

/** For a target that has been made nearly standard normal. `targetRate` is the mean acceptance that warm-up aims at. */
export function splitHamiltonian(target: GradientTarget, { targetRate = 0.8 }: { targetRate?: number } = {}): Kernel {
  const [split, careful] = [quarterTurn(new SplitIntegrator(target)), carefulMove(new Leapfrog(target))];
  const adaptation = new StepSizeAdaptation({
    targetRate,
    // `adaptationGain` starts afresh for a new metric, and there is none here.
    gain: (step) => 2 * adaptationGain({ ...step, warmup: Infinity }),
    largest: ANGLE.most,
  });
  const tuned = new TunedTransitions({ stepSize: 0.5, adaptation, averageFrom: 0.4 });
  const { logStep, average, totals } = tuned;
  return {
    tuning: { logStep, settled: { count: average.subarray(0, 1), mean: average.subarray(1) }, totals },
    step(step) {
      const isCareful = step.iteration % CAREFUL.every === CAREFUL.every - 1;
      tuned.run(isCareful ? careful : split, step, !isCareful);
    },
    statistics: () => tuned.statistics(),
  };
}
