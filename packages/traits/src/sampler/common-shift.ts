// Where traits are nearly one, each holds the others in place, and drawing them in turn gets nowhere. This Metropolis
// move shifts one trait of a person, and all the others by their regression on it.
import { acceptanceProbability, type Kernel, StepSizeAdaptation } from "@thetakit/mcmc";
import type { Values } from "@thetakit/posterior";
import { createDesign, loadValues, type Problem } from "../design.js";
import { Regression } from "../population/regression.js";
import { CellLikelihood } from "./cells.js";

/** The move costs two passes over the answers, which pays only if the others leave less than this share of a trait's variance. */
const MOST_UNEXPLAINED = 0.25;

/** Each step leads with the next trait. It reads the parameters in `values`, and moves `abilities`. */
export function commonShift(problem: Problem, values: Values, abilities: Float64Array): Kernel {
  const design = createDesign(problem);
  const { observed, population } = problem.data;
  const { traits } = design.population;
  const regression = new Regression(design.population, population, Int32Array.from(observed.people.keys()));
  const cells = new CellLikelihood(design, problem.data, abilities);
  const adaptation = new StepSizeAdaptation({ targetRate: 0.44 });
  /** In SDs of the leading trait. */
  const logSize = new Float64Array(1);
  const before = new Float64Array(traits);
  return {
    tuning: [logSize],
    step(step) {
      const { random } = step;
      const { means, covariances, precisions, groups } = regression;
      const leader = step.iteration % traits;
      loadValues(design, values);
      regression.refresh();
      if (covariances[leader * (traits + 1)] * precisions[leader * (traits + 1)] * MOST_UNEXPLAINED < 1) return;
      let accepted = 0;
      for (let person = 0, first = 0; person < groups.length; person++, first += traits) {
        const row = (groups[person] * traits + leader) * traits;
        const sd = Math.sqrt(covariances[row + leader]);
        const standard = (abilities[first + leader] - means[first + leader]) / sd;
        const shift = Math.exp(logSize[0]) * random.normal();
        const present = cells.ofPerson(person);
        for (let trait = 0; trait < traits; trait++) {
          before[trait] = abilities[first + trait];
          abilities[first + trait] += (shift * covariances[row + trait]) / sd;
        }
        // The others' residuals given the leader stay as they are, so only its own prior changes.
        const acceptance = acceptanceProbability(cells.ofPerson(person) - present - shift * (standard + shift / 2));
        if (!(random.uniform() < acceptance)) abilities.set(before, first);
        accepted += acceptance;
      }
      logSize[0] = adaptation.nextLog(logSize[0], accepted / groups.length, step);
    },
  };
}
