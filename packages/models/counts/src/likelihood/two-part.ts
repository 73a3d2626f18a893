// Row likelihoods for counts and binary outcomes. A negative binomial's log theta follows its log mean in the row.
import { CountTerms, type CountDistribution } from "./counts.js";
import { links, LinkTerms, type LinkName } from "./links.js";
import { pair, type Row, type RowLikelihood } from "./row.js";

/** How many predictors a distribution takes. */
export const predictorCount = (distribution: string): number => (distribution === "negbin" ? 2 : 1);

function writeCount(terms: CountTerms, row: Row, at: number, hasTheta: boolean, scale = 1): number {
  row.score[at] = scale * terms.mean;
  row.curvature[pair(at, at)] = scale * terms.meanMean;
  if (hasTheta) {
    row.score[at + 1] = scale * terms.shape;
    row.curvature[pair(at + 1, at)] = scale * terms.meanShape;
    row.curvature[pair(at + 1, at + 1)] = scale * terms.shapeShape;
  }
  return terms.value;
}

function writeLink(terms: LinkTerms, row: Row, at: number): number {
  row.score[at] = terms.slope;
  row.curvature[pair(at, at)] = terms.curve;
  return terms.value;
}

export function countLikelihood(distribution: CountDistribution): RowLikelihood {
  const [terms, hasTheta] = [new CountTerms(distribution), distribution === "negbin"];
  return (y, row) => {
    terms.setCount(y, row.eta[0], hasTheta ? row.eta[1] : 0);
    return writeCount(terms, row, 0, hasTheta);
  };
}

/** For a count that is known to be positive. */
export function truncatedLikelihood(distribution: CountDistribution): RowLikelihood {
  const [terms, hasTheta] = [new CountTerms(distribution), distribution === "negbin"];
  return (y, row) => {
    terms.setTruncated(y, row.eta[0], hasTheta ? row.eta[1] : 0);
    return writeCount(terms, row, 0, hasTheta);
  };
}

/** y is the share of successes. */
export function binomialLikelihood(linkName: LinkName, at = 0): RowLikelihood {
  const [{ success, failure }, terms] = [links[linkName], new LinkTerms()];
  return (y, row) => {
    if (y > 0) success(row.eta[at], terms);
    else failure(row.eta[at], terms);
    if (y > 0 && y < 1) {
      const { value, slope, curve } = terms;
      failure(row.eta[at], terms);
      terms.set(
        y * value + (1 - y) * terms.value,
        y * slope + (1 - y) * terms.slope,
        y * curve + (1 - y) * terms.curve,
      );
    }
    return writeLink(terms, row, at);
  };
}

/** For whether a count is positive, by a link or by a count distribution censored at 1. */
export function crossingLikelihood(
  distribution: CountDistribution | "binomial",
  link: LinkName,
  at = 0,
): RowLikelihood {
  if (distribution === "binomial") {
    const [{ success, failure }, tail] = [links[link], new LinkTerms()];
    return (y, row) => {
      if (y > 0) success(row.eta[at], tail);
      else failure(row.eta[at], tail);
      return writeLink(tail, row, at);
    };
  }
  const [terms, hasTheta] = [new CountTerms(distribution), distribution === "negbin"];
  return (y, row) => {
    const logTheta = hasTheta ? row.eta[at + 1] : 0;
    if (y > 0) terms.setPositive(row.eta[at], logTheta);
    else terms.setCount(0, row.eta[at], logTheta);
    return writeCount(terms, row, at, hasTheta);
  };
}

/** P(0) = 1 - q and P(y) = q f(y) / (1 - f(0)) (Mullahy 1986). */
export function hurdleLikelihood(
  distribution: CountDistribution,
  zeroDistribution: CountDistribution | "binomial",
  link: LinkName,
): RowLikelihood {
  const zeroAt = predictorCount(distribution);
  const [truncated, crossing] = [truncatedLikelihood(distribution), crossingLikelihood(zeroDistribution, link, zeroAt)];
  return (y, row) => {
    if (y > 0) return truncated(y, row) + crossing(y, row);
    row.score.fill(0);
    row.curvature.fill(0);
    return crossing(y, row);
  };
}

/** P(0) = p + (1 - p) f(0) and P(y) = (1 - p) f(y) (Lambert 1992). */
export function zeroInflatedLikelihood(distribution: CountDistribution, linkName: LinkName): RowLikelihood {
  const [count, hasTheta] = [new CountTerms(distribution), distribution === "negbin"];
  const [{ success, failure }, extra, ordinary] = [links[linkName], new LinkTerms(), new LinkTerms()];
  const zeroAt = predictorCount(distribution);
  return (y, row) => {
    const { eta, score, curvature } = row;
    count.setCount(y, eta[0], hasTheta ? eta[1] : 0);
    failure(eta[zeroAt], ordinary);
    if (y > 0) {
      curvature[pair(zeroAt, 0)] = curvature[pair(zeroAt, zeroAt - 1)] = 0;
      return writeCount(count, row, 0, hasTheta) + writeLink(ordinary, row, zeroAt);
    }
    // A mixture's Hessian is the mean of its components' Hessians plus the variance of their scores.
    success(eta[zeroAt], extra);
    const logOrdinary = ordinary.value + count.value;
    const isExtraLikelier = extra.value > logOrdinary;
    const odds = Math.exp(-Math.abs(extra.value - logOrdinary));
    const extraShare = (isExtraLikelier ? 1 : odds) / (1 + odds);
    const ordinaryShare = (isExtraLikelier ? odds : 1) / (1 + odds);
    const variance = extraShare * ordinaryShare;
    const gap = ordinary.slope - extra.slope;
    writeCount(count, row, 0, hasTheta, ordinaryShare);
    score[zeroAt] = extraShare * extra.slope + ordinaryShare * ordinary.slope;
    curvature[0] += variance * count.mean * count.mean;
    curvature[pair(zeroAt, 0)] = variance * gap * count.mean;
    curvature[pair(zeroAt, zeroAt)] = extraShare * extra.curve + ordinaryShare * ordinary.curve + variance * gap * gap;
    if (hasTheta) {
      curvature[pair(1, 0)] += variance * count.shape * count.mean;
      curvature[pair(1, 1)] += variance * count.shape * count.shape;
      curvature[pair(zeroAt, 1)] = variance * gap * count.shape;
    }
    return (isExtraLikelier ? extra.value : logOrdinary) + Math.log(1 + odds);
  };
}

/** The binomial with its expected curvature, from which R's `glm` takes standard errors. */
export function expectedBinomialLikelihood(linkName: LinkName): RowLikelihood {
  const [observed, yes, no] = [binomialLikelihood(linkName), new LinkTerms(), new LinkTerms()];
  return (y, row) => {
    const value = observed(y, row);
    links[linkName].success(row.eta[0], yes);
    links[linkName].failure(row.eta[0], no);
    row.curvature[0] = yes.slope * no.slope;
    return value;
  };
}

/** The same for counts, as in `glm.nb`: expected in the mean, observed in theta, and the two taken apart. */
export function expectedCountLikelihood(distribution: Exclude<CountDistribution, "poisson">): RowLikelihood {
  const observed = countLikelihood(distribution);
  return (y, row) => {
    const value = observed(y, row);
    const logTheta = distribution === "negbin" ? row.eta[1] : 0;
    row.curvature[0] = -1 / (Math.exp(-row.eta[0]) + Math.exp(-logTheta));
    if (distribution === "negbin") row.curvature[pair(1, 0)] = 0;
    return value;
  };
}
