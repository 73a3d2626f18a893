// The files that the R package BayesBinMix writes. Chains follow one another, and labels count from 1.
import { ThetakitError } from "@thetakit/core";
import { Random } from "@thetakit/distributions";
import { classProbabilities, type Components, permuteColumns } from "../parameters.js";
import { collectDraws, type ModalDraw, relabelByAllocations, relabelByProbabilities } from "../identify.js";
import { meanProbabilities } from "./predict.js";
import { drawsAt, type MixtureFit, Replay } from "./record.js";

type Files = Record<string, string>;

/** Just under the longest text that JavaScript engines hold. */
const MOST_CHARACTERS = 500_000_000;

const lines = (rows: readonly string[]): string => `${rows.join("\n")}\n`;
const quote = (name: string | number): string => `"${name}"`;
const numbered = (count: number, prefix = ""): string[] =>
  Array.from({ length: count }, (_, place) => `${prefix}${place + 1}`);
const fromOne = (labels: ArrayLike<number>): string => Array.from(labels, (label) => label + 1).join(" ");

function rowsOf(values: Float64Array, width: number, separator: string): string[] {
  return Array.from({ length: values.length / width }, (_, row) =>
    values.subarray(row * width, (row + 1) * width).join(separator),
  );
}

/** As R writes a matrix: the header has no entry for the row names. */
function table(columns: readonly string[], names: readonly (string | number)[], rows: readonly string[]): string {
  return lines([columns.map(quote).join(" "), ...rows.map((row, place) => `${quote(names[place])} ${row}`)]);
}

function parameterTable(draws: readonly Components[], items: number): string {
  const count = draws[0].weights.length;
  const columns = numbered(items).flatMap((item) => numbered(count, "theta.").map((name) => `${name}-${item}`));
  const rows = draws.map(({ weights, probabilities }) => `${probabilities.join(" ")} ${weights.join(" ")}`);
  return table([...columns, ...numbered(count, "p.")], numbered(draws.length), rows);
}

function everyDrawFiles({ raw, clusters }: Replay, draws: readonly ModalDraw[]): Files {
  const hotter = raw.hotter.length / draws.length;
  const rungs = draws.map(({ draw }) =>
    [raw.components[draw], ...raw.hotter.subarray(draw * hotter, (draw + 1) * hotter)].join(" "),
  );
  const padded = ({ weights, probabilities }: Components): string => {
    const absent = " NA".repeat(clusters.prior.most - weights.length);
    return rowsOf(probabilities, weights.length, " ")
      .map((row) => row + absent)
      .join(" ");
  };
  return {
    "K.allChains.txt": lines([numbered(hotter + 1, "chain.").join(" "), ...rungs]),
    "K.txt": lines(Array.from(raw.components, String)),
    "z.varK.txt": lines(draws.map(({ allocations }) => fromOne(allocations))),
    "p.varK.txt": lines(draws.map(({ weights }) => weights.join(" "))),
    "theta.varK.txt": lines(draws.map(padded)),
  };
}

function relabelledFiles({ data, details }: MixtureFit, { clusters }: Replay, modal: readonly ModalDraw[]): Files {
  const count = details.modalComponents;
  const { ecr, "ecr-iterative-1": iterative } = relabelByAllocations(modal, data.truth);
  const read = (place: number): Float64Array => classProbabilities(clusters, modal[place]);
  const stephens = relabelByProbabilities(clusters, modal, read, data.truth ?? ecr.clustering);
  const methods = [
    { ...stephens, parameterName: "STEPHENS", allocationName: "KL" },
    { ...ecr, parameterName: "ECR", allocationName: "ECR" },
    { ...iterative, parameterName: "ECR-ITERATIVE1", allocationName: "ECR-ITERATIVE1" },
  ];
  const files: Files = {
    [`rawMCMC.mapK.${count}.txt`]: parameterTable(modal, clusters.items),
    [`reorderedSingleBestClusterings.mapK.${count}.txt`]: table(
      ["STEPHENS", "ECR", "ECR-ITERATIVE-1"],
      numbered(clusters.people, "z."),
      ecr.clustering.map((_, person) => fromOne(methods.map(({ clustering }) => clustering[person]))),
    ),
    [`classificationProbabilities.mapK.${count}.csv`]: lines([
      numbered(count, "V").map(quote).join(","),
      ...rowsOf(details.classProbabilities, count, ","),
    ]),
  };
  for (const { permutations, parameterName, allocationName } of methods) {
    const reordered = modal.map(({ weights, probabilities }, place) => ({
      weights: permuteColumns(weights, permutations[place]),
      probabilities: permuteColumns(probabilities, permutations[place]),
    }));
    files[`reorderedMCMC-${parameterName}.mapK.${count}.txt`] = parameterTable(reordered, clusters.items);
    files[`z.${allocationName}.mapK.${count}.txt`] = table(
      numbered(clusters.people, "V"),
      modal.map(({ draw }) => draw + 1),
      modal.map(({ allocations }, place) =>
        fromOne(Array.from(allocations, (old) => permutations[place].indexOf(old))),
      ),
    );
  }
  return files;
}

function missingCellFiles({ data, details }: MixtureFit, replay: Replay, draws: readonly ModalDraw[]): Files {
  const { people, items } = replay.clusters;
  const { values } = data.responses;
  const random = new Random(details.raw.seed).split(-1);
  const complete = ({ allocations, weights, probabilities }: ModalDraw): string => {
    const byItem = new Uint8Array(values.length).map((_, place) => {
      const item = Math.floor(place / people);
      const value = values[(place % people) * items + item];
      if (!Number.isNaN(value)) return value;
      return Number(random.uniform() < probabilities[item * weights.length + allocations[place % people]]);
    });
    return byItem.join(" ");
  };
  const means = meanProbabilities(replay, drawsAt(details.raw, details.modalComponents));
  const estimated = values.map((value, cell) => (Number.isNaN(value) ? means[cell] : value));
  return {
    "x.txt": lines(draws.map(complete)),
    "xEstimated.txt": lines([
      numbered(items, "V").join(" "),
      ...rowsOf(estimated, items, " ").map((row, person) => `${person + 1} ${row}`),
    ]),
  };
}

export function bayesBinMixFiles(fit: MixtureFit): Files {
  const { raw, modalComponents } = fit.details;
  const replay = new Replay(fit, raw);
  const { people, items, prior } = replay.clusters;
  const hasMissing = fit.data.responses.values.some(Number.isNaN);
  const widest = Math.max(
    items * (22 * modalComponents + 3 * prior.most),
    3 * people,
    hasMissing ? 2 * people * items : 0,
  );
  if (widest * raw.components.length > MOST_CHARACTERS) {
    throw new ThetakitError(
      "limit-exceeded",
      `One of these files would exceed 500 MB. Export a fit with at most ${Math.floor(MOST_CHARACTERS / widest)} draws in all.`,
    );
  }
  const draws = collectDraws(replay, [...raw.components.keys()]);
  const modal = draws.filter(({ weights }) => weights.length === modalComponents);
  return {
    ...everyDrawFiles(replay, draws),
    ...(modalComponents === 1
      ? { "MCMC.mapK.1.txt": parameterTable(modal, items) }
      : relabelledFiles(fit, replay, modal)),
    ...(hasMissing && missingCellFiles(fit, replay, draws)),
  };
}
