// The partial credit model (Masters 1982), from thetakit's public packages alone.
import { createResponses, describeCell, option, ThetakitError, toResponses } from "@thetakit/core";
import { drawCategoricalFromLogs, logSumExp } from "@thetakit/distributions";
import { defineModel, gibbsSweep, scalarMetropolis } from "@thetakit/mcmc";
import { labelledShape } from "@thetakit/posterior";

/** Fills `weights` with each category's unnormalised log probability. */
function categoryWeights(ability, step, item, weights) {
  const steps = weights.length - 1;
  weights[0] = 0;
  for (let level = 0; level < steps; level++)
    weights[level + 1] = weights[level] + ability - step[item * steps + level];
  return weights;
}

/** Makes the log-likelihood of one cell, which is 0 where the cell is missing. */
function cellLogLikelihood({ responses: { items, values }, steps }) {
  const weights = new Float64Array(steps + 1);
  return ({ ability, step }, person, item) => {
    const response = values[person * items.length + item];
    if (Number.isNaN(response)) return 0;
    return categoryWeights(ability[person], step, item, weights)[response] - logSumExp(weights);
  };
}

function prepare(input, _options, journal) {
  const responses = toResponses(input);
  const bad = responses.values.findIndex((value) => value < 0 || value > 20 || value % 1 > 0);
  if (bad >= 0) {
    throw new ThetakitError(
      "invalid-data",
      `Found ${responses.values[bad]} in ${describeCell(responses, bad)}. Give whole numbers from 0 to 20.`,
    );
  }
  const lowest = responses.values.includes(0) ? 0 : 1;
  journal.note(`Categories were taken to count from ${lowest}.`);
  responses.values = responses.values.map((value) => value - lowest);
  return { responses, steps: responses.values.reduce((most, value) => (value > most ? value : most), 1) };
}

function drawFromPrior({ responses, steps }, { stepSd }, random) {
  return {
    ability: Float64Array.from(responses.people, () => random.normal()),
    step: Float64Array.from({ length: responses.items.length * steps }, () => stepSd * random.normal()),
  };
}

function start(data, options, { random, init }) {
  const state = { ...drawFromPrior(data, options, random), ...structuredClone(init) };
  const { ability, step } = state;
  const { people, items } = data.responses;
  const cell = cellLogLikelihood(data);
  const ofPerson = (person) => items.reduce((sum, _, item) => sum + cell(state, person, item), 0);
  const ofItem = (item) => people.reduce((sum, _, person) => sum + cell(state, person, item), 0);
  const stepPrecision = 1 / (options.stepSd * options.stepSd);
  const kernel = gibbsSweep({
    abilities: scalarMetropolis({
      position: ability,
      logDensity: (_, heat, person) => heat * ofPerson(person) - 0.5 * ability[person] * ability[person],
    }),
    steps: scalarMetropolis({
      position: step,
      logDensity: (_, heat, place) =>
        heat * ofItem(Math.floor(place / data.steps)) - 0.5 * stepPrecision * step[place] * step[place],
    }),
    // Adding one number to everything changes no probability, so the priors alone decide it, exactly.
    shift({ random }) {
      const total = (values) => values.reduce((sum, value) => sum + value, 0);
      const precision = ability.length + stepPrecision * step.length;
      const shift = random.normal() / Math.sqrt(precision) - (total(ability) + stepPrecision * total(step)) / precision;
      for (const values of [ability, step]) for (let place = 0; place < values.length; place++) values[place] += shift;
    },
  });
  return {
    state,
    kernel,
    logLikelihood: () => people.reduce((sum, _, person) => sum + ofPerson(person), 0),
    record(values) {
      values.ability.set(ability);
      values.step.set(step);
    },
  };
}

export default defineModel({
  name: "partial-credit",
  description: "Ordered responses, with each item's own steps",
  options: { stepSd: option.number("The prior SD of the steps.", { above: 0, default: 2 }) },
  worker: { module: import.meta.url },
  prepare,
  parameters: ({ responses, steps }) => ({
    ability: labelledShape(responses.people, "person"),
    step: labelledShape(responses.items, "item", steps),
  }),
  samplers: { metropolis: { description: "Metropolis within Gibbs", defaults: () => ({ untilEss: 400 }), start } },
  pointwise(data) {
    const cell = cellLogLikelihood(data);
    return (values, person, row) => row.forEach((_, item) => (row[item] = cell(values, person, item)));
  },
  simulation: {
    template: ({ people, items, categories = 3 }) => ({
      responses: createResponses(Array(people).fill(Array(items).fill(0))),
      steps: categories - 1,
    }),
    parameters: drawFromPrior,
    data({ responses, steps }, _options, { ability, step }, random) {
      const [width, weights] = [responses.items.length, new Float64Array(steps + 1)];
      const draw = (cell) =>
        drawCategoricalFromLogs(
          random,
          categoryWeights(ability[Math.floor(cell / width)], step, cell % width, weights),
        );
      return {
        responses: {
          ...responses,
          values: responses.values.map((old, cell) => (Number.isNaN(old) ? NaN : draw(cell))),
        },
        steps,
      };
    },
  },
});
