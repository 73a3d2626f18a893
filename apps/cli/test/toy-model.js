// A plug-in that is quick to fit: each response is its person's level plus standard normal noise.
import { createResponses, findLabel, option, toResponses, toTable } from "@thetakit/core";
import { defineModel } from "@thetakit/mcmc";
import { labelledShape, scalarShape, summarize } from "@thetakit/posterior";

const rowOf = ({ items, values }, person) => values.subarray(person * items.length, (person + 1) * items.length);
const cellDensity = (value, level) => -0.5 * (value - level) * (value - level) - 0.5 * Math.log(2 * Math.PI);

function totals(responses) {
  const rows = responses.people.map((_, person) => rowOf(responses, person).filter((value) => !Number.isNaN(value)));
  return { rows, sums: rows.map((row) => row.reduce((sum, value) => sum + value, 0)) };
}

const sleeper = new Int32Array(new SharedArrayBuffer(4));
/** Milliseconds per step, for tests that need a run to last without using the processor. */
const PAUSE = Number(process.env.TOY_PAUSE ?? 0);

function start({ responses }, { priorSd }, { random }) {
  const { rows, sums } = totals(responses);
  const level = Float64Array.from(rows, () => random.normal());
  return {
    state: level,
    kernel: {
      step({ random, heat }) {
        if (PAUSE > 0) Atomics.wait(sleeper, 0, 0, PAUSE);
        rows.forEach((row, person) => {
          const precision = 1 / (priorSd * priorSd) + heat * row.length;
          level[person] = (heat * sums[person]) / precision + random.normal() / Math.sqrt(precision);
        });
      },
    },
    logLikelihood: () =>
      rows.reduce((sum, row, person) => row.reduce((rest, value) => rest + cellDensity(value, level[person]), sum), 0),
    record(values) {
      values.level.set(level);
      values.first[0] = level[0];
    },
  };
}

export default defineModel({
  name: "toy",
  description: "Levels with normal noise",
  options: {
    priorSd: option.number("The prior SD of levels.", { above: 0, default: 1 }),
    positive: option.reference("Checked, but not used."),
    loud: option.boolean("A switch that is on by default.", { default: true }),
    columns: option.numberOrNumbers("Has the name of a reading flag."),
    extra: option.custom("Any JSON.", { expects: "an object", accepts: (value) => typeof value === "object" }),
    periods: option.custom("A table.", { expects: "a table", accepts: (value) => "columns" in value, flag: "table" }),
  },
  prepare(input, { positive }) {
    const responses = toResponses(input);
    if (positive !== undefined) findLabel(responses.people, positive, "positive");
    return { responses };
  },
  parameters: ({ responses }) => ({ level: labelledShape(responses.people, "person"), first: scalarShape() }),
  samplers: { gibbs: { description: "Exact draws", defaults: () => ({ warmup: 20, draws: 500 }), start } },
  methods: {
    map: {
      description: "The mode",
      fit({ responses }, { priorSd }) {
        const { rows, sums } = totals(responses);
        const variance = Float64Array.from(rows, (row) => 1 / (1 / (priorSd * priorSd) + row.length));
        const estimate = variance.map((value, person) => value * sums[person]);
        const level = {
          ...labelledShape(responses.people, "person"),
          estimate,
          standardError: variance.map(Math.sqrt),
        };
        return { converged: true, estimates: { level } };
      },
    },
  },
  pointwise:
    ({ responses }) =>
    ({ level }, person, row) =>
      row.set(rowOf(responses, person).map((value) => cellDensity(value, level[person]))),
  simulation: {
    template: ({ people, items }) => ({
      responses: createResponses(Array.from({ length: people }, () => new Float64Array(items))),
    }),
    parameters({ responses }, { priorSd }, random) {
      const level = Float64Array.from(responses.people, () => priorSd * random.normal());
      return { level, first: level.slice(0, 1) };
    },
    data({ responses }, _options, { level }, random) {
      const values = responses.values.map(
        (_, cell) => level[Math.floor(cell / responses.items.length)] + random.normal(),
      );
      return { responses: { ...responses, values } };
    },
  },
  outputs: {
    predict: {
      description: "Expected responses",
      options: { timesBy: option.number("A factor.", { default: 1 }) },
      table: (fit, { options }) =>
        toTable(
          summarize(fit, "level").map(({ label, estimate }) => ({ label, expected: estimate * options.timesBy })),
        ),
    },
    score: {
      description: "Levels of new people",
      newData: "required",
      table(_fit, { newData, journal }) {
        journal.note(`Scored ${newData.people.length} people.`);
        return toTable(totals(newData).sums.map((sum, person) => ({ label: newData.people[person], sum })));
      },
    },
  },
  formats: {
    plain: { description: "The labels", files: (fit) => ({ "labels.txt": fit.data.responses.people.join("\n") }) },
  },
  figures: (fit) => [
    {
      kind: "intervals",
      name: "levels",
      title: "Levels",
      xLabel: "Level",
      yLabel: "Person",
      rows: summarize(fit, "level").map(({ label, estimate, lower, upper }) => ({ label, estimate, lower, upper })),
    },
  ],
});
