// Two ways to weigh the permutations of one draw by its complete-data likelihood.
import { describeValue, ThetakitError } from "@thetakit/core";
import type { Random } from "@thetakit/distributions";
import { AssignmentSolver } from "../assignment.js";
import type { Labels } from "../checks.js";
import type { Sizes } from "../problem.js";
import type { CompleteLogLikelihood, ObservationLogLikelihood, Rows } from "../types.js";

/**
 * Writes the probability that each old label (row) is each new one (column), and one permutation: the most probable,
 * or a random one.
 */
export type WeighDraw = (draw: number, marginals: Float64Array, chosen: Int32Array, random?: Random) => void;

/** Prepares a round for the given estimate of the parameters. */
export type Weigher = (estimate: Rows) => WeighDraw;

function checkLogLikelihood(value: number, where: () => string): number {
  if (Number.isFinite(value) || value === -Infinity) return value;
  throw new ThetakitError(
    "numerical-failure",
    `The log-likelihood is ${describeValue(value)} for ${where()}. It must return a finite number or -Infinity.`,
  );
}

function impossible(draw: number): ThetakitError {
  return new ThetakitError(
    "numerical-failure",
    `The log-likelihood is -Infinity for every permutation of draw ${draw + 1}. Check it, or start from another pivot.`,
  );
}

function checkSize(components: number, most: number, cure: string): void {
  if (components <= most) return;
  throw new ThetakitError("limit-exceeded", `"sjw" cannot weigh all orders of ${components} components. ${cure}`);
}

/** Steps through all permutations, each one exchange away from the last, by Heap's method. */
class Exchanges {
  readonly permutation: Int32Array;
  /** The two new labels that the last step exchanged. */
  first = 0;
  second = 0;
  private readonly turns: Int32Array;

  constructor(size: number) {
    this.turns = new Int32Array(size);
    this.permutation = this.turns.map((_, label) => label);
  }

  /** False after the last permutation. */
  advance(): boolean {
    const { permutation, turns } = this;
    let level = 1;
    for (; level < turns.length && turns[level] === level; level++) turns[level] = 0;
    if (level === turns.length) return false;
    this.first = level % 2 === 0 ? 0 : turns[level];
    this.second = level;
    const held = permutation[level];
    permutation[level] = permutation[this.first];
    permutation[this.first] = held;
    turns[level]++;
    return true;
  }
}

function setLabel(labels: Int32Array, members: readonly number[], label: number): void {
  for (let place = 0; place < members.length; place++) labels[members[place]] = label;
}

/** Tries all K! permutations, with a running maximum so that none need be stored. */
export function weighByEnumeration(
  { observations, components }: Sizes,
  allocations: Labels,
  data: Rows,
  logLikelihood: CompleteLogLikelihood,
): Weigher {
  checkSize(components, 11, 'Give "observationLogLikelihood", or use another method.');
  const relabelled = new Int32Array(observations);
  return (estimate) => (draw, marginals, chosen, random) => {
    const where = (): string => `draw ${draw + 1}`;
    const labels = allocations.subarray(draw * observations, (draw + 1) * observations);
    const members = Array.from({ length: components }, (): number[] => []);
    labels.forEach((old, observation) => members[old].push(observation));
    relabelled.set(labels);
    const steps = new Exchanges(components);
    const { permutation } = steps;
    marginals.fill(0);
    let largest = -Infinity;
    let total = 0;
    do {
      setLabel(relabelled, members[permutation[steps.first]], steps.first);
      setLabel(relabelled, members[permutation[steps.second]], steps.second);
      const value = checkLogLikelihood(logLikelihood(data, relabelled, estimate), where);
      if (value === -Infinity) continue;
      const isBest = value > largest;
      if (isBest) {
        const shrink = Math.exp(largest - value);
        for (let cell = 0; cell < marginals.length; cell++) marginals[cell] *= shrink;
        total *= shrink;
        largest = value;
      }
      const weight = Math.exp(value - largest);
      total += weight;
      for (let label = 0; label < components; label++) marginals[permutation[label] * components + label] += weight;
      if (random ? random.uniform() * total < weight : isBest) chosen.set(permutation);
    } while (steps.advance());
    if (total === 0) throw impossible(draw);
    for (let cell = 0; cell < marginals.length; cell++) marginals[cell] /= total;
  };
}

