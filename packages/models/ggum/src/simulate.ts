import { constantResponses, redrawResponses } from "@thetakit/core";
import { drawCategoricalFromLogs, type Random } from "@thetakit/distributions";
import type { Simulation } from "@thetakit/mcmc";
import type { Values } from "@thetakit/posterior";
import { type GgumData, itemsOf, layoutOf, splitVector } from "./data.js";
import { logProbabilities } from "./likelihood.js";
import { checkPriors, hasOwnPriors, MOST_CATEGORIES, refuseOption, type Settings } from "./options.js";
import { checkSharedScale, declaredCategories } from "./prepare.js";
import { drawFromPrior } from "./prior.js";

/** Like a real attitude scale: items in order between -2 and 2, with thresholds that rise by about 0.25 to near -0.7. */
function drawTypical(data: GgumData, random: Random): Values {
  const layout = layoutOf(data);
  const vector = new Float64Array(layout.size);
  const values = splitVector(layout, vector);
  values.position.set(values.position.map(() => random.normal()));
  values.location.set(values.location.map(() => Math.max(-2, Math.min(2, random.normal()))).sort());
  data.categories.forEach((count, item) => {
    if (!data.shared) values.discrimination[item] = 0.5 + 1.5 * random.uniform();
    let threshold = -0.4 - 0.6 * random.uniform();
    for (let step = count - 2; step >= 0; step--) {
      vector[layout.threshold[item] + step] = threshold;
      threshold -= 0.25 + 0.04 * random.normal();
    }
  });
  return Object.fromEntries(Object.entries(values).map(([name, part]) => [name, part.slice()]));
}

function drawResponses(data: GgumData, values: Values, random: Random): GgumData {
  const items = itemsOf(data, values);
  const flat = items.findIndex(({ discrimination }) => discrimination <= 0);
  if (flat >= 0)
    refuseOption(
      "parameters",
      `has ${items[flat].discrimination} as value ${flat + 1} of "discrimination". Give a number above 0.`,
    );
  const logs = new Float64Array(MOST_CATEGORIES);
  const responses = redrawResponses(data.responses, (person, item) => {
    logProbabilities(items[item], values.position[person], logs);
    return data.lowestCode + drawCategoricalFromLogs(random, logs, data.categories[item]);
  });
  return { ...data, responses };
}

export function simulationOf(shared: boolean): Simulation<GgumData, Settings> {
  return {
    template({ people, items, categories }, options) {
      checkPriors(options);
      const { lowestCode = 0 } = options;
      const data = {
        responses: constantResponses({ people, items }, lowestCode),
        categories: declaredCategories(options.categories ?? categories ?? 4, items),
        lowestCode,
        shared,
      };
      checkSharedScale(data);
      return data;
    },
    parameters: drawFromPrior,
    typicalParameters: (data, options, random) =>
      hasOwnPriors(options) ? drawFromPrior(data, options, random) : drawTypical(data, random),
    data: (data, _options, values, random) => drawResponses(data, values, random),
  };
}
