import { idealModel as model } from "@thetakit/ideal";
import { sd } from "../plant.js";

const silent = { note() {}, warn() {}, drop() {} };

/** Prepares each simulated data set as a fit does, so that chains start from, and are turned to, its own guide. */
function preparedData(template, options, values, random) {
  const { responses } = model.simulation.data(template, options, values, random);
  return model.prepare(responses, { ...options, keepUnanimous: true }, silent, "mcmc");
}

const prepared = { ...model, simulation: { ...model.simulation, data: preparedData } };
const geweke = { replications: 100, cycles: 4, steps: 8 };

const mild = { discriminationSd: 1.2, difficultySd: 1 };
const anchors = [
  [0, -1],
  [1, 1],
];

/** Samples as if the positions' prior were half as strong as the one that made the data. */
function startWithWrongPrior(data, options, context) {
  const priorPrecision = { ...data.priorPrecision, people: data.priorPrecision.people.map((entry) => entry / 2) };
  return model.samplers.adaptive.start({ ...data, priorPrecision }, options, context);
}

export default [
  { name: "ideal", model, options: mild, geweke: { ...geweke, pilot: 200 } },
  { name: "ideal, 20 by 30", model: prepared, options: mild, size: { people: 20, items: 30 }, thin: 5 },
  { name: "ideal, two dimensions", model, options: { ...mild, dims: 2 }, thin: 10, geweke },
  { name: "ideal, anchors", model, options: { ...mild, positionSd: 1, anchors }, thin: 12, geweke },
  { name: "ideal, item anchor", model, options: { ...mild, itemAnchors: [[0, 1]] }, thin: 12, geweke },
  { name: "ideal, tempered", model, options: mild, tempering: 2, geweke: { replications: 100, ladder: [1, 0.4] } },
  { name: "ideal, gibbs", model, sampler: "gibbs", options: mild, thin: 12, geweke },
  { name: "ideal, gibbs with mda", model, sampler: "gibbs", options: { ...mild, mda: true }, thin: 12, geweke },
  {
    name: "ideal, planted wrong prior",
    model: { ...model, samplers: { adaptive: { ...model.samplers.adaptive, start: startWithWrongPrior } } },
    options: { ...mild, normalize: "none" },
    planted: true,
  },
  {
    name: "ideal, weak data",
    model,
    options: { ...mild, positionSd: 1, normalize: "none" },
    thin: 4,
    replications: 1000,
    priors: ["positionSd", "discriminationSd", "difficultySd"].map(sd),
  },
  {
    name: "ideal, 210 by 25",
    model: prepared,
    options: mild,
    size: { people: 210, items: 25 },
    warmup: 300,
    thin: 7,
    replications: 100,
  },
];
