// The eigenvalues of the items' correlations, beside those of shuffled answers (Horn 1965) and of answers drawn from
// the fitted model (Drasgow and Lissak 1983). Both keep the data's missing cells.
import { identityMatrix, symmetricEigen } from "@thetakit/core";
import { drawCategorical, Random, shuffleInPlace } from "@thetakit/distributions";
import { itemProbabilities, itemQuantile } from "@thetakit/items";
import { isForCounts } from "../options.js";
import { bufferOf } from "../outputs/averages.js";
import { correlatePairs, limitItems } from "./pairs.js";
import type { Answers, Scale } from "./scales.js";

const MOST_ITEMS = 200;
/** With one less than a multiple of 20, a limit is exceeded by chance exactly once in 20. */
const [LEAST_SIMULATIONS, MOST_SIMULATIONS] = [19, 99];
/** The cells, and the equally costly steps of Jacobi's method, after which the least number serves. */
const MOST_WORK = 1e7;

export interface ComponentRow {
  component: number;
  eigenvalue: number;
  /** The 95th percentiles of this eigenvalue in shuffled answers, and in answers from the model. */
  shuffled: number;
  model: number;
  /** Null where there is no model to compare with. */
  flagged: boolean | null;
}

export interface ParallelSettings {
  seed: number;
  simulations?: number;
}

/** A pair without a correlation counts as 0. */
function eigenvaluesOf(answers: Answers, values: Float64Array): Float64Array {
  const size = answers.labels.length;
  const matrix = identityMatrix(size);
  for (const { first, second, correlation } of correlatePairs(answers, values))
    matrix[first * size + second] = matrix[second * size + first] = correlation;
  return symmetricEigen(matrix, size).values;
}

function shuffler({ labels, columns, answers }: Answers, random: Random): () => Float64Array {
  const byItem = labels.map((): number[] => []);
  answers.forEach((answer, cell) => byItem[columns[cell]].push(answer));
  return () => {
    for (const own of byItem) shuffleInPlace(random, own);
    const taken = new Int32Array(labels.length);
    return answers.map((_, cell) => byItem[columns[cell]][taken[columns[cell]]++]);
  };
}

/** People are drawn about their own estimates, so that those who met an item stay like those who did. */
function drawAnswers({ people, items, starts, columns }: Scale, random: Random): Float64Array {
  const drawn = new Float64Array(columns.length);
  people.forEach(({ estimate, variance }, person) => {
    const trait = estimate + Math.sqrt(Math.max(0, variance)) * random.normal();
    for (let cell = starts[person]; cell < starts[person + 1]; cell++) {
      const item = items[columns[cell]];
      drawn[cell] = isForCounts(item.family)
        ? itemQuantile(item, trait, random.uniform())
        : drawCategorical(random, itemProbabilities(item, trait, bufferOf(item.categories)));
    }
  });
  return drawn;
}

/** Without a scale there is no model to draw from, and nothing is flagged. */
export function parallelAnalysis(
  answers: Answers,
  scale: Scale | undefined,
  settings: ParallelSettings,
): ComponentRow[] {
  limitItems(answers, MOST_ITEMS, "Parallel analysis");
  const isLarge = MOST_SIMULATIONS * (answers.columns.length + answers.labels.length ** 3) > MOST_WORK;
  const { seed, simulations = isLarge ? LEAST_SIMULATIONS : MOST_SIMULATIONS } = settings;
  const random = new Random(seed);
  function limitsOf(draw: () => Float64Array): number[] {
    const sets = Array.from({ length: simulations }, () => eigenvaluesOf(answers, draw()));
    const rank = simulations - Math.floor((simulations + 1) / 20);
    return answers.labels.map((_, component) => Float64Array.from(sets, (values) => values[component]).sort()[rank]);
  }
  const shuffled = limitsOf(shuffler(answers, random));
  const model = scale ? limitsOf(() => drawAnswers(scale, random)) : shuffled.map(() => NaN);
  const eigenvalues = eigenvaluesOf(answers, answers.answers);
  const exceeds = (place: number): boolean => eigenvalues[place] > model[place];
  // The count stops at the first that does not exceed its limit. One unfolding trait makes two components of its own.
  let end = scale?.isUnfolding ? 2 : 1;
  while (exceeds(end)) end++;
  return Array.from(eigenvalues, (eigenvalue, place) => ({
    component: place + 1,
    eigenvalue,
    shuffled: shuffled[place],
    model: model[place],
    flagged: scale ? place > 0 && place < end && exceeds(place) : null,
  }));
}
