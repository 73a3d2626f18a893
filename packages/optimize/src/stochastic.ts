import type { Steps } from "@thetakit/core";
import { Random } from "@thetakit/distributions";
import type { Outcome, Position, Search } from "./search.js";

interface Candidate {
  point: Float64Array;
  value: number;
}

function randomOf(search: Search): Random {
  return new Random(search.settings.seed ?? Math.floor(Math.random() * Number.MAX_SAFE_INTEGER));
}

function conclude(search: Search, best: Candidate): Outcome {
  const position = search.position(best.point);
  return { ...position, converged: search.isStationary(position) };
}

/**
 * Simulated annealing with logarithmic cooling (Belisle 1992). The normal steps shrink with the temperature, and by a
 * further factor tuned towards a quarter of them accepted: without it nothing is accepted in many dimensions.
 */
export function* annealing(search: Search, start: Position, iterations = 50_000): Steps<Outcome> {
  const { temperature, evaluationsPerTemperature } = search.settings;
  const random = randomOf(search);
  let [current, best]: Candidate[] = [start, start];
  let stepFactor = 1;
  for (let iteration = 0; iteration < iterations; iteration++) {
    const cooling = 1 / Math.log(iteration - (iteration % evaluationsPerTemperature) + Math.E);
    const point = search.project(current.point.map((entry) => entry + stepFactor * cooling * random.normal()));
    const value = search.value(point);
    const isAccepted = value - current.value > -temperature * cooling * random.exponential();
    stepFactor = Math.min(10, stepFactor * (isAccepted ? 1.03 : 0.99));
    if (isAccepted) current = { point, value };
    if (value > best.value) best = current;
    search.record(best.value);
    yield;
  }
  return conclude(search, best);
}

const CROSSOVER_RATE = 0.8;
const MUTATION_RATE = 0.1;
const ELITE = 2;

/** Draws from a population sorted best first, by fitness scaled linearly so that the best has at most twice the mean. */
function selector(population: readonly Candidate[], random: Random): () => Candidate {
  const living = population.filter(({ value }) => value > -Infinity);
  const [best, worst] = [living[0].value, living[living.length - 1].value];
  const mean = living.reduce((sum, { value }) => sum + value, 0) / living.length;
  const floor = Math.min(worst, 2 * mean - best);
  return () => {
    for (;;) {
      const candidate = living[random.integer(living.length)];
      if (random.uniform() * (best - floor) <= candidate.value - floor) return candidate;
    }
  };
}

/** Replaces two points by random convex blends of each other, coordinate by coordinate. */
function cross(first: Float64Array, second: Float64Array, random: Random): void {
  for (let index = 0; index < first.length; index++) {
    const shift = random.uniform() * (second[index] - first[index]);
    first[index] += shift;
    second[index] -= shift;
  }
}

/** A real-valued genetic algorithm: proportional selection, blend crossover, uniform mutation and elitism. */
export function* genetic(search: Search, start: Position, generations = 500): Steps<Outcome> {
  const { populationSize, radius } = search.settings;
  const random = randomOf(search);
  const lower = search.lower.map((limit, index) => (limit > -Infinity ? limit : start.point[index] - radius));
  const upper = search.upper.map((limit, index) => (limit < Infinity ? limit : start.point[index] + radius));
  const gene = (index: number): number => lower[index] + random.uniform() * (upper[index] - lower[index]);
  const rate = (point: Float64Array): Candidate => ({ point, value: search.value(point) });
  const bestFirst = (first: Candidate, second: Candidate): number => second.value - first.value || 0;

  let population: Candidate[] = [start];
  while (population.length < populationSize) {
    population.push(rate(lower.map((_, index) => gene(index))));
    yield;
  }
  population.sort(bestFirst);
  for (let generation = 0; generation < generations; generation++) {
    const select = selector(population, random);
    const next = population.slice(0, ELITE);
    while (next.length < populationSize) {
      const children = [select().point.slice(), select().point.slice()];
      if (random.uniform() < CROSSOVER_RATE) cross(children[0], children[1], random);
      for (const child of children.slice(0, populationSize - next.length)) {
        const index = random.integer(search.size);
        if (random.uniform() < MUTATION_RATE) child[index] = gene(index);
        next.push(rate(child));
      }
      yield;
    }
    population = next.sort(bestFirst);
    search.record(population[0].value);
    yield;
  }
  return conclude(search, population[0]);
}
