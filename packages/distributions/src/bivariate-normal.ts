import { rejectArgument } from "./checks.js";
import { gaussLegendre, type QuadratureRule } from "./quadrature.js";
import { standardCdf } from "./standard-normal.js";

let rule: QuadratureRule | undefined;

/** Sheppard's integral over the angle asin ρ, which is smooth while |ρ| is well below 1. */
function moderateCdf(h: number, k: number, rho: number): number {
  const independent = standardCdf(h) * standardCdf(k);
  if (Math.abs(h) > 40 || Math.abs(k) > 40) return independent;
  const { nodes, weights } = (rule ??= gaussLegendre(24, 0, 1));
  const angle = Math.asin(rho);
  let sum = 0;
  for (let place = 0; place < nodes.length; place++) {
    const sine = Math.sin(angle * nodes[place]);
    sum += weights[place] * Math.exp((h * k * sine - 0.5 * (h * h + k * k)) / (1 - sine * sine));
  }
  return independent + (angle * sum) / (2 * Math.PI);
}

/** Splits on whether Y − X exceeds k − h. On each side one bound implies the other, and Y − X is nearly free of both. */
function strongCdf(h: number, k: number, rho: number): number {
  if (rho === 1 || Math.abs(h) > 40 || Math.abs(k) > 40) return standardCdf(Math.min(h, k));
  const spread = Math.sqrt(2 * (1 - rho));
  return moderateCdf(h, (k - h) / spread, -spread / 2) + moderateCdf(k, (h - k) / spread, -spread / 2);
}

/** P(X ≤ x, Y ≤ y) for two standard normal variables. The error is absolute, about 1e-15. */
export function bivariateNormalCdf(x: number, y: number, correlation: number): number {
  if (Math.abs(correlation) > 1) rejectArgument("correlation", correlation, "from -1 to 1");
  const low = Math.min(x, y);
  const high = Math.max(x, y);
  const most = standardCdf(low);
  let value: number;
  if (correlation > 0.8) value = strongCdf(low, high, correlation);
  else if (correlation < -0.8) value = most - strongCdf(low, -high, -correlation);
  else value = moderateCdf(low, high, correlation);
  return Math.min(most, Math.max(0, value));
}
