import type { Design } from "../data.js";
import { normalize, writeLogits } from "../likelihood.js";
import type { Parameters } from "../parameters.js";

/** The parameters of one cell, in order. The free thresholds come last. */
export const ABILITY = 0;
export const LOCATION = 1;
export const LOG_SLOPE = 2;
export const THRESHOLD = 3;

/**
 * Derivatives of one cell's log-likelihood, in float64. A score's features are the derivatives of its logit. The
 * gradient is the observed score's features less their mean, and the Fisher information is their covariance.
 */
export class CellDerivatives {
  readonly size: number;
  readonly gradient: Float64Array;
  /** The lower triangle of a square matrix. */
  readonly information: Float64Array;
  private readonly logits: Float64Array;
  private readonly probabilities: Float64Array;
  /** Centred, feature by feature. A logistic cell keeps only those of a right answer, uncentred. */
  private readonly features: Float64Array;

  constructor(private readonly design: Design) {
    this.size = THRESHOLD + design.freeThresholds;
    this.gradient = new Float64Array(this.size);
    this.information = new Float64Array(this.size * this.size);
    this.logits = new Float64Array(design.steps + 1);
    this.probabilities = new Float64Array(design.steps + 1);
    this.features = new Float64Array(this.size * (design.steps + 1));
  }

  /** Moves to a cell, writes its gradient and returns its log-likelihood. */
  evaluate(parameters: Parameters, ability: number, item: number, observed: number): number {
    if (!this.design.isRating) return this.evaluateLogistic(parameters, ability, item, observed);
    const { design, logits, probabilities, features } = this;
    const categories = logits.length;
    const slope = parameters.discrimination[item];
    writeLogits(design, parameters, ability, item, logits);
    const logNormalizer = normalize(logits, probabilities);
    for (let score = 0; score < categories; score++) {
      features[ABILITY * categories + score] = slope * score;
      features[LOCATION * categories + score] = -slope * score;
      features[LOG_SLOPE * categories + score] = logits[score];
      for (let step = 0; step < design.freeThresholds; step++) {
        features[(THRESHOLD + step) * categories + score] = score > step ? -slope : 0;
      }
    }
    for (let feature = 0, first = 0; feature < this.size; feature++, first += categories) {
      let mean = 0;
      for (let score = 0; score < categories; score++) mean += probabilities[score] * features[first + score];
      for (let score = 0; score < categories; score++) features[first + score] -= mean;
      this.gradient[feature] = features[first + observed];
    }
    return logits[observed] - logNormalizer;
  }

  /** Writes the Fisher information of the cell last evaluated. */
  private writeExpectedInformation(): void {
    const { size, probabilities, features } = this;
    const categories = probabilities.length;
    if (!this.design.isRating) {
      const variance = probabilities[0] * probabilities[1];
      for (let row = 0; row < size; row++) {
        for (let column = 0; column <= row; column++)
          this.information[row * size + column] = variance * features[row] * features[column];
      }
      return;
    }
    for (let row = 0; row < size; row++) {
      for (let column = 0; column <= row; column++) {
        let sum = 0;
        for (let score = 0; score < categories; score++) {
          sum += probabilities[score] * features[row * categories + score] * features[column * categories + score];
        }
        this.information[row * size + column] = sum;
      }
    }
  }

  /** Writes the negative Hessian, which differs where a slope multiplies another parameter. */
  writeObservedInformation(): void {
    this.writeExpectedInformation();
    for (let other = 0; other < this.size; other++) {
      if (other === LOCATION && !this.design.isRating) continue;
      this.information[Math.max(other, LOG_SLOPE) * this.size + Math.min(other, LOG_SLOPE)] -= this.gradient[other];
    }
  }

  private evaluateLogistic(parameters: Parameters, ability: number, item: number, observed: number): number {
    const { probabilities, features, gradient } = this;
    const slope = parameters.discrimination[item];
    const logit = slope * ability + parameters.location[item];
    const small = Math.exp(-Math.abs(logit));
    const likelier = Number(logit > 0);
    probabilities[likelier] = 1 / (1 + small);
    probabilities[1 - likelier] = small * probabilities[likelier];
    features[ABILITY] = slope;
    features[LOCATION] = 1;
    features[LOG_SLOPE] = slope * ability;
    const residual = (2 * observed - 1) * probabilities[1 - observed];
    for (let feature = 0; feature < THRESHOLD; feature++) gradient[feature] = residual * features[feature];
    return (observed - likelier) * logit - Math.log(1 + small);
  }
}
