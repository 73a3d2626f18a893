import { constantResponses, redrawResponses } from "@thetakit/core";
import { Random } from "@thetakit/distributions";
import type { Simulation } from "@thetakit/mcmc";
import {
  copyPoint,
  FIXED_PRECISION,
  type IdealData,
  type Point,
  type Problem,
  SIDES,
  sizeOf,
  toValues,
} from "./data.js";
import { predictor } from "./likelihood.js";
import type { Settings } from "./options.js";
import { assemble } from "./prepare.js";
import { poseProblem } from "./prior.js";

function drawPoint({ priorMean, priorPrecision, dims }: Problem, random: Random, largestSd = Infinity): Point {
  const point = copyPoint(priorMean);
  for (const side of SIDES) {
    priorPrecision[side].forEach((precision, entry) => {
      if (entry % (dims + 1) >= sizeOf(side, dims) || precision >= FIXED_PRECISION) return;
      point[side][entry] += Math.min(1 / Math.sqrt(precision), largestSd) * random.normal();
    });
  }
  return point;
}

export const simulation: Simulation<IdealData, Settings> = {
  template(size, options) {
    const problem = poseProblem(constantResponses(size), options);
    // Without votes to go by, any fixed guide is as good as another.
    return assemble(problem, drawPoint(problem, new Random(0), 1), options, []);
  },

  parameters: (data, _options, random) => toValues(drawPoint(data, random), data.dims),

  data(data, _options, values, random) {
    const vote = (person: number, item: number): number =>
      Number(predictor(values, data.dims, person, item) > random.normal());
    return { ...data, responses: redrawResponses(data.responses, vote) };
  },
};
