// Scores of people with several traits, for whom a grid would be too large. Each has a Metropolis chain of their own,
// which takes some steps under each draw of the items. Jumps to a t distribution fitted to the chain's past keep it
// from lagging behind the items, and steps of a random walk serve where that fit is poor.
import { choleskyInPlace, dot, solveLowerInPlace, type SparseResponses } from "@thetakit/core";
import { drawChiSquared, Random } from "@thetakit/distributions";
import { itemLogProbability, itemMean, itemProbabilities } from "@thetakit/items";
import { quantile, type Values } from "@thetakit/posterior";
import { countTraits, createPerson, type CurveItem, type FittedCurves, populationsOf } from "./fitted-curves.js";
import { createScores, type Scores } from "./scores.js";
import { drawsOf } from "./sets.js";

const DEGREES = 6;
/** Under each draw, a chain takes so many steps, and the jumps among the later half count. */
const STEPS_PER_TRAIT = 3;
const FEWEST_STEPS = 9;
/** Before that, the proposals are fitted after each of these rounds, which visit so many draws spread over the fit. */
const WARMUP_ROUNDS = [10, 10, 15, 30];
/** A random walk's step is between this share of the best size for a normal posterior and all of it. */
const SHORTEST_STEP = 0.1;
/** Probabilities are multiplied, to save logarithms, until the product falls to this. */
const LEAST_PRODUCT = 1e-150;
/** The values held at once: 32 MB. */
const MOST_VALUES = 1 << 22;

/** A person's log posterior under one draw, up to a constant. */
type Density = (person: number, traits: Float64Array) => number;

function densityOf(curves: FittedCurves, { starts, columns, answers }: SparseResponses, draw: Values): Density {
  const { traits: own, views } = createPerson(curves);
  const values = { ...draw, ...views };
  const populations = populationsOf(curves, draw);
  const items = curves.responses.items.map((_, item): CurveItem => curves.item(draw, item));
  const chances = Array.from(curves.categories, (length) => new Float64Array(length));
  return (person, traits) => {
    own.set(traits);
    let sum = 0;
    let product = 1;
    for (let place = 0; place < own.length; place++)
      sum -= ((own[place] - populations[place].mean) / populations[place].sd) ** 2 / 2;
    for (let cell = starts[person]; cell < starts[person + 1]; cell++) {
      const column = columns[cell];
      const item = items[column];
      const trait = curves.trait?.(values, 0, column) ?? NaN;
      const answer = answers[cell] - curves.lowestCodes[column];
      if (item.noiseSd !== undefined) sum -= ((answer - itemMean(item, trait)) / item.noiseSd) ** 2 / 2;
      else if (!item.family.probabilities) sum += itemLogProbability(item, trait, answer, chances[column]);
      else product *= Math.max(LEAST_PRODUCT, itemProbabilities(item, trait, chances[column])[answer]);
      if (product > LEAST_PRODUCT) continue;
      sum += Math.log(product);
      product = 1;
    }
    return sum + Math.log(product);
  };
}

class PersonChain {
  /** The states that count, trait by trait. */
  kept: number[][];
  private state: Float64Array;
  private trial: Float64Array;
  private readonly noise: Float64Array;
  /** Of the proposals: the centre, and the lower Cholesky factor of the scale. */
  private centre: Float64Array;
  private root: Float64Array;

  constructor(
    private readonly person: number,
    populations: readonly { mean: number; sd: number }[],
    private readonly random: Random,
  ) {
    const size = populations.length;
    this.centre = Float64Array.from(populations, ({ mean }) => mean);
    [this.state, this.trial, this.noise] = [this.centre.slice(), new Float64Array(size), new Float64Array(size)];
    this.root = new Float64Array(size * size);
    populations.forEach(({ sd }, place) => (this.root[place * (size + 1)] = sd));
    this.kept = populations.map(() => []);
  }

