// Ways to draw the truth from a prior whose SD is a multiple of the sampler's. Each gives the changes to a case.

const FACTORS = { wider: 1.2, narrower: 1 / 1.2 };

const valueOf = ({ model, options }, name) => options?.[name] ?? model.options[name].default;

const byOption = (name, change) => ({
  name,
  plant: (design, factor) => ({ truthOptions: { [name]: change(valueOf(design, name), factor) } }),
});

export const sd = (name) => byOption(name, (value, factor) => value * factor);

/** For a variance, or the scale of an inverse gamma prior on one. */
export const variance = (name) => byOption(name, (value, factor) => value * factor ** 2);

/** The variance of a beta or Dirichlet of fixed mean is inversely proportional to one more than the sum of its shapes. */
function stretchShapes(shapes, factor) {
  const total = shapes.reduce((sum, shape) => sum + shape);
  return shapes.map((shape) => (shape / total) * ((total + 1) / factor ** 2 - 1));
}

/** For one option that holds two shapes and then two limits. */
export const boundedBeta = (name) =>
  byOption(name, (prior, factor) => [...stretchShapes(prior.slice(0, 2), factor), ...prior.slice(2)]);

export const dirichlet = (name, size) =>
  byOption(name, (shape, factor) => stretchShapes(new Array(size).fill(shape), factor)[0]);

export const beta = (...names) => ({
  name: names.join(" and "),
  plant(design, factor) {
    const shapes = names.map((name) => valueOf(design, name));
    return { truthOptions: Object.fromEntries(stretchShapes(shapes, factor).map((shape, at) => [names[at], shape])) };
  },
});

/** For a parameter whose standard normal prior has no option. */
export const standard = (parameter) => ({
  name: `SD of ${parameter}`,
  plant({ model }, factor) {
    function parameters(...given) {
      const values = model.simulation.parameters(...given);
      return { ...values, [parameter]: values[parameter].map((value) => value * factor) };
    }
    return { model: { ...model, simulation: { ...model.simulation, parameters } } };
  },
});

/** Two broken copies of a case for each of its `priors`. All else is the same, so the case itself is their control. */
export function plantedCases({ priors = [], ...design }) {
  return priors.flatMap(({ name: prior, plant }) =>
    Object.entries(FACTORS).map(([direction, factor]) => ({
      ...design,
      ...plant(design, factor),
      name: `${design.name}: ${prior} ${direction}`,
      planted: { control: design.name, prior, direction },
      geweke: undefined,
    })),
  );
}
