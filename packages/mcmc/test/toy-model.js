// Normal responses around a person's level plus an item's, both standard normal: a posterior known in closed form.
import { createResponses, option, toResponses } from "@thetakit/core";
import { blockMetropolis, defineModel, gibbsSweep, hamiltonian, hitAndRun, scalarMetropolis } from "@thetakit/mcmc";
import { labelledShape } from "@thetakit/posterior";

function samplerOf(makeKernel) {
  return {
    description: "A generic kernel",
    start({ responses }, { flaw }, { random, init }) {
      const people = responses.people.length;
      const items = responses.items.length;
      const position = Float64Array.from({ length: people + items }, () => random.normal());
      position.set(init.level ?? []);
      position.set(init.easiness ?? [], people);
      const scratch = new Float64Array(position.length);
      const hidden = { steps: 0 };

      function evaluate(point, gradient, heat, priorWeight = flaw === "prior" ? 0.7 : 1) {
        let total = 0;
        for (let place = 0; place < point.length; place++) {
          gradient[place] = -priorWeight * point[place];
          total += 0.5 * gradient[place] * point[place];
        }
        for (let cell = 0; cell < people * items; cell++) {
          const person = Math.floor(cell / items);
          const residual = responses.values[cell] - point[person] - point[people + (cell % items)];
          if (Number.isNaN(residual)) continue;
          total -= 0.5 * heat * residual * residual;
          gradient[person] += heat * residual;
          gradient[people + (cell % items)] += heat * residual;
        }
        return total;
      }
      const misheat = (heat) => ({ data: 1e-9, heat: 1 })[flaw] ?? heat;
      const kernel = makeKernel({
        position,
        logDensity: (point, heat) => evaluate(point, scratch, flaw ? misheat(heat) : heat),
        gradient: evaluate,
      });
      const forgetful = gibbsSweep({ kernel, drift: () => (position[0] += 1e-9 * hidden.steps++) });
      return {
        state: position,
        kernel: { state: forgetful, stuck: { step() {} } }[flaw] ?? kernel,
        logLikelihood: () => evaluate(position, scratch, 1, 0),
        record(values) {
          if (flaw === "crash") throw new RangeError("the toy broke");
          values.level.set(position.subarray(0, people));
          values.easiness.set(position.subarray(people));
        },
      };
    },
  };
}

const normals = (labels, random) => Float64Array.from(labels, () => random.normal());

export const toyModel = defineModel({
  name: "toy",
  description: "Additive normal responses",
  options: { flaw: option.choice("A planted error.", ["prior", "data", "heat", "state", "stuck", "crash"]) },
  worker: { module: import.meta.url },
  prepare: (input) => ({ responses: toResponses(input) }),
  parameters: ({ responses }) => ({
    level: labelledShape(responses.people, "person"),
    easiness: labelledShape(responses.items, "item"),
  }),
  samplers: {
    metropolis: samplerOf((target) => scalarMetropolis(target)),
    block: samplerOf((target) => blockMetropolis(target, { scale: 0.4 })),
    "hit-and-run": samplerOf((target) => hitAndRun(target, { repeats: 10 })),
    nuts: samplerOf((target) => hamiltonian(target, { stepSize: 0.5 })),
    hamiltonian: samplerOf((target) => hamiltonian(target, { stepSize: 0.5, steps: 4 })),
    sweep: samplerOf((target) =>
      gibbsSweep({
        first: blockMetropolis(target, { blocks: [[0, 1]] }),
        rest: scalarMetropolis(target, { coordinates: [...target.position.keys()].slice(2) }),
      }),
    ),
  },
  simulation: {
    template: ({ people, items }) => ({ responses: createResponses(Array(people).fill(Array(items).fill(0))) }),
    parameters: ({ responses }, _, random) => ({
      level: normals(responses.people, random),
      easiness: normals(responses.items, random),
    }),
    data: ({ responses }, _, { level, easiness }, random) => ({
      responses: {
        ...responses,
        values: responses.values.map(
          (old, cell) =>
            0 * old + level[Math.floor(cell / easiness.length)] + easiness[cell % easiness.length] + random.normal(),
        ),
      },
    }),
  },
});

export const toyData = [
  [0.5, null],
  [1.5, -0.5],
  [-1, 0.2],
];
