// Random walks on the plain likelihood, from the generic kernels. They check the default sampler.
import { type Chain, gibbsSweep, hitAndRun, scalarMetropolis, type StartContext, type Target } from "@thetakit/mcmc";
import type { Design, RaschData } from "../data.js";
import { ItemLayout } from "../methods/layout.js";
import { abilityLogPrior, cellLikelihood, itemLogPrior, logLikelihood, priorKernel } from "../likelihood.js";
import type { RaschOptions } from "../options.js";
import { copyValues, type Parameters, startingParameters, toValues } from "../parameters.js";
import { drawFromPriors } from "./exact-draws.js";
import { PlainLikelihood } from "./plain-likelihood.js";
import { stretchByItem } from "./stretch-likelihood.js";
import { StretchMove } from "./stretch.js";

/** The terms of the log density that involve one coordinate of the item vector followed by the abilities. */
function conditionalDensity(design: Design, data: RaschData, parameters: Parameters): Target["logDensity"] {
  const { items, people, freeThresholds } = design;
  const layout = new ItemLayout(design);
  const cell = cellLikelihood(design, data);
  return (position, heat, place) => {
    layout.unpack(position, parameters);
    let total = 0;
    if (place >= layout.size) {
      for (let item = 0; item < items; item++) total += cell(parameters, place - layout.size, item);
      const score = (position[place] - design.abilityPrior.mean) / parameters.abilitySd[0];
      return heat * total - (score * score) / 2;
    }
    if (place >= items && place < items + freeThresholds) total = logLikelihood(design, cell, parameters);
    else {
      const item = place < items ? place : place - layout.size + items;
      for (let person = 0; person < people; person++) total += cell(parameters, person, item);
    }
    return heat * total + priorKernel(layout.prior(place), position[place]);
  };
}

/** One for each coordinate of the item vector followed by the abilities. */
function firstProposalSds(design: Design, itemSize: number, { proposalSds = {} }: RaschOptions): Float64Array {
  const { ability = 0.5, difficulty = 0.5, easiness = 0.5, threshold = 0.5, discrimination = 0.5 } = proposalSds;
  return new Float64Array(itemSize + design.people)
    .fill(design.isRating ? difficulty : easiness)
    .fill(threshold, design.items)
    .fill(discrimination, design.items + design.freeThresholds)
    .fill(ability, itemSize);
}

export function startClassicalChain(
  walk: "metropolis" | "hit-and-run",
  design: Design,
  data: RaschData,
  options: RaschOptions,
  { random, init }: StartContext,
): Chain {
  const layout = new ItemLayout(design);
  const start = startingParameters(design, data, init, random);
  const position = new Float64Array(layout.size + design.people);
  position.set(start.ability, layout.size);
  const parameters = { ...start, ability: position.subarray(layout.size) };
  const values = toValues(design, parameters);
  const cell = cellLikelihood(design, data);
  const jointDensity: Target["logDensity"] = (_position, heat) => {
    layout.unpack(position, parameters);
    return (
      heat * logLikelihood(design, cell, parameters) +
      itemLogPrior(design, parameters) +
      abilityLogPrior(design, parameters)
    );
  };
  const sds = firstProposalSds(design, layout.size, options);
  const scale = walk === "metropolis" ? sds : sds.reduce((least, sd) => Math.min(least, sd));
  const proposal = { scale, targetRate: options.targetRate, adapt: options.adapt };
  const kernel = gibbsSweep({
    pack() {
      layout.pack(parameters, position);
    },
    walk:
      walk === "metropolis"
        ? scalarMetropolis({ position, logDensity: conditionalDensity(design, data, parameters) }, proposal)
        : hitAndRun({ position, logDensity: jointDensity }, { ...proposal, repeats: position.length }),
    unpack() {
      layout.unpack(position, parameters);
    },
    ...(design.hasSlopes && {
      stretch: new StretchMove(
        design,
        parameters,
        stretchByItem(design, parameters, new PlainLikelihood(design, data, parameters)),
      ),
    }),
    exact(step) {
      drawFromPriors(design, parameters, step.random);
    },
  });
  return {
    state: parameters,
    kernel,
    logLikelihood: () => logLikelihood(design, cell, parameters),
    record(target) {
      copyValues(values, target);
    },
  };
}
