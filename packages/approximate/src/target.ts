import type { Steps } from "@thetakit/core";
import type { Random } from "@thetakit/distributions";
import { gradientAt, type Objective } from "@thetakit/optimize";
import { type Gaussian, logVolume, pullBack, transform } from "./gaussian.js";
import { checkSignal, type Settings } from "./options.js";
import type { Component } from "./proposal.js";

/** A log density in the coordinates where its Laplace approximation is the standard normal. */
export interface Target {
  size: number;
  /** With the Jacobian, so that it has the same integral. `-Infinity` outside the domain. */
  value(point: Float64Array): number;
  /** Undefined outside the domain. */
  gradient(point: Float64Array): Float64Array | undefined;
}

/** What a method makes of a target, in the target's coordinates. */
export interface Refinement {
  gaussian: Gaussian;
  /** The mixture to draw from for importance resampling. */
  proposal: Component[];
  converged: boolean;
  history: Record<string, number>[];
}

export type Refiner = (target: Target, settings: Settings, random: Random) => Steps<Refinement>;

export function whiten(objective: Objective, frame: Gaussian, signal: AbortSignal | undefined): Target {
  const jacobian = logVolume(frame);
  return {
    size: frame.mean.length,
    value(point) {
      checkSignal(signal);
      const value = objective.value(transform(frame, point));
      return Number.isFinite(value) ? value + jacobian : -Infinity;
    },
    gradient(point) {
      checkSignal(signal);
      const original = transform(frame, point);
      const gradient = objective.gradient ? new Float64Array(point.length) : gradientAt(objective, original);
      const value = objective.gradient ? objective.gradient(original, gradient) : objective.value(original);
      pullBack(frame, gradient);
      return Number.isFinite(value) && gradient.every(Number.isFinite) ? gradient : undefined;
    },
  };
}

/**
 * Moves a Gaussian by its covariance times the mean gradient, found from two points on each axis. That is the
 * first-order gap between the mode and the mean of a skewed density: slight in each coordinate, but in fifty
 * dimensions enough to waste most importance draws.
 */
export function* correctForSkew(target: Target, gaussian: Gaussian): Steps<Gaussian> {
  const { size } = target;
  const centre = target.gradient(gaussian.mean);
  if (!centre) return gaussian;
  const shift = centre.slice();
  for (let axis = 0; axis < size; axis++) {
    const [above, below] = [1, -1].map((sign) =>
      target.gradient(gaussian.mean.map((entry, row) => entry + sign * gaussian.root[row * size + axis])),
    );
    yield;
    if (!above || !below) continue;
    for (let row = 0; row < size; row++) shift[row] += (above[row] + below[row]) / 2 - centre[row];
  }
  pullBack(gaussian, shift);
  // A larger shift means that the expansion has broken down.
  const bounded = shift.map((entry) => Math.max(-1.5, Math.min(1.5, entry)));
  return { mean: transform(gaussian, bounded), root: gaussian.root };
}
