// Plausible values (Mislevy 1991): draws from each person's posterior, each set under another draw of the model.
import { compressResponses, type GivenOptions, option, parseOptions, type Table } from "@thetakit/core";
import { Random } from "@thetakit/distributions";
import { drawAbilities } from "../abilities.js";
import type { FittedCurves } from "../fitted-curves.js";
import { Integrator } from "../marginal/integrator.js";
import { refuseImpossible } from "../scores.js";
import { poseAnswers } from "../sets.js";
import { fineGrid } from "./averages.js";

export const plausibleOptionSchema = {
  count: option.integer("How many values each person gets.", { min: 1, max: 1000, default: 10 }),
  seed: option.integer("Decides the values. Default: the fit's."),
};
export type PlausibleOptions = GivenOptions<typeof plausibleOptionSchema>;

/** One row per person: `label`, and then `pv1`, `pv2` and so on or, with scales, `SCALE.pv1`. */
export function drawPlausibleValues(curves: FittedCurves, options?: PlausibleOptions): Table {
  const { count, seed = 0 } = parseOptions(plausibleOptionSchema, options);
  const observed = compressResponses(curves.responses);
  const { integrand, sets, data } = poseAnswers(curves, observed, count);
  const integrator = new Integrator(integrand, data);
  const [{ people }, { dimensions }, random] = [observed, integrator, new Random(seed)];
  let grid = fineGrid(integrator);
  const drawn = Array.from({ length: count }, (_, value) => {
    const abilities = new Float64Array(people.length * dimensions);
    if (sets.count > 1) {
      sets.load(value % sets.count);
      grid = fineGrid(integrator);
    }
    drawAbilities(integrator, grid, random, abilities);
    refuseImpossible(people.filter((_label, person) => Number.isNaN(abilities[person * dimensions])));
    return abilities;
  });
  const prefixes = data.population?.scales?.labels.map((scale) => `${scale}.`) ?? [""];
  const columns = prefixes.flatMap((prefix, trait) =>
    drawn.map((abilities, value) => ({
      name: `${prefix}pv${value + 1}`,
      values: abilities.filter((_, at) => at % dimensions === trait),
    })),
  );
  return { columns: [{ name: "label", values: [...people] }, ...columns] };
}
