// Split Hamiltonian Monte Carlo (Shahbaba, Lan, Johnson and Neal 2014). The motion under a standard normal is a
// rotation, which is followed exactly, so only the target's departure from that limits the step.
import { acceptanceProbability, adaptationGain } from "../adaptation.js";
import type { Kernel, Step } from "../kernel.js";
import { createPoint, DIVERGENCE, Dynamics, trajectoryCounter } from "./dynamics.js";
import { noUTurn } from "./no-u-turn.js";
import type { GradientTarget } from "./target.js";

/** A quarter turn gives independent draws of a normal target. A little more makes up for rejections and wide tails. */
const ANGLE = { least: 1.4, most: 2.3 };
const MOST_STEPS = 256;
/**
 * Long steps that suit the bulk can leave a chain stuck in a tail, so every few moves are by the no-U-turn rule. Its
 * step is a share of the tuned one, and at most what a leapfrog can take on a normal target: `most` / size^¼.
 */
const CAREFUL = { every: 8, share: 0.55, most: 1.4, depth: 7 };
/** From this share of warm-up on, the step size is averaged. */
const SETTLING = 0.4;

/** For a target that has been made nearly standard normal. `targetRate` is the mean acceptance that warm-up aims at. */
export function splitHamiltonian(target: GradientTarget, { targetRate = 0.8 }: { targetRate?: number } = {}): Kernel {
  const point = createPoint(target.position.length);
  const { position, momentum, gradient } = point;
  const dynamics = new Dynamics(target);
  const careful = noUTurn(dynamics, CAREFUL.depth);
  const longestLeap = CAREFUL.most / Math.sqrt(Math.sqrt(position.length));
  const logStep = Float64Array.of(Math.log(0.5));
  const settled = { count: new Float64Array(1), mean: new Float64Array(1) };
  const { totals, tally, statistics } = trajectoryCounter(dynamics, logStep);

  /** Returns the kinetic energy afterwards. */
  function kick(size: number): number {
    let energy = 0;
    for (let place = 0; place < position.length; place++) {
      momentum[place] += size * (gradient[place] + position[place]);
      energy += 0.5 * momentum[place] * momentum[place];
    }
    return energy;
  }

  function rotate(cosine: number, sine: number): void {
    for (let place = 0; place < position.length; place++) {
      const before = position[place];
      position[place] = cosine * before + sine * momentum[place];
      momentum[place] = cosine * momentum[place] - sine * before;
    }
  }

  /** Returns the chance of acceptance. A long step that fails says little, so only careful moves count as divergent. */
  function split({ random, heat }: Step, stepSize: number): number {
    const angle = ANGLE.least + (ANGLE.most - ANGLE.least) * random.uniform();
    // Rounding at random lets the mean number of steps follow the step size smoothly.
    const steps = Math.max(1, Math.min(MOST_STEPS, Math.floor(angle / stepSize + random.uniform())));
    const size = angle / steps;
    const startingEnergy = dynamics.launch(point, random, heat);
    let logWeight = 0;
    for (; dynamics.steps < steps && logWeight > -DIVERGENCE; dynamics.steps++) {
      kick(size / 2);
      rotate(Math.cos(size), Math.sin(size));
      logWeight = startingEnergy + target.gradient(position, gradient, heat) - kick(size / 2);
    }
    const acceptance = acceptanceProbability(logWeight);
    if (random.uniform() < acceptance) target.position.set(position);
    return acceptance;
  }

  function tune(step: Step, acceptance: number): void {
    // `adaptationGain` starts afresh for a new metric, and there is none here.
    const gain = adaptationGain({ ...step, warmup: Infinity });
    logStep[0] = Math.min(Math.log(ANGLE.most), logStep[0] + 2 * gain * (acceptance - targetRate));
    if (step.iteration >= SETTLING * step.warmup)
      settled.mean[0] += (logStep[0] - settled.mean[0]) / ++settled.count[0];
  }

  return {
    tuning: { logStep, settled, totals },
    step(step) {
      const isCareful = step.iteration % CAREFUL.every === CAREFUL.every - 1;
      const size = Math.exp(logStep[0]);
      const acceptance = isCareful
        ? careful(step.random, step.heat, Math.min(CAREFUL.share * size, longestLeap))
        : split(step, size);
      if (step.iteration < step.warmup) {
        if (!isCareful) tune(step, acceptance);
        if (step.iteration === step.warmup - 1 && settled.count[0] > 0) logStep[0] = settled.mean[0];
        return;
      }
      tally(acceptance);
    },
    statistics,
  };
}