  /** Takes the steps of one draw. */
  advance(density: Density): void {
    const { person, random } = this;
    const size = this.state.length;
    const steps = Math.max(FEWEST_STEPS, STEPS_PER_TRAIT * size);
    let current = density(person, this.state);
    for (let step = 0; step < steps; step++) {
      const isJump = step % 2 === 0;
      if (isJump) this.propose(this.centre, Math.sqrt(DEGREES / drawChiSquared(random, DEGREES)));
      else this.propose(this.state, (2.38 / Math.sqrt(size)) * SHORTEST_STEP ** random.uniform());
      const proposed = density(person, this.trial);
      const correction = isJump ? this.jumpLogDensity(this.state) - this.jumpLogDensity(this.trial) : 0;
      if (proposed - current + correction > -random.exponential())
        [this.state, this.trial, current] = [this.trial, this.state, proposed];
      if (isJump && 2 * step >= steps) this.kept.forEach((own, place) => own.push(this.state[place]));
    }
  }

  /** Fits the proposals to the kept states, and forgets those. A little of the last scale keeps it positive definite. */
  adapt(): void {
    const { kept, root } = this;
    const [size, count] = [kept.length, kept[0].length];
    this.centre = Float64Array.from(kept, meanOf);
    const gaps = kept.map((own, place) => Float64Array.from(own, (value) => value - this.centre[place]));
    const rowOf = (row: number): Float64Array => root.subarray(row * size, (row + 1) * size);
    const scale = root.map((_, entry) => {
      const [row, column] = [Math.floor(entry / size), entry % size];
      return (dot(gaps[row], gaps[column]) + dot(rowOf(row), rowOf(column))) / count;
    });
    if (choleskyInPlace(scale, size)) this.root = scale;
    this.kept = kept.map(() => []);
  }

  private propose(from: Float64Array, spread: number): void {
    const { noise, root, trial } = this;
    for (let row = 0; row < noise.length; row++) {
      noise[row] = spread * this.random.normal();
      trial[row] = from[row];
      for (let column = 0; column <= row; column++) trial[row] += root[row * noise.length + column] * noise[column];
    }
  }

  private jumpLogDensity(point: Float64Array): number {
    const { noise, centre } = this;
    for (let place = 0; place < noise.length; place++) noise[place] = point[place] - centre[place];
    solveLowerInPlace(this.root, noise.length, noise);
    return -0.5 * (DEGREES + noise.length) * Math.log1p(dot(noise, noise) / DEGREES);
  }
}

const meanOf = (values: readonly number[]): number => values.reduce((sum, value) => sum + value, 0) / values.length;

function describe(values: readonly number[], level: number, scores: Scores, at: number): void {
  const mean = (scores.estimate[at] = meanOf(values));
  scores.standardError[at] = Math.sqrt(meanOf(values.map((value) => (value - mean) ** 2)));
  [scores.lower[at], scores.upper[at]] = quantile(values, [(1 - level) / 2, (1 + level) / 2]);
}

/** Person by person, and within a person trait by trait. Point estimates of the items stand for `maxDraws` draws. */
export function sampleScores(
  curves: FittedCurves,
  observed: SparseResponses,
  { level, maxDraws, seed }: { level: number; maxDraws: number; seed: number },
): Scores {
  const draws = drawsOf(curves, maxDraws);
  const rounds = draws.count > 1 ? draws.count : maxDraws;
  const [size, people] = [countTraits(curves), [...observed.people.keys()]];
  const scores = createScores(() => new Float64Array(people.length * size));
  const batch = Math.ceil(MOST_VALUES / (rounds * size * size));
  for (let first = 0; first < people.length; first += batch) {
    const populations = populationsOf(curves, draws.read(0));
    // Each person has the same stream, so that a score does not depend on who else is scored.
    const chains = people
      .slice(first, first + batch)
      .map((person) => new PersonChain(person, populations, new Random(seed)));
    const run = (length: number): void => {
      for (let round = 0; round < length; round++) {
        const density = densityOf(curves, observed, draws.read(Math.floor((round * draws.count) / length)));
        for (const chain of chains) chain.advance(density);
      }
    };
    for (const length of WARMUP_ROUNDS) {
      run(length);
      for (const chain of chains) chain.adapt();
    }
    run(rounds);
    chains
      .flatMap(({ kept }) => kept)
      .forEach((values, place) => {
        describe(values, level, scores, first * size + place);
      });
  }
  return scores;
}
