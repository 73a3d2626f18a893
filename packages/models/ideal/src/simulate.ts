import { createResponses } from "@thetakit/core";
import type { Simulation } from "@thetakit/mcmc";
import { copyPoint, type IdealData, SIDES, sizeOf, toValues, writeFixed } from "./data.js";
import { predictor } from "./likelihood.js";
import type { Settings } from "./options.js";
import { assemble } from "./prepare.js";
import { poseProblem } from "./priors.js";

export const simulation: Simulation<IdealData, Settings> = {
  template({ people, items }, options) {
    const problem = poseProblem(
      createResponses(Array.from({ length: people }, () => new Float64Array(items))),
      options,
    );
    return assemble(problem, copyPoint(problem.priorMean), options, []);
  },

  parameters(data, _options, random) {
    const point = copyPoint(data.priorMean);
    for (const side of SIDES) {
      data.priorPrecision[side].forEach((precision, entry) => {
        if (entry % (data.dims + 1) < sizeOf(side, data.dims))
          point[side][entry] += random.normal() / Math.sqrt(precision);
      });
    }
    writeFixed(data, point);
    return toValues(point, data.dims);
  },

  data(data, _options, values, random) {
    const items = data.responses.items.length;
    const votes = data.responses.values.map((old, cell) => {
      if (Number.isNaN(old)) return NaN;
      return Number(predictor(values, data.dims, Math.floor(cell / items), cell % items) > random.normal());
    });
    return { ...data, responses: { ...data.responses, values: votes } };
  },
};
