// Row likelihoods for a response with levels. y is the place of the level, from 0.
import { log1mExp } from "@thetakit/distributions";
import { links, LinkTerms, type LinkName } from "./links.js";
import { pair, type RowLikelihood } from "./row.js";

/** P(Y <= j) = F(cut j - eta) (McCullagh 1980). The predictors are eta, then the cut points. */
export function orderedLikelihood(linkName: LinkName): RowLikelihood {
  const [{ success, failure }, big, small] = [links[linkName], new LinkTerms(), new LinkTerms()];
  return (y, { eta, score, curvature }) => {
    const cuts = eta.length - 1;
    // The probability is a difference of two tails. The far ones lose no digits.
    const usesLower = y === 0 || (y < cuts && eta[y] + eta[y + 1] < 2 * eta[0]);
    const tail = usesLower ? success : failure;
    const bigAt = usesLower ? y + 1 : y;
    const smallAt = usesLower ? y : y + 1;
    const isInner = y > 0 && y < cuts;
    tail(eta[bigAt] - eta[0], big);
    if (isInner) tail(eta[smallAt] - eta[0], small);
    else small.set(-Infinity, 0, 0);

    const odds = 1 / Math.expm1(big.value - small.value);
    const [bigScore, smallScore] = [(1 + odds) * big.slope, -odds * small.slope];
    const bigBig = (1 + odds) * (big.curve - odds * big.slope * big.slope);
    const smallSmall = -odds * (small.curve + (1 + odds) * small.slope * small.slope);
    const mixed = -bigScore * smallScore;
    score.fill(0);
    curvature.fill(0);
    score[0] = -bigScore - smallScore;
    score[bigAt] = bigScore;
    curvature[0] = bigBig + 2 * mixed + smallSmall;
    curvature[pair(bigAt, 0)] = -bigBig - mixed;
    curvature[pair(bigAt, bigAt)] = bigBig;
    if (isInner) {
      score[smallAt] = smallScore;
      curvature[pair(smallAt, 0)] = -smallSmall - mixed;
      curvature[pair(smallAt, smallAt)] = smallSmall;
      curvature[pair(y + 1, y)] = mixed;
    }
    return big.value + log1mExp(small.value - big.value);
  };
}

/** The softmax, with one predictor for each level but the first. */
export const multinomialLikelihood: RowLikelihood = (y, { eta, score, curvature }) => {
  let largest = 0;
  for (const value of eta) largest = Math.max(largest, value);
  let total = Math.exp(-largest);
  for (let level = 0; level < eta.length; level++) total += score[level] = Math.exp(eta[level] - largest);
  for (let level = 0; level < eta.length; level++) {
    score[level] /= -total;
    for (let other = 0; other <= level; other++) curvature[pair(level, other)] = score[level] * score[other];
    curvature[pair(level, level)] += score[level];
  }
  if (y > 0) score[y - 1] += 1;
  return (y > 0 ? eta[y - 1] : 0) - largest - Math.log(total);
};
