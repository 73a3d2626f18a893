// Metropolis moves that go where a trajectory seldom does.
import { acceptanceProbability, type Kernel, type Step, StepSizeAdaptation } from "@thetakit/mcmc";
import { copyPoint } from "../parameters.js";
import { logAbilitySdPrior, logGammaPrior, logNormals, logPrior } from "../prior.js";
import { meanDistance, type Workspace } from "./workspace.js";

/** Accepts, person by person, the trial values of one parameter. They must have been proposed so that its prior cancels. */
function judgePeople(space: Workspace, name: "ability" | "personPosition", { random, heat }: Step): void {
  const { point, trial, terms, trialTerms, cells } = space;
  const current = point[name];
  const proposed = trial[name];
  const width = current.length / terms.length;
  cells.terms(trial, trialTerms);
  const weight = heat * cells.weight(point);
  for (let person = 0; person < terms.length; person++) {
    if (!(weight * (trialTerms[person] - terms[person]) > -random.exponential())) continue;
    terms[person] = trialTerms[person];
    for (let place = person * width; place < (person + 1) * width; place++) current[place] = proposed[place];
  }
}

/** Offers each person a position from the prior, as somebody between clusters of items can have several modes. */
export function jumpPeople(space: Workspace, step: Step): void {
  const proposed = space.trial.personPosition;
  copyPoint(space.point, space.trial);
  for (let place = 0; place < proposed.length; place++) proposed[place] = step.random.normal();
  judgePeople(space, "personPosition", step);
}

/** Offers each person a new direction from the centre. It serves those so far out that the prior never goes there. */
export function turnPeople(space: Workspace, step: Step): void {
  const { dims } = space.sizes;
  const proposed = space.trial.personPosition;
  copyPoint(space.point, space.trial);
  for (let start = 0; start < proposed.length; start += dims) {
    let before = 0;
    let after = 0;
    for (let place = start; place < start + dims; place++) {
      before += proposed[place] * proposed[place];
      proposed[place] = step.random.normal();
      after += proposed[place] * proposed[place];
    }
    const factor = Math.sqrt(before / after);
    for (let place = start; place < start + dims; place++) proposed[place] *= factor;
  }
  judgePeople(space, "personPosition", step);
}

/** Offers each person an ability from the prior. */
export function jumpAbilities(space: Workspace, step: Step): void {
  const { point, trial, options } = space;
  copyPoint(point, trial);
  for (let person = 0; person < trial.ability.length; person++) {
    trial.ability[person] = options.abilityMean + point.abilitySd[0] * step.random.normal();
  }
  judgePeople(space, "ability", step);
}

/** A long step in log gamma, between spike and slab or out of a regime near zero. Easinesses make up for it. */
export function jumpGamma(space: Workspace, { random, heat }: Step): void {
  const { point, trial, options, sizes } = space;
  copyPoint(point, trial);
  const logGamma = Math.log(point.gamma[0]);
  const proposed = logGamma + 1.5 * random.normal();
  trial.gamma[0] = Math.exp(proposed);
  for (let place = 0; place < trial.easiness.length; place++) {
    const distance = meanDistance(point.itemPosition, Math.floor(place / sizes.thresholds) * sizes.dims, sizes.dims);
    trial.easiness[place] += (trial.gamma[0] - point.gamma[0]) * distance;
  }
  const logRatio =
    heat * (space.trialLogLikelihood() - space.logLikelihood()) +
    logGammaPrior(options, proposed) -
    logGammaPrior(options, logGamma) +
    logNormals(trial.easiness, options.easinessMean, options.easinessSd) -
    logNormals(point.easiness, options.easinessMean, options.easinessSd);
  if (logRatio > -random.exponential()) space.acceptTrial();
}

/** Spreads the abilities and divides the free discriminations to match. Only a fixed first item notices. */
export function stretchAbilities(space: Workspace): Kernel {
  const { point, trial, terms, trialTerms, cells, options, sizes } = space;
  const { abilityMean } = options;
  const logStepSize = Float64Array.of(-0.5 * Math.log(sizes.items + sizes.people / 8));
  const adaptation = new StepSizeAdaptation({ targetRate: 0.44, adapt: options.adapt });
  const firstTerms = new Float64Array(sizes.people);

  function propose(logFactor: number): void {
    const factor = Math.exp(logFactor);
    copyPoint(point, trial);
    if (!options.fixAbilitySd) trial.abilitySd[0] *= factor;
    for (let person = 0; person < sizes.people; person++) {
      trial.ability[person] = abilityMean + factor * (point.ability[person] - abilityMean);
    }
    for (let item = sizes.firstFree; item < sizes.items; item++) {
      trial.discrimination[item] /= factor;
      const shift = abilityMean * (point.discrimination[item] - trial.discrimination[item]);
      for (let place = item * sizes.thresholds; place < (item + 1) * sizes.thresholds; place++)
        trial.easiness[place] += shift;
    }
  }

  return {
    tuning: logStepSize,
    step(step) {
      const logFactor = Math.exp(logStepSize[0]) * step.random.normal();
      propose(logFactor);
      cells.terms(point, firstTerms, sizes.firstFree);
      cells.terms(trial, trialTerms, sizes.firstFree);
      let change = 0;
      for (let person = 0; person < sizes.people; person++) {
        change += trialTerms[person] - firstTerms[person];
        trialTerms[person] += terms[person] - firstTerms[person];
      }
      const probability = acceptanceProbability(
        step.heat * cells.weight(point) * change +
          sizes.people * logFactor +
          (logPrior(options, sizes, trial) + logAbilitySdPrior(options, trial.abilitySd[0])) -
          (logPrior(options, sizes, point) + logAbilitySdPrior(options, point.abilitySd[0])),
      );
      if (step.random.uniform() < probability) space.acceptTrial();
      logStepSize[0] = adaptation.nextLog(logStepSize[0], probability, step);
    },
  };
}
