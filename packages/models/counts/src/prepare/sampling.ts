// How the rows were sampled: frequencies, sampling weights and clusters.
import { ThetakitError } from "@thetakit/core";
import { type Frame, type LeftSide, readDesign, readWeights, type Scope } from "@thetakit/formula";
import type { Journal } from "@thetakit/mcmc";
import type { Family } from "../likelihood/family.js";
import type { SamplingOptions } from "./sampling-options.js";
import { readResponse, type Response } from "./response.js";
import { guessWeightType } from "./weight-type.js";

/** What sandwich errors need to know. A fit without it has the errors of its model. */
export interface Sampling {
  correction: "hc0" | "hc1" | "hc3";
  /** Sampling weights, scaled to a mean of 1. They are also a factor of the data's `weights`. */
  weights?: Float64Array;
  /** The independent cases that each row stands for. Default 1. */
  copies?: Float64Array;
  /** Each row's cluster, from 0; -1 for a row without weight. */
  clusters?: Int32Array;
  clusterCount?: number;
}

/** With fewer, tests by the normal distribution reject too often (Cameron and Miller 2015). */
const FEW_CLUSTERS = 30;

/** Whether the likelihood is only a pseudo-likelihood, which gives estimates but no criteria and no ratio tests. */
export const isPseudoLikelihood = ({ sampling }: { sampling?: Sampling }): boolean =>
  (sampling?.weights ?? sampling?.clusters) !== undefined;

const refuse = (message: string): Error => new ThetakitError("invalid-option", message);

function checkOptions({ weights, weightType, frequencies }: SamplingOptions): void {
  if (weightType !== undefined && weights === undefined)
    throw refuse('Option "weightType" describes "weights", and there are none. Give them, or leave it out.');
  if (weightType === "frequency" && frequencies !== undefined)
    throw refuse('Both "weights" and "frequencies" are frequencies. Leave one out.');
}

function checkErrors(sampling: Sampling, family: Family, { robust }: SamplingOptions): void {
  if (robust === false)
    throw refuse('Sampling weights, clusters and "correction" need sandwich errors. Do not turn "robust" off.');
  const isPlain = (family.kind === "count" || family.kind === "binomial") && !isPseudoLikelihood({ sampling });
  if (sampling.correction === "hc3" && !isPlain) {
    throw refuse(
      'The correction hc3 is for a glm of counts or binomials without sampling weights or clusters. Set "correction" to hc1.',
    );
  }
}

function scaleToMeanOne(weights: Float64Array, frequencies: Float64Array | undefined): Float64Array {
  let [total, cases] = [0, 0];
  weights.forEach((weight, row) => {
    total += weight * (frequencies?.[row] ?? 1);
    if (weight > 0) cases += frequencies?.[row] ?? 1;
  });
  return weights.map((weight) => weight / (total / cases));
}

function numberClusters(
  codes: Float64Array,
  weights: Float64Array,
  name: string | undefined,
  journal: Journal,
): Pick<Sampling, "clusters" | "clusterCount"> {
  const places = new Map<number, number>();
  const clusters = Int32Array.from(codes, (code, row) => {
    if (!(weights[row] > 0)) return -1;
    if (!places.has(code)) places.set(code, places.size);
    return places.get(code) ?? -1;
  });
  if (places.size < 2) {
    throw new ThetakitError(
      "invalid-data",
      `All rows are in one cluster of ${String(name)}, which leaves nothing to estimate errors from. Name a finer column in "clusters", or use "robust" alone.`,
    );
  }
  if (places.size < FEW_CLUSTERS) {
    journal.warn(
      "few-clusters",
      `${String(name)} has only ${places.size} clusters. With fewer than ${FEW_CLUSTERS}, clustered errors tend to be too small. ` +
        `Cluster by smaller groups if those are independent, or add the column to the formula as a factor and use "robust" alone.`,
    );
  }
  return { clusters, clusterCount: places.size };
}

/** The response with its weights, and the sampling that its errors must allow for. */
export function readSample(
  { frame, scope, left }: { frame: Frame; scope: Scope; left: LeftSide },
  family: Family,
  options: SamplingOptions,
  journal: Journal,
): Response & { sampling?: Sampling } {
  checkOptions(options);
  const given = readWeights(frame, scope);
  const { frequencies: counted, clusters } = readDesign(frame, scope);
  const product = counted?.map((count, row) => count * given[row]) ?? given;
  if (!product.some((weight) => weight > 0))
    throw new ThetakitError("invalid-data", 'No row has a frequency and a weight above 0. Check "frequencies".');
  const plain = readResponse(left, scope, family, product);
  const hasShares =
    family.kind === "binomial" && !plain.response.every(Number.isInteger) && left.value().kind !== "bundle";
  const type =
    options.weightType ??
    (counted ? "sampling" : guessWeightType(frame, { weights: given, response: plain.response, hasShares }, journal));
  const isSampled = options.weights !== undefined && type === "sampling";
  if (!isSampled && !clusters && !options.robust && !options.correction) return plain;

  const frequencies = counted ?? (isSampled || options.weights === undefined ? undefined : given);
  // The trials behind one share are no independent cases: their dependence is what a sandwich allows for.
  const copies = hasShares ? undefined : frequencies;
  const weights = isSampled ? scaleToMeanOne(given, copies) : undefined;
  const response = weights ? readResponse(left, scope, family, frequencies ?? given.map(() => 1), weights) : plain;
  const sampling: Sampling = {
    correction: options.correction ?? "hc0",
    ...(weights && { weights }),
    ...(copies && { copies }),
    ...(clusters && numberClusters(clusters, response.weights, frame.clustersExpression, journal)),
  };
  checkErrors(sampling, family, options);
  return { ...response, sampling };
}
