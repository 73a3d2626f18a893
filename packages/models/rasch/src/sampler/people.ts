import { AcceptanceCounter, type Kernel, type Step } from "@thetakit/mcmc";
import type { Design } from "../data.js";
import type { Parameters } from "../parameters.js";
import type { Likelihood } from "./likelihood.js";

const DEGREES_OF_FREEDOM = 7;
/** Squared; a Student t is nearest to a Gaussian at a scale a little under 1. */
const SPREAD = 0.9 * DEGREES_OF_FREEDOM;

/** Newton's step, cut where it is long both in SDs and in logits. */
function drift(gradient: number, precision: number): number {
  const step = gradient / precision;
  if (Math.abs(step) <= 1) return step;
  return Math.sign(step) * Math.min(Math.abs(step), Math.max(1, 3 / Math.sqrt(precision)));
}

/** `NewtonMove` written out for one dimension and all people at once, who are independent given the items. */
export class PeopleMove implements Kernel {
  private readonly acceptance = new AcceptanceCounter();
  readonly tuning = this.acceptance.counts;
  private readonly proposals: Float64Array;
  private readonly logDensities: Float64Array;
  /** The density of each proposal, up to a constant. */
  private readonly forward: Float64Array;

  constructor(
    private readonly design: Design,
    private readonly parameters: Parameters,
    private readonly likelihood: Likelihood,
  ) {
    this.proposals = new Float64Array(design.people);
    this.logDensities = new Float64Array(design.people);
    this.forward = new Float64Array(design.people);
  }

  step(step: Step): void {
    this.propose(step);
    this.acceptance.countMany(step, this.decide(step), this.design.people);
  }

  statistics(): Record<string, number> {
    return { acceptance: this.acceptance.rate() };
  }

  private propose({ random, heat }: Step): void {
    const { ability, abilitySd } = this.parameters;
    const { mean } = this.design.abilityPrior;
    const priorPrecision = 1 / (abilitySd[0] * abilitySd[0]);
    const { values, gradients, informations } = this.likelihood.at(ability).byPerson();
    for (let person = 0; person < ability.length; person++) {
      const gap = ability[person] - mean;
      const precision = heat * Math.max(0, informations[person]) + priorPrecision;
      const normal = random.normal();
      const extra = random.normal();
      const chiSquared = extra * extra - 2 * Math.log(random.uniform() * random.uniform() * random.uniform());
      const noise = normal * Math.sqrt(SPREAD / (chiSquared * precision));
      this.proposals[person] =
        ability[person] + drift(heat * gradients[person] - gap * priorPrecision, precision) + noise;
      this.logDensities[person] = heat * values[person] - (gap * gap * priorPrecision) / 2;
      this.forward[person] = proposalDensity(noise, precision);
    }
  }

  private decide({ random, heat }: Step): number {
    const { ability, abilitySd } = this.parameters;
    const { mean } = this.design.abilityPrior;
    const { proposals } = this;
    const priorPrecision = 1 / (abilitySd[0] * abilitySd[0]);
    const { values, gradients, informations } = this.likelihood.at(proposals).byPerson();
    let accepted = 0;
    for (let person = 0; person < ability.length; person++) {
      const gap = proposals[person] - mean;
      const precision = heat * Math.max(0, informations[person]) + priorPrecision;
      const noise =
        ability[person] - proposals[person] - drift(heat * gradients[person] - gap * priorPrecision, precision);
      const logRatio = heat * values[person] - (gap * gap * priorPrecision) / 2 - this.logDensities[person];
      if (!(random.uniform() * this.forward[person] < Math.exp(logRatio) * proposalDensity(noise, precision))) continue;
      ability[person] = proposals[person];
      accepted++;
    }
    return accepted;
  }
}

/** Up to a constant. With 7 degrees of freedom the power is 4, which needs no logarithm. */
function proposalDensity(noise: number, precision: number): number {
  const base = 1 + (noise * noise * precision) / SPREAD;
  const square = base * base;
  return Math.sqrt(precision) / (square * square);
}
