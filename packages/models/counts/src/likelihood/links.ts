import { logit, millsRatio, normalLogCdf, normalQuantile } from "@thetakit/distributions";

export const LINKS = ["logit", "probit", "cloglog", "loglog", "cauchit", "log"] as const;
export type LinkName = (typeof LINKS)[number];

/** A log-probability with its first two derivatives in the linear predictor. */
export class LinkTerms {
  value = 0.5;
  slope = 0.5;
  curve = 0.5;

  set(value: number, slope: number, curve: number): void {
    this.value = value;
    this.slope = slope;
    this.curve = curve;
  }
}

type Tail = (eta: number, terms: LinkTerms) => void;

export interface Link {
  /** log h(eta) */
  success: Tail;
  /** log(1 - h(eta)) */
  failure: Tail;
  /** The eta at which h is this probability. */
  quantile(probability: number): number;
}

const mirrored =
  (tail: Tail): Tail =>
  (eta, terms) => {
    tail(-eta, terms);
    terms.slope = -terms.slope;
  };

const logistic: Tail = (eta, terms) => {
  const odds = Math.exp(-Math.abs(eta));
  const larger = 1 / (1 + odds);
  // log1p is slower, and would add only digits that are lost in any sum of log-probabilities.
  terms.set(Math.min(eta, 0) + Math.log(larger), eta > 0 ? odds * larger : larger, -odds * larger * larger);
};

/** Written out, because a call through `mirrored` is not inlined, and this link is the commonest. */
const logisticFailure: Tail = (eta, terms) => {
  logistic(-eta, terms);
  terms.slope = -terms.slope;
};

const normal: Tail = (eta, terms) => {
  const slope = 1 / millsRatio(-eta);
  terms.set(normalLogCdf(eta), slope, -slope * (eta + slope));
};

const cauchy: Tail = (eta, terms) => {
  const angle = Math.atan2(1, -eta);
  const density = 1 / (1 + eta * eta);
  const slope = density / angle;
  terms.set(Math.log(angle / Math.PI), slope, -slope * (2 * eta * density + slope));
};

/** Past this, exp(-exp(eta)) is long since zero; the cap keeps squared derivatives finite. */
const LARGEST_LOG_RATE = 200;

const anyEvent: Tail = (eta, terms) => {
  const rate = Math.exp(Math.min(eta, LARGEST_LOG_RATE));
  if (eta < -20) terms.set(eta - rate / 2, 1 - rate / 2, -rate / 2);
  else {
    const odds = Math.expm1(rate);
    const slope = rate / odds;
    terms.set(-Math.log1p(1 / odds), slope, slope * (1 - rate - slope));
  }
};

const noEvent: Tail = (eta, terms) => {
  const rate = Math.exp(Math.min(eta, LARGEST_LOG_RATE));
  terms.set(-rate, -rate, -rate);
};

/** Both tails are NaN where exp(eta) is no probability, which turns a search back. */
const logLink: Link = {
  success(eta, terms) {
    terms.set(eta < 0 ? eta : NaN, 1, 0);
  },
  failure(eta, terms) {
    const complement = -Math.expm1(eta);
    const odds = Math.exp(eta) / complement;
    terms.set(eta < 0 ? Math.log(complement) : NaN, -odds, -odds * (1 + odds));
  },
  quantile: Math.log,
};

export const links: Record<LinkName, Link> = {
  logit: { success: logistic, failure: logisticFailure, quantile: logit },
  probit: { success: normal, failure: mirrored(normal), quantile: (p) => normalQuantile(p) },
  cloglog: { success: anyEvent, failure: noEvent, quantile: (p) => Math.log(-Math.log1p(-p)) },
  loglog: { success: mirrored(noEvent), failure: mirrored(anyEvent), quantile: (p) => -Math.log(-Math.log(p)) },
  cauchit: { success: cauchy, failure: mirrored(cauchy), quantile: (p) => Math.tan(Math.PI * (p - 0.5)) },
  log: logLink,
};
