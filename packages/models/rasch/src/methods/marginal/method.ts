import { approximateSteps, type ApproximationMethod } from "@thetakit/approximate";
import { type Steps, ThetakitError } from "@thetakit/core";
import type { Random } from "@thetakit/distributions";
import type { MethodContext, MethodResult } from "@thetakit/mcmc";
import { createDraws, type Dic, type Draws, writeDraw } from "@thetakit/posterior";
import { summarizeTraits } from "@thetakit/traits";
import type { Design, RaschData } from "../../data.js";
import { curvesUnder } from "../../outputs/curves.js";
import { dicOf } from "../../outputs/dic.js";
import { parameterSets, type ParameterSets, type RaschDetails } from "../../outputs/fitted.js";
import { addCentredDraws } from "../../identify.js";
import type { RaschOptions } from "../../options.js";
import { shapesOf, startingParameters, toValues } from "../../parameters.js";
import { abilityAt, addMoments, logLikelihoodMoments, MOMENTS, toCubics } from "./abilities.js";
import type { Integrator } from "./integrator.js";
import { MarginalObjective } from "./objective.js";

/** Past this many values (160 MB), abilities are kept as summaries unless draws are asked for. */
const MOST_ABILITY_VALUES = 2e7;
/** 4 GB. */
const MOST_VALUES = 5e8;
/** Past this many people, an evaluation is costly and the posterior close to Gaussian, so fewer draws are made. */
const MANY_PEOPLE = 5000;

/** Element by element, as `Draws` keeps them. */
function* drawAbilities(
  design: Design,
  integrator: Integrator,
  sets: ParameterSets,
  random: Random,
): Steps<Float64Array> {
  const { count, groupOfPerson } = integrator.groups;
  const values = new Float64Array(design.people * sets.count);
  const cubics = new Float64Array(MOMENTS * count);
  for (let draw = 0; draw < sets.count; draw++) {
    addMoments(integrator, sets.load(draw), 1, cubics.fill(0));
    toCubics(design, cubics);
    for (let person = 0; person < design.people; person++) {
      values[person * sets.count + draw] = abilityAt(cubics, groupOfPerson[person], random.normal());
    }
    yield;
  }
  return values;
}

/** Exact over the abilities, so that it needs no draws of them and few of the items. */
function* marginalDic(objective: MarginalObjective, sets: ParameterSets): Steps<Dic> {
  let varianceWithin = 0;
  const means = new Float64Array(sets.count);
  for (let draw = 0; draw < sets.count; draw++) {
    objective.integrator.update(sets.load(draw));
    const { mean, variance } = logLikelihoodMoments(objective.integrator);
    varianceWithin += variance / sets.count;
    means[draw] = mean + objective.observedLogits();
    yield;
  }
  return dicOf(means, varianceWithin);
}

/** Approximates the posterior of the item parameters with the abilities integrated out, then brings those back. */
export function* fitApproximation(
  method: ApproximationMethod,
  design: Design,
  data: RaschData,
  options: RaschOptions,
  { random, journal, init, draws: wanted }: MethodContext,
): Steps<MethodResult<RaschDetails>> {
  const isLarge = design.people > MANY_PEOPLE;
  const count = wanted ?? (isLarge ? 1000 : 4000);
  const { maxIterations, populationSize, abilityDraws = design.people * count <= MOST_ABILITY_VALUES } = options;
  if (count * (8 * design.items + (abilityDraws ? design.people : 0)) > MOST_VALUES) {
    throw new ThetakitError(
      "limit-exceeded",
      `${count} draws would need over 4 GB. Lower "draws", or turn "abilityDraws" off.`,
    );
  }
  const parameters = startingParameters(design, data, init);
  const objective = new MarginalObjective(design, data, parameters);
  objective.integrator.update(parameters);
  const seed = random.integer(Number.MAX_SAFE_INTEGER);
  const result = yield* approximateSteps(objective, objective.pack(), {
    method,
    draws: count,
    seed,
    maxIterations,
    populationSize,
  });
  for (const { code, message } of result.warnings) journal.warn(code, message);
  const { importance, iterations, history, converged } = result;
  journal.note(
    `The draws were resampled from ${importance.proposals} points with an importance ESS of ${Math.round(importance.ess)}. ` +
      "Judge the item parameters' Monte Carlo error by that, not by the bulk ESS.",
  );

  const { ability: abilityShape, ...itemShapes } = shapesOf(design, data);
  const { ability, ...itemValues } = toValues(design, parameters);
  const draws: Draws = createDraws(itemShapes, 1, count);
  result.draws.forEach((point, draw) => {
    objective.unpack(point);
    writeDraw(draws, draw, itemValues);
  });
  addCentredDraws(draws);
  const sets = (most: number): ParameterSets => parameterSets(design, { draws }, "items", most);
  const details = { dic: yield* marginalDic(objective, sets(isLarge ? 100 : 500)), importance, iterations, history };
  if (abilityDraws) {
    const values = yield* drawAbilities(design, objective.integrator, sets(count), random);
    return {
      draws: { ...draws, parameters: { ability: { ...abilityShape, values }, ...draws.parameters } },
      converged,
      details,
    };
  }
  journal.note(`Abilities are kept as posterior means, SDs and intervals. Set "abilityDraws" to keep their draws.`);
  const summary = yield* summarizeTraits(curvesUnder(design, { data, draws }), 200);
  return { draws, estimates: { ability: { ...abilityShape, ...summary } }, converged, details };
}
