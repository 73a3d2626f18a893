import { ChainSet } from "./chain-set.js";
import { TailSmoother } from "./pareto-smooth.js";

export interface LeftOut {
  elpd: number;
  effectiveParameters: number;
  mcse: number;
  paretoK: number;
  ess: number;
  relativeEfficiency: number;
}

/** Within this range of log-likelihoods, a weight is a likelihood's reciprocal without underflow. */
const SAFE_RANGE = 600;

/** Importance sampling for one left-out observation after another: Vehtari, Gelman and Gabry (2017), section 2.1. */
export class LeaveOneOut {
  private readonly likelihoods: ChainSet;
  private readonly smoother: TailSmoother;
  private readonly logWeights: Float64Array;
  private readonly weights: Float64Array;
  /** Weight times likelihood, which is the same for all draws outside the smoothed tail. */
  private readonly terms: Float64Array;

  constructor(chains: number, length: number) {
    this.likelihoods = new ChainSet(chains, length);
    this.smoother = new TailSmoother(chains * length);
    this.logWeights = new Float64Array(chains * length);
    this.weights = new Float64Array(chains * length);
    this.terms = new Float64Array(chains * length);
  }

  /** Takes one observation's finite log-likelihoods. Without `givenEfficiency`, it is estimated from the chains. */
  estimate(values: Float64Array, givenEfficiency?: number): LeftOut {
    const { weights, terms } = this;
    const { lowest, logMeanLikelihood } = this.exponentiate(values);
    // A likelihood that never moves has no ESS, and needs none.
    const relativeEfficiency = givenEfficiency ?? (this.likelihoods.centre().ess() / values.length || 1);
    const paretoK = this.smoother.smooth(this.logWeights, relativeEfficiency);
    const shift = this.applySmoothing();
    let totalWeight = 0;
    let totalTerm = 0;
    for (let draw = 0; draw < values.length; draw++) {
      totalWeight += weights[draw];
      totalTerm += terms[draw];
    }
    const perWeight = 1 / totalWeight;
    const perTerm = 1 / totalTerm;
    let squaredWeights = 0;
    let relativeVariance = 0;
    for (let draw = 0; draw < values.length; draw++) {
      const weight = weights[draw] * perWeight;
      const deviation = terms[draw] * perTerm - weight;
      squaredWeights += weight * weight;
      relativeVariance += deviation * deviation;
    }
    const elpd = lowest + shift + Math.log(totalTerm / totalWeight);
    return {
      elpd,
      effectiveParameters: logMeanLikelihood - elpd,
      // The log of a log-normal with the estimate's mean and variance.
      mcse: Math.sqrt(Math.log1p(relativeVariance / relativeEfficiency)),
      paretoK,
      ess: relativeEfficiency / squaredWeights,
      relativeEfficiency,
    };
  }

  private exponentiate(values: Float64Array): { lowest: number; logMeanLikelihood: number } {
    const { logWeights, weights } = this;
    const { series } = this.likelihoods;
    let lowest = Infinity;
    let highest = -Infinity;
    for (let draw = 0; draw < values.length; draw++) {
      if (values[draw] < lowest) lowest = values[draw];
      if (values[draw] > highest) highest = values[draw];
    }
    const isSafe = highest - lowest < SAFE_RANGE;
    const least = Math.exp(lowest - highest);
    let total = 0;
    for (let draw = 0; draw < values.length; draw++) {
      total += series[draw] = Math.exp(values[draw] - highest);
      logWeights[draw] = lowest - values[draw];
      weights[draw] = isSafe ? least / series[draw] : Math.exp(logWeights[draw]);
    }
    return { lowest, logMeanLikelihood: highest + Math.log(total / values.length) };
  }

  /** Fills `terms` relative to the largest, whose logarithm it returns. */
  private applySmoothing(): number {
    const { logWeights, weights, terms } = this;
    const { places, count, weights: smoothed } = this.smoother;
    let shift = 0;
    for (let rank = 0; rank < count; rank++) {
      weights[places[rank]] = smoothed[rank];
      smoothed[rank] = Math.log(smoothed[rank]) - logWeights[places[rank]];
      shift = Math.max(shift, smoothed[rank]);
    }
    terms.fill(Math.exp(-shift));
    for (let rank = 0; rank < count; rank++) terms[places[rank]] = Math.exp(smoothed[rank] - shift);
    return shift;
  }
}
