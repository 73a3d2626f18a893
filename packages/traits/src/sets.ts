import { createValues, type DrawsSource, spacedDraws } from "@thetakit/posterior";
import { type Design, loadValues } from "./design.js";

/** Sets of item parameters that stand for a posterior. `load` puts one into the design. */
export interface ParameterSets {
  count: number;
  load(set: number): void;
}

export function parameterSets(design: Design, fit: DrawsSource, most: number): ParameterSets {
  const sets = spacedDraws(fit, most, createValues(design.shapes));
  return {
    count: sets.count,
    load(set) {
      loadValues(design, sets.read(set));
    },
  };
}
