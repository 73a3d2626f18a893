import { logGamma, negativeBinomialLogDensity, poissonLogDensity } from "@thetakit/distributions";

export const COUNT_DISTRIBUTIONS = ["poisson", "negbin", "geometric"] as const;
export type CountDistribution = (typeof COUNT_DISTRIBUTIONS)[number];

/** Terms in y and theta alone are tabulated up to here. From here on Stirling's series is exact to rounding. */
const TABULATED = 64;
const LOG_FACTORIAL = /* @__PURE__ */ Float64Array.from({ length: TABULATED + 1 }, (_, y) => logGamma(y + 1));

/** Derivatives in log theta of lgamma(y + theta) - y log theta, less terms free of y, from Stirling's series. */
function stirlingTerms(y: number, theta: number): [number, number] {
  const inverse = 1 / (theta + y);
  const square = inverse * inverse;
  const [share, scaledLog] = [y * inverse, theta * Math.log1p(y / theta)];
  const first = theta * square * (-1 / 12 + square * (1 / 120 - square / 252));
  const second = theta * theta * square * inverse * (1 / 6 + square * (-1 / 30 + square / 42));
  return [scaledLog - y + share / 2 + first, scaledLog - theta * share - (share * (1 - share)) / 2 + first + second];
}

/**
 * The log-probability of a count, with its derivatives in the log mean (`mean`) and in log theta (`shape`).
 * It is written in log1p(j / theta), so that it passes smoothly into the Poisson as theta grows.
 */
export class CountTerms {
  value = 0.5;
  mean = 0.5;
  shape = 0.5;
  meanMean = 0.5;
  meanShape = 0.5;
  shapeShape = 0.5;
  private logTheta = NaN;
  private theta = NaN;
  private mu = NaN;
  /** mu / (theta + mu) */
  private share = NaN;
  /** log(1 + mu / theta) */
  private growth = NaN;
  /** For each y, the sum over j < y of log(1 + j / theta) and its two derivatives. */
  private readonly sums = new Float64Array(3 * (TABULATED + 1));
  private readonly isPoisson: boolean;

  constructor(distribution: CountDistribution) {
    this.isPoisson = distribution === "poisson";
  }

  /** log f(y). `logTheta` is 0 for the geometric, and is not read for the Poisson. */
  setCount(y: number, eta: number, logTheta: number): void {
    const mu = (this.mu = Math.exp(eta));
    if (!this.isPoisson) {
      if (logTheta !== this.logTheta) this.tabulate(logTheta);
      this.share = mu / (this.theta + mu);
      this.growth = this.share > 0.1 ? Math.log(1 + mu / this.theta) : Math.log1p(mu / this.theta);
    }
    this.fill(y, eta);
  }

  /** log(1 - f(0)) */
  setPositive(eta: number, logTheta: number): void {
    this.setCount(0, eta, logTheta);
    const { value, mean, shape } = this;
    // The plain functions are quicker, and are used wherever they lose no digits that matter.
    const odds = 1 / (value < -0.5 ? Math.exp(-value) - 1 : Math.expm1(-value));
    this.value = -Math.log(1 + odds);
    this.mean = -odds * mean;
    this.shape = -odds * shape;
    this.meanMean = -odds * this.meanMean + this.mean * (mean - this.mean);
    this.meanShape = -odds * this.meanShape + this.mean * (shape - this.shape);
    this.shapeShape = -odds * this.shapeShape + this.shape * (shape - this.shape);
  }

  /** log(f(y) / (1 - f(0))) */
  setTruncated(y: number, eta: number, logTheta: number): void {
    this.setPositive(eta, logTheta);
    const { value, mean, shape, meanMean, meanShape, shapeShape } = this;
    this.fill(y, eta);
    this.value -= value;
    this.mean -= mean;
    this.shape -= shape;
    this.meanMean -= meanMean;
    this.meanShape -= meanShape;
    this.shapeShape -= shapeShape;
  }

  private fill(y: number, eta: number): void {
    const { mu, theta, share, growth, sums } = this;
    const small = Math.min(y, TABULATED) | 0;
    const common = y * eta - LOG_FACTORIAL[small];
    if (this.isPoisson) {
      this.value = common - mu;
      this.mean = y - mu;
      this.meanMean = -mu;
      this.shape = this.meanShape = this.shapeShape = 0;
    } else {
      const rest = theta / (theta + mu);
      this.value = common + sums[3 * small] - (y + theta) * growth;
      this.mean = (y - mu) * rest;
      this.meanMean = -(y + theta) * share * rest;
      this.meanShape = share * this.mean;
      this.shape = sums[3 * small + 1] - theta * growth + (y + theta) * share;
      this.shapeShape = sums[3 * small + 2] + theta * (2 * share - growth) + this.meanMean;
    }
    if (y > TABULATED) this.extend(y);
  }

  /** For a large count the terms of the direct formula cancel, so the value comes from a saddle-point form. */
  private extend(y: number): void {
    const { mu, theta } = this;
    if (!(mu < Infinity)) this.value = NaN;
    else if (this.isPoisson) this.value = poissonLogDensity(y, mu);
    else {
      const [end, start] = [stirlingTerms(y, theta), stirlingTerms(TABULATED, theta)];
      this.value = theta > 0 && theta < Infinity ? negativeBinomialLogDensity(y, theta, mu) : NaN;
      this.shape += end[0] - start[0];
      this.shapeShape += end[1] - start[1];
    }
  }

  private tabulate(logTheta: number): void {
    const { sums } = this;
    const theta = (this.theta = Math.exp(logTheta));
    this.logTheta = logTheta;
    for (let j = 0; j < TABULATED; j++) {
      const share = j / (theta + j);
      sums[3 * j + 3] = sums[3 * j] + Math.log1p(j / theta);
      sums[3 * j + 4] = sums[3 * j + 1] - share;
      sums[3 * j + 5] = sums[3 * j + 2] + (share * theta) / (theta + j);
    }
  }
}
