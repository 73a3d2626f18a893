// Tidy results. Clusters count from 1 here, as the index of `weight` and `probability` does.
import { findLabel, type GivenOptions, option, parseOptions, type Reference, ThetakitError } from "@thetakit/core";
import { checkFit } from "@thetakit/posterior";
import { logComponentTerms } from "../likelihood.js";
import { priorOf } from "../options.js";
import { PACKAGE } from "../package.js";
import { PartitionPrior } from "../prior.js";
import { type MixtureFit, type RawDraws, shareByCount } from "./record.js";

export interface MixtureComponentsRow {
  count: number;
  /** The share of draws with this many components, K, empty ones included. */
  components: number;
  /** The same probability with less Monte Carlo error: the mean of its exact value given each draw's partition. */
  componentsSmoothed: number;
  /** The share of draws with this many clusters that are not empty. */
  occupied: number;
}

export interface MixtureMembershipRow {
  person: string;
  cluster: number;
  probability: number;
}

export interface MixtureClusteringRow {
  person: string;
  ecr: number;
  ecrIterative1: number;
  stephens: number;
  /** The class probability of the person's cluster under ECR. */
  probability: number;
}

export interface MixtureCoClusteringRow {
  first: string;
  second: string;
  probability: number;
}

/** The posterior of the number of components, and of the number that are occupied. */
export function mixtureComponents(fit: MixtureFit): MixtureComponentsRow[] {
  const { data, options, details } = checkFit(fit, ["mixture"], PACKAGE);
  const { raw } = details;
  const prior = priorOf(options);
  const partitions = new PartitionPrior(logComponentTerms(prior, data.responses.people.length));
  const components = shareByCount(raw.components, prior.most);
  const occupied = shareByCount(raw.occupied, prior.most);
  const smoothed = new Float64Array(prior.most + 1);
  occupied.forEach((share, blocks) => {
    if (share > 0)
      partitions.componentProbabilities(blocks).forEach((chance, count) => (smoothed[count] += share * chance));
  });
  return [...components.keys()].slice(1).map((count) => ({
    count,
    components: components[count],
    componentsSmoothed: smoothed[count],
    occupied: occupied[count],
  }));
}

export function membershipRows(people: readonly string[], probabilities: Float64Array): MixtureMembershipRow[] {
  const count = probabilities.length / people.length;
  return Array.from(probabilities, (probability, cell) => ({
    person: people[Math.floor(cell / count)],
    cluster: (cell % count) + 1,
    probability,
  }));
}

/** Each person's probability of each cluster, given the modal K. */
export function mixtureMemberships(fit: MixtureFit): MixtureMembershipRow[] {
  const { data, details } = checkFit(fit, ["mixture"], PACKAGE);
  return membershipRows(data.responses.people, details.classProbabilities);
}

/** Each person's best cluster under three ways to relabel, given the modal K. */
export function mixtureClusterings(fit: MixtureFit): MixtureClusteringRow[] {
  const { data, details } = checkFit(fit, ["mixture"], PACKAGE);
  const { clusterings, classProbabilities, modalComponents } = details;
  return data.responses.people.map((person, row) => ({
    person,
    ecr: clusterings.ecr[row] + 1,
    ecrIterative1: clusterings["ecr-iterative-1"][row] + 1,
    stephens: clusterings.stephens[row] + 1,
    probability: classProbabilities[row * modalComponents + clusterings.ecr[row]],
  }));
}

const MOST_PAIRED = 1500;

export const coClusteringOptions = {
  people: option.custom<readonly Reference[]>("The people to pair. Default: all.", {
    expects: "a list of labels or indices",
    accepts: (value) => Array.isArray(value) && value.every((entry) => ["string", "number"].includes(typeof entry)),
    flag: "texts",
  }),
};

export type MixtureCoClusteringOptions = GivenOptions<typeof coClusteringOptions>;

/** A symmetric matrix, row by row. */
function sharedShares({ allocations, components }: RawDraws, rows: readonly number[]): Float64Array {
  const draws = components.length;
  const people = allocations.length / draws;
  const histories = rows.map((row) => allocations.slice(0, draws).map((_, draw) => allocations[draw * people + row]));
  const shares = new Float64Array(rows.length * rows.length);
  histories.forEach((own, first) => {
    for (let second = 0; second <= first; second++) {
      const other = histories[second];
      let same = 0;
      for (let draw = 0; draw < draws; draw++) same += Number(own[draw] === other[draw]);
      shares[first * rows.length + second] = shares[second * rows.length + first] = same / draws;
    }
  });
  return shares;
}

/** For each ordered pair of people, the probability that they share a cluster, over all K. It needs no relabelling. */
export function mixtureCoClustering(fit: MixtureFit, options?: MixtureCoClusteringOptions): MixtureCoClusteringRow[] {
  const labels = checkFit(fit, ["mixture"], PACKAGE).data.responses.people;
  const { people = [...labels.keys()] } = parseOptions(coClusteringOptions, options);
  if (people.length > MOST_PAIRED) {
    throw new ThetakitError(
      "limit-exceeded",
      `${people.length} people make too many pairs to list. Name at most ${MOST_PAIRED} in the option "people".`,
    );
  }
  const rows = people.map((person) => findLabel(labels, person, 'Option "people"'));
  return Array.from(sharedShares(fit.details.raw, rows), (probability, pair) => ({
    first: labels[rows[Math.floor(pair / rows.length)]],
    second: labels[rows[pair % rows.length]],
    probability,
  }));
}
