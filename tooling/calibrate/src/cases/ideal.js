import { idealModel as model } from "@thetakit/ideal";

const mild = { discriminationPrecision: 0.7, difficultyPrecision: 1 };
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
  { name: "ideal", model, options: mild, geweke: { pilot: 200 } },
  { name: "ideal, 24 by 40", model, options: mild, size: { people: 24, items: 40 }, warmup: 200, thin: 6 },
  { name: "ideal, two dimensions", model, options: { ...mild, dims: 2 }, thin: 15, geweke: {} },
  { name: "ideal, anchors", model, options: { ...mild, positionPrecision: 1, anchors }, thin: 20, geweke: {} },
  { name: "ideal, item anchor", model, options: { ...mild, itemAnchors: [[0, 1]] }, thin: 20, geweke: {} },
  { name: "ideal, tempered", model, options: mild, tempering: 2, geweke: { ladder: [1, 0.4] } },
  { name: "ideal, gibbs", model, sampler: "gibbs", options: mild, thin: 20, geweke: {} },
  { name: "ideal, gibbs with mda", model, sampler: "gibbs", options: { ...mild, mda: true }, thin: 20, geweke: {} },
  {
    name: "ideal, planted wrong prior",
    model: { ...model, samplers: { adaptive: { ...model.samplers.adaptive, start: startWithWrongPrior } } },
    options: { ...mild, normalize: "none" },
    planted: true,
  },
];
