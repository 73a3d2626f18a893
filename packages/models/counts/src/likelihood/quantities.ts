// What a model predicts, as logarithms with their derivatives in the predictors.
import { type Family, familyLikelihood } from "./family.js";
import { Row, type RowLikelihood } from "./row.js";
import { binomialLikelihood, crossingLikelihood, predictorCount } from "./two-part.js";

export interface Quantity {
  /** The logarithm at `row.eta`. It overwrites the row's derivatives, so a row must serve one quantity only. */
  log(row: Row): number;
  isProbability: boolean;
}

/** A term of a logarithm: `sign` times what a row likelihood gives for `y`. */
interface Term {
  sign: 1 | -1;
  likelihood: RowLikelihood;
  y: number;
}

const LOG_COUNT: Term = {
  sign: 1,
  y: 0,
  likelihood(_, { eta, score }) {
    score[0] = 1;
    return eta[0];
  },
};

function sumOf(terms: readonly Term[]): Quantity["log"] {
  let scratch: Row[] | undefined;
  return (row) => {
    scratch ??= terms.map(() => new Row(row.eta.length));
    row.score.fill(0);
    row.curvature.fill(0);
    let value = 0;
    for (let place = 0; place < terms.length; place++) {
      const [{ sign, likelihood, y }, own] = [terms[place], scratch[place]];
      own.eta.set(row.eta);
      value += sign * likelihood(y, own);
      for (let at = 0; at < own.score.length; at++) row.score[at] += sign * own.score[at];
      for (let at = 0; at < own.curvature.length; at++) row.curvature[at] += sign * own.curvature[at];
    }
    return value;
  };
}

export function probabilityOf(family: Family, y: number): Quantity {
  const likelihood = familyLikelihood(family);
  return { log: (row) => likelihood(y, row), isProbability: true };
}

/** The predictions of these names, for a model of counts or a binomial. */
export function quantityOf(family: Family, type: "response" | "count" | "zero"): Quantity {
  if (!("dist" in family)) return probabilityOf(family, 1);
  if (family.kind === "count" || type === "count") return { log: sumOf([LOG_COUNT]), isProbability: false };
  const zeroAt = predictorCount(family.dist);
  const zeroPart: Term[] =
    family.kind === "zeroinfl"
      ? [{ sign: 1, likelihood: binomialLikelihood(family.link, zeroAt), y: Number(type === "zero") }]
      : [
          { sign: 1, likelihood: crossingLikelihood(family.zeroDist, family.link, zeroAt), y: 1 },
          { sign: -1, likelihood: crossingLikelihood(family.dist, family.link), y: 1 },
        ];
  if (type === "zero") return { log: sumOf(zeroPart), isProbability: family.kind === "zeroinfl" };
  return { log: sumOf([LOG_COUNT, ...zeroPart]), isProbability: false };
}
