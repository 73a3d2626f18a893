import {
  chooseDraws,
  createValues,
  type Fit,
  getParameter,
  pointEstimates,
  readDraw,
  type Values,
} from "@thetakit/posterior";
import { type Design, loadValues } from "./design.js";

type Source = Pick<Fit, "data" | "draws" | "estimates">;

/** Sets of item parameters that stand for a posterior. `load` puts one into the design. */
export interface ParameterSets {
  count: number;
  load(set: number): void;
}

/** The item parameters in up to `most` evenly spaced draws of a fit, or its estimates. */
export function chosenValues({ shapes }: Design, fit: Source, most: number): Values[] {
  const { draws } = fit;
  const names = Object.keys(shapes);
  if (!draws) return [Object.fromEntries(names.map((name) => [name, pointEstimates(fit, name)]))];
  const own = { ...draws, parameters: Object.fromEntries(names.map((name) => [name, getParameter(draws, name)])) };
  return Array.from(chooseDraws(draws, most), (draw) => readDraw(own, draw, createValues(shapes)));
}

export function parameterSets(design: Design, fit: Source, most: number): ParameterSets {
  const chosen = chosenValues(design, fit, most);
  return {
    count: chosen.length,
    load(set) {
      loadValues(design, chosen[set]);
    },
  };
}
