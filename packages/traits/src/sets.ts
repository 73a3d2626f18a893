// Sets of parameters that stand for a posterior, and how an integrator follows them.
import { rangesOf, type SparseResponses } from "@thetakit/core";
import { createValues, type DrawsSource, getParameter, type SpacedDraws, spacedDraws } from "@thetakit/posterior";
import type { CodedAnswers } from "./data.js";
import { createDesign, type Design, loadValues, type Problem } from "./design.js";
import { type ItemCurves, populationsOf } from "./fitted-curves.js";
import type { Integrand } from "./marginal/integrator.js";
import { placeOfItem, splitItems } from "./population/items.js";
import { populationOfNew } from "./population/read.js";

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

/** At most `most` evenly spaced draws of the items' parameters, and of the people's if asked. */
export function drawsOf(curves: ItemCurves, most: number, withPeople = false): SpacedDraws {
  const { source, itemParameters, personParameters } = curves;
  const names = [...(withPeople ? personParameters.map(({ name }) => name) : []), ...itemParameters];
  const { draws = { chains: 0, length: 0, parameters: {} }, estimates = {} } =
    "parameters" in source ? { draws: source } : source;
  const shapes = names.map(
    (name) => [name, Object.hasOwn(estimates, name) ? estimates[name] : getParameter(draws, name)] as const,
  );
  return spacedDraws(source, most, createValues(Object.fromEntries(shapes)));
}

/** For people with one trait: the items and the population under one draw at a time, starting with the first. */
function integrandOf(curves: ItemCurves, most: number): { integrand: Integrand; sets: ParameterSets } {
  const draws = drawsOf(curves, most);
  const first = draws.read(0);
  // The number of the draw is all that tells a table to fill itself again.
  const loaded = { values: new Float64Array(1) };
  const items = curves.responses.items.map((label, item) => ({ ...curves.item(first, item), label, slots: [loaded] }));
  const integrand = { items, abilityMean: 0, abilitySd: { values: new Float64Array(1) } };
  function load(set: number): void {
    const values = draws.read(set);
    const [{ mean, sd }] = populationsOf(curves, values);
    integrand.abilityMean = mean;
    integrand.abilitySd.values[0] = sd;
    loaded.values[0] = set;
    items.forEach((own, item) => {
      ({ family: own.family, parameters: own.parameters } = curves.item(values, item));
    });
  }
  load(0);
  return { integrand, sets: { count: draws.count, load } };
}

/** Answers with their items' codes. A new count may exceed the highest in the fit. */
function codeAnswers({ lowestCodes, categories }: ItemCurves, observed: SparseResponses): CodedAnswers {
  const { highest } = rangesOf(observed);
  const widened = categories.map((own, item) => Math.max(own, highest[item] + 1 - lowestCodes[item]));
  return { observed, lowestCodes, categories: widened };
}

/** All that it takes to integrate people's traits out under one draw at a time. */
export interface PosedAnswers {
  integrand: Integrand;
  sets: ParameterSets;
  data: CodedAnswers;
  /** Which of the integrand's items a person meets, and the trait that it measures. */
  placeOf(person: number, item: number): number;
  traitOf(place: number): number;
}

function poseInPopulation(curves: ItemCurves, problem: Problem, answers: CodedAnswers, most: number): PosedAnswers {
  const { observed, population: fitted } = problem.data;
  const population = answers.observed === observed ? fitted : populationOfNew(fitted ?? {}, answers.observed);
  const design = createDesign(problem);
  const sets = parameterSets(design, curves.source, most);
  const data = { ...problem.data, ...answers, population };
  sets.load(0);
  return {
    integrand: design,
    sets,
    data: splitItems(data),
    placeOf: placeOfItem(data),
    traitOf: (place) => design.items[place].trait,
  };
}

/** `observed` are the fit's own answers, or new people's as `read` gives them. The first set is loaded. */
export function poseAnswers(curves: ItemCurves, observed: SparseResponses, most: number): PosedAnswers {
  const data = codeAnswers(curves, observed);
  if (curves.problem) return poseInPopulation(curves, curves.problem, data, most);
  return { ...integrandOf(curves, most), data, placeOf: (_person, item) => item, traitOf: () => 0 };
}
