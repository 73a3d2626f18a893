import { ggumModel, gumModel } from "@thetakit/ggum";
import { boundedBeta, sd } from "../plant.js";

const size = { people: 5, items: 2, categories: 3 };

/** The sign is set only once all chains are in, so positions and locations are ranked in forms that ignore it. */
const quantities = ({ position, location, threshold, discrimination }) => ({
  distance: position.map(Math.abs),
  location: location.map(Math.abs),
  side: [position[0] * location[0], location[0] * location[1]],
  threshold,
  ...(discrimination && { discrimination }),
});

const short = { size, quantities, warmup: 150, draws: 9, thin: 25 };
// Without jumps, the classical sampler needs items near enough to cross the scale in small steps.
const near = { locationPrior: [2, 2, -2, 2], thresholdPrior: [2, 2, -2, 1], discriminationPrior: [2, 2, 0.5, 2] };
const { discriminationPrior, ...nearShared } = near;
const classical = { ...short, sampler: "metropolis", thin: 15 };

const weak = { ...short, size: { people: 4, items: 4, categories: 3 }, warmup: 100, thin: 10, replications: 1000 };
const priors = [sd("positionSd"), boundedBeta("locationPrior"), boundedBeta("thresholdPrior")];
// Above 5,000 cells the items get one round of moves in a sweep.
const middling = {
  ...short,
  size: { people: 260, items: 20, categories: 3 },
  warmup: 500,
  thin: 20,
  replications: 100,
};

export default [
  { name: "ggum", model: ggumModel, ...short },
  { name: "gum", model: gumModel, ...short },
  {
    name: "ggum, lopsided priors",
    model: ggumModel,
    ...short,
    quantities: undefined,
    options: { positionMean: 0.5, locationPrior: [2, 3, -2, 4], discriminationPrior },
  },
  { name: "ggum, tempered", model: ggumModel, ...short, thin: 15, tempering: 2 },
  {
    name: "ggum, prior tempered too",
    model: ggumModel,
    ...short,
    thin: 15,
    tempering: 2,
    options: { temperPrior: true },
  },
  { name: "ggum, metropolis", model: ggumModel, ...classical, options: near },
  { name: "gum, metropolis", model: gumModel, ...classical, options: nearShared },
  { name: "ggum, weak data", model: ggumModel, ...weak, priors: [...priors, boundedBeta("discriminationPrior")] },
  { name: "gum, weak data", model: gumModel, ...weak, replications: 2000, priors },
  { name: "ggum, 260 by 20", model: ggumModel, ...middling, options: near },
  { name: "gum, 260 by 20", model: gumModel, ...middling, options: nearShared },
];
