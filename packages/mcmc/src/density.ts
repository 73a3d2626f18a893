import { ThetakitError } from "@thetakit/core";
import { type Fit, indexedShape, labelledShape, type PreparedData } from "@thetakit/posterior";
import { defineModel } from "./define-model.js";
import { fitModel } from "./fit-model.js";
import type { Kernel } from "./kernel.js";
import { blockMetropolis } from "./kernels/block-metropolis.js";
import { hamiltonian } from "./kernels/hamiltonian/plain.js";
import { hitAndRun } from "./kernels/hit-and-run.js";
import { scalarMetropolis } from "./kernels/scalar-metropolis.js";
import type { GradientTarget, Target } from "./kernels/target.js";
import type { Model, ModelWorker, Sampler } from "./model.js";
import type { RunOptions } from "./run.js";

/** Anyone's own distribution over real vectors. */
export interface Density {
  /** A point of positive density. Chains start scattered around it. */
  start: ArrayLike<number>;
  /** Up to a constant; -Infinity outside the support. Tempering heats all of it. */
  logDensity(position: Float64Array): number;
  /** Writes the gradient of `logDensity`. With it the default sampler is `nuts`. */
  gradient?(position: Float64Array, gradient: Float64Array): void;
  /** Names of the coordinates. */
  labels?: readonly string[];
  worker?: ModelWorker;
}

// eslint-disable-next-line @typescript-eslint/no-generated-empty-object-type -- a density has no options of its own
type NoOptions = Record<never, never>;

function samplerOf(
  density: Density,
  description: string,
  makeKernel: (target: Target & GradientTarget) => Kernel,
): Sampler<PreparedData, object> {
  return {
    description,
    start(_data, _options, { random, init }) {
      const centre = Float64Array.from(init.position ?? density.start);
      if (!Number.isFinite(density.logDensity(centre))) {
        throw new ThetakitError(
          "invalid-option",
          `The log density at the start is ${density.logDensity(centre)}. Start where it is finite.`,
        );
      }
      const position = centre.slice();
      for (let spread = 1; !init.position; spread /= 2) {
        position.set(centre.map((value) => value + spread * random.normal()));
        if (Number.isFinite(density.logDensity(position))) break;
      }
      const kernel = makeKernel({
        position,
        logDensity: (point, heat) => heat * density.logDensity(point),
        gradient(point, gradient, heat) {
          density.gradient?.(point, gradient);
          for (let place = 0; place < gradient.length; place++) gradient[place] *= heat;
          return heat * density.logDensity(point);
        },
      });
      return {
        state: position,
        kernel,
        logLikelihood: () => density.logDensity(position),
        record: (values) => {
          values.position.set(position);
        },
      };
    },
  };
}

/** A density as a model with the one parameter `position` and no data, for `fitModel` and the tuners. */
export function densityModel(density: Density): Model<NoOptions, PreparedData, object, null> {
  const { labels, start } = density;
  if (start.length === 0 || (labels && labels.length !== start.length)) {
    throw new ThetakitError(
      "invalid-option",
      `The density's start has ${start.length} values. Give at least one, and one per label.`,
    );
  }
  return defineModel<NoOptions, PreparedData, object, null>({
    name: "density",
    description: "A distribution given by its log density",
    options: {},
    worker: density.worker,
    prepare: () => ({}),
    parameters: () => ({ position: labels ? labelledShape(labels) : indexedShape(start.length) }),
    samplers: {
      ...(density.gradient && {
        nuts: samplerOf(density, "The no-U-turn sampler", (target) => hamiltonian(target)),
        hamiltonian: samplerOf(density, "About 16 leapfrog steps", (target) => hamiltonian(target, { steps: 16 })),
      }),
      block: samplerOf(density, "A random walk with a learnt covariance", (target) => blockMetropolis(target)),
      metropolis: samplerOf(density, "A random walk on each coordinate", (target) => scalarMetropolis(target)),
      "hit-and-run": samplerOf(density, "Steps in random directions", (target) => hitAndRun(target)),
    },
  });
}

/** Draws from a density, as the parameter `position`. */
export function sampleDensity(density: Density, options: RunOptions = {}): Promise<Fit> {
  return fitModel(densityModel(density), null, options);
}
