import { Random } from "@thetakit/distributions";
import { AcceptanceCounter, hamiltonianKernel, RunningVariances, StepSizeAdaptation } from "@thetakit/mcmc";
import { mcseMean } from "@thetakit/posterior";
import { expectClose, expectWithinMonteCarloError } from "@thetakit/test-kit";
import { describe, expect, test } from "vitest";

const at = (iteration, warmup, random = undefined) => ({ random, heat: 1, iteration, warmup });

describe("the step-size adaptation", () => {
  test.each([false, true])("finds the size that meets its target (first order: %s)", (isFirstOrder) => {
    // An acceptance of exp(-size) is 0.25 at a size of log 4.
    const adaptation = new StepSizeAdaptation({ targetRate: 0.25, isFirstOrder });
    let [size, logSize] = [0.01, 3];
    for (let iteration = 0; iteration < 3000; iteration++) {
      size = adaptation.next(size, Math.exp(-size), at(iteration, 3000));
      logSize = adaptation.nextLog(logSize, Math.exp(-Math.exp(logSize)), at(iteration, 3000));
    }
    expectClose([size, Math.exp(logSize)], [Math.log(4), Math.log(4)], 1e-6);
  });

  test("keeps within its limits, and rests after warm-up or when told to", () => {
    const options = { targetRate: 0.5, gain: () => 10, smallest: 0.5, largest: 2 };
    const adaptation = new StepSizeAdaptation(options);
    expect([0, 1].map((acceptance) => adaptation.next(1, acceptance, at(0, 5)))).toEqual([0.5, 2]);
    expect([0, 1].map((acceptance) => adaptation.nextLog(0, acceptance, at(0, 5)))).toEqual([-Math.LN2, Math.LN2]);
    expect([adaptation.next(1, 1, at(5, 5)), adaptation.logChange(1, at(5, 5))]).toEqual([1, 0]);
    expect(new StepSizeAdaptation({ ...options, adapt: false }).next(1, 1, at(0, 5))).toBe(1);
  });
});

test("acceptances count after warm-up only, part by part", () => {
  const counter = new AcceptanceCounter(3);
  counter.count(at(0, 1), false);
  counter.count(at(1, 1), true);
  counter.countMany(at(1, 1), 1, 4, 1);
  expect(counter.rates()).toEqual([1, 0.25, NaN]);
});

test("running variances forget a window that was cleared", () => {
  const window = new RunningVariances(1);
  window.add([100]);
  window.clear();
  for (const value of [1, 2, 6]) window.add([value]);
  expect(Object.values(window.buffers).map(([value]) => value)).toEqual([3, 3, 14]);
});

describe("a Hamiltonian kernel from parts", () => {
  /** Leapfrog steps on a standard normal, with a mass of 0.3. */
  function oscillator() {
    const [mass, state, end] = [0.3, { position: 0 }, { position: 0, momentum: 0 }];
    const energy = () => (end.position ** 2 + end.momentum ** 2 / mass) / 2;
    const integrator = {
      size: 1,
      propose([momentum], steps, stepSize) {
        Object.assign(end, { position: state.position, momentum: momentum * Math.sqrt(mass) });
        const before = energy();
        for (let step = 0; step < steps; step++) {
          end.momentum -= (stepSize / 2) * end.position;
          end.position += (stepSize * end.momentum) / mass;
          end.momentum -= (stepSize / 2) * end.position;
        }
        return before - energy();
      },
      accept(momentum) {
        state.position = end.position;
        momentum[0] = end.momentum / Math.sqrt(mass);
      },
    };
    const adaptation = new StepSizeAdaptation({ targetRate: 0.7 });
    const parts = { integrator, adaptation, stepSize: 0.9, meanSteps: () => 1, jitter: { steps: 0, stepSize: 0.1 } };
    return { state, parts };
  }

  function expectMeanSquares(kernel, read, expected) {
    const random = new Random(1);
    const squares = expected.map(() => new Float64Array(40000));
    for (let iteration = 0; iteration < 40000; iteration++) {
      kernel.step(at(iteration, 0, random));
      read().forEach((value, part) => (squares[part][iteration] = value * value));
    }
    const value = squares.map((values) => values.reduce((sum, square) => sum + square) / values.length);
    const mcse = squares.map((values) => mcseMean([values]));
    expectWithinMonteCarloError({ value, mcse }, { value: expected, mcse: expected.map(() => 0) });
  }

  // The step is so coarse that about a third of all proposals are rejected.
  test("keeps its target with a fresh momentum", () => {
    const { state, parts } = oscillator();
    expectMeanSquares(hamiltonianKernel(parts), () => [state.position], [1]);
  });

  test("keeps a persistent momentum and its uniform value in equilibrium with the target", () => {
    const { state, parts } = oscillator();
    const kernel = hamiltonianKernel({ ...parts, persistence: () => 0.9 });
    const [momentum, uniform] = kernel.state;
    expectMeanSquares(kernel, () => [state.position, momentum[0], uniform[0]], [1, 1, 1 / 3]);
  });

  test("learns its metric in warm-up only, and rejects and counts trajectories that give up", () => {
    const { state, parts } = oscillator();
    const calls = { learn: 0, reject: 0 };
    const kernel = hamiltonianKernel({
      ...parts,
      integrator: { ...parts.integrator, propose: () => NaN, reject: () => calls.reject++ },
      metric: { tuning: [], learn: () => calls.learn++ },
    });
    const random = new Random(1);
    for (let iteration = 0; iteration < 10; iteration++) kernel.step(at(iteration, 4, random));
    expect({ ...calls, ...state }).toEqual({ learn: 4, reject: 10, position: 0 });
    expect(kernel.statistics()).toMatchObject({ acceptance: 0, leapfrogSteps: 1, divergenceRate: 1 });
    expect(kernel.stepSize()).toBeLessThan(0.9);
  });
});