/** Sums of products over permutations, by sets of old labels: a set of size k stands for the first k new labels. */
class SubsetSums {
  readonly factors: Float64Array;
  private readonly setSizes: Uint8Array;
  private readonly before: Float64Array;
  private readonly after: Float64Array;

  constructor(private readonly size: number) {
    this.factors = new Float64Array(size * size);
    this.setSizes = new Uint8Array(1 << size);
    for (let set = 1; set < 1 << size; set++) this.setSizes[set] = this.setSizes[set >> 1] + (set & 1);
    this.before = new Float64Array(1 << size);
    this.after = new Float64Array(1 << size);
  }

  findMarginals(marginals: Float64Array): void {
    const { size, factors, setSizes, before, after } = this;
    const full = after.length - 1;
    after[full] = 1;
    for (let set = full - 1; set >= 0; set--) {
      let sum = 0;
      for (let old = 0; old < size; old++) {
        if (!(set & (1 << old))) sum += factors[old * size + setSizes[set]] * after[set | (1 << old)];
      }
      after[set] = sum;
    }
    marginals.fill(0);
    before.fill(0);
    before[0] = 1 / after[0];
    for (let set = 0; set < full; set++) {
      for (let old = 0; old < size; old++) {
        if (set & (1 << old)) continue;
        const weight = before[set] * factors[old * size + setSizes[set]];
        before[set | (1 << old)] += weight;
        marginals[old * size + setSizes[set]] += weight * after[set | (1 << old)];
      }
    }
  }

  /** Draws a permutation by its weight, after `findMarginals`. */
  draw(chosen: Int32Array, random: Random): void {
    const { size, factors, after } = this;
    for (let label = 0, set = 0; label < size; set |= 1 << chosen[label++]) {
      let left = random.uniform() * after[set];
      for (let old = 0; old < size && left >= 0; old++) {
        const weight = set & (1 << old) ? 0 : factors[old * size + label] * after[set | (1 << old)];
        if (weight > 0) chosen[label] = old;
        left -= weight;
      }
    }
  }
}

/** For a likelihood that is a sum over observations, where a permutation's weight is a product of K factors. */
export function weighBySubsets(
  { observations, components }: Sizes,
  allocations: Labels,
  data: Rows,
  logLikelihood: ObservationLogLikelihood,
): Weigher {
  checkSize(components, 22, "Use another method.");
  const solver = new AssignmentSolver(components);
  const { gain, rowBound, columnBound } = solver;
  const sums = new SubsetSums(components);
  return (estimate) => {
    const terms = new Float64Array(observations * components).map((_, cell) => {
      const observation = Math.floor(cell / components);
      const where = (): string => `observation ${observation + 1} under ${describeValue(estimate[cell % components])}`;
      return checkLogLikelihood(logLikelihood(data[observation], estimate[cell % components]), where);
    });
    return (draw, marginals, chosen, random) => {
      gain.fill(0);
      for (let observation = 0, cell = 0; observation < observations; observation++) {
        const row = allocations[draw * observations + observation] * components;
        for (let label = 0; label < components; label++) gain[row + label] += terms[cell++];
      }
      if (solver.solve(chosen) === -Infinity) throw impossible(draw);
      // Less the dual bounds, no factor exceeds 1 and the best permutation has weight 1, so the sum cannot underflow.
      for (let old = 0, cell = 0; old < components; old++) {
        for (let label = 0; label < components; label++, cell++) {
          const excess = chosen[label] === old ? 0 : gain[cell] - rowBound[old] - columnBound[label];
          sums.factors[cell] = Math.exp(Math.min(0, excess));
        }
      }
      sums.findMarginals(marginals);
      if (random) sums.draw(chosen, random);
    };
  };
}
