import { type Simulated, simulateModel, type SimulateOptions } from "@thetakit/mcmc";
import type { TraitData } from "@thetakit/traits";
import { irtModel } from "./model.js";

/** Simulates a test. `families: "3pl"` gives all items one family; the default is five-point graded items. */
export function simulateIrt(options?: SimulateOptions<typeof irtModel.options>): Simulated<TraitData> {
  return simulateModel(irtModel, options);
}
