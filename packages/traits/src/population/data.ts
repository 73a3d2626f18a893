import type { Frame } from "@thetakit/formula";

/** The columns of a model matrix without its intercept. */
export interface Covariates {
  /** Builds the same columns for new people. */
  frame: Frame;
  names: string[];
  /** What was taken off each column: its mean, or 0 for an indicator. */
  centres: Float64Array;
  /** The unit of each effect's prior: the column's SD, or 1 for an indicator. */
  spreads: Float64Array;
  /** Centred, person by person. */
  values: Float64Array;
}

/** The values of a column of the people's details, and each person's place among them. */
export interface Membership {
  column: string;
  labels: string[];
  ofPerson: Int32Array;
}

/** All that sets people apart from one standard normal crowd. Plain data, which a fit keeps. */
export interface Population {
  covariates?: Covariates;
  /** The first is the reference. */
  groups?: Membership;
  /** Sampling weights, scaled to a mean of 1. */
  weights?: { column: string; values: Float64Array };
  clusters?: Membership;
  /** Each item's scale. Every scale has a trait of its own. */
  scales?: { labels: string[]; ofItem: Int32Array };
  /** The items that have parameters of their own in each group. */
  differing?: string[];
  /** By label, the parameters of the items that keep a bank's. They set the scale, so no mean or SD is held. */
  held?: Record<string, Record<string, number[]>>;
}

export const heldParameters = (
  population: Population | undefined,
  label: string,
): Record<string, number[]> | undefined =>
  population?.held && Object.hasOwn(population.held, label) ? population.held[label] : undefined;

export const countTraits = (population: Population | undefined): number => population?.scales?.labels.length ?? 1;

export const countGroups = (population: Population | undefined): number => population?.groups?.labels.length ?? 1;

export const traitOfItem = (population: Population | undefined, item: number): number =>
  population?.scales?.ofItem[item] ?? 0;

/** Whether the likelihood is a pseudo-likelihood, whose errors must come from the sandwich. */
export const isSurvey = (population: Population | undefined): boolean =>
  population?.weights !== undefined || population?.clusters !== undefined;

/** The pairs of traits, in the order of their correlations. */
export function pairsOf(traits: number): [number, number][] {
  return Array.from({ length: traits }, (_, first) =>
    Array.from({ length: traits - first - 1 }, (_unused, gap): [number, number] => [first, first + gap + 1]),
  ).flat();
}
