// The memory that the vector kernels work in.
import type { Responses } from "@thetakit/core";
import { createArena, type KernelBinary, padToLanes } from "@thetakit/simd";
import { binary } from "../generated/mixture.js";
import type { Prior } from "../options.js";

interface MixtureKernel {
  bindCells(...sizeAndPointers: number[]): void;
  bindScores(...strideAndPointers: number[]): void;
  bindSplit(...pointers: number[]): void;
  refreshScores(cluster: number, outsiderWeight: number, memberWeight: number): void;
  setScores(cluster: number, logWeight: number, logs: number): void;
  scoreRow(row: number, clusters: number): void;
  chooseCluster(
    row: number,
    own: number,
    clusters: number,
    favoured: number,
    bonus: number,
    heat: number,
    uniform: number,
  ): number;
  countRow(row: number, cluster: number, change: number): void;
  allocateInTurn(
    size: number,
    anchors: number,
    forced: number,
    spare: number,
    alpha: number,
    beta: number,
    gamma: number,
    heat: number,
  ): number;
}

export interface Workspace {
  kernel: MixtureKernel;
  /** At `(cluster * items + item) * 2 + value`. Two spare clusters at the end hold a proposal. */
  counts: Int32Array;
  /** One row's score in each cluster. */
  scores: Float64Array;
  /** The rows of a proposal, their sides (0 or 1), and a uniform draw for each. */
  members: Int32Array;
  sides: Uint8Array;
  uniforms: Float64Array;
  /** Two numbers per code for a proposal, or one for `setScores`. */
  pairs: Float64Array;
}

const mixtureKernel: KernelBinary<MixtureKernel> = { binary };
const MISSING = 2;

/** Each item's commonest state: 0, 1 or missing. */
function findBaselines({ items, values }: Responses): Uint8Array {
  const tallies = new Int32Array(3 * items.length);
  for (let cell = 0; cell < values.length; cell++) {
    tallies[3 * (cell % items.length) + (Number.isNaN(values[cell]) ? MISSING : values[cell])]++;
  }
  return new Uint8Array(items.length).map((_, item) => {
    const own = tallies.subarray(3 * item, 3 * item + 3);
    return own.indexOf(Math.max(...own));
  });
}

/** For each row in turn, the numbers that `encode` gives its cells, less the negative ones. */
function listCells(
  { people, items, values }: Responses,
  encode: (item: number, state: number) => number,
): { starts: Int32Array; list: Int32Array } {
  const starts = new Int32Array(people.length + 1);
  const list = new Int32Array(values.length);
  let length = 0;
  for (let person = 0, cell = 0; person < people.length; person++) {
    for (let item = 0; item < items.length; item++, cell++) {
      const code = encode(item, Number.isNaN(values[cell]) ? MISSING : values[cell]);
      if (code >= 0) list[length++] = code;
    }
    starts[person + 1] = length;
  }
  return { starts, list: list.subarray(0, length) };
}

/** log(prior + count) from a count of -1. That entry only ever cancels against itself, so it need only be finite. */
function tabulateLogs(prior: number, people: number): Float64Array {
  return new Float64Array(people + 2).map((_, place) => (place === 0 ? 0 : Math.log(prior + (place - 1))));
}

/**
 * A score table has a column per cluster. Its first entry scores a row that is at every item's baseline, and two more
 * per item say what the other two states add. A row then costs only its departures from the baselines.
 */
export function createWorkspace(responses: Responses, { alpha, beta, most }: Prior): Workspace {
  const people = responses.people.length;
  const items = responses.items.length;
  const columns = padToLanes(most, 8);
  const baselines = findBaselines(responses);
  const cells = listCells(responses, (item, state) => (state === MISSING ? -1 : 2 * item + state));
  const entries = listCells(responses, (item, state) =>
    state === baselines[item] ? -1 : 8 * columns * (1 + 2 * item + (state === MISSING ? baselines[item] : state)),
  );
  const { kernel, arrays } = createArena(mixtureKernel, {
    cellStarts: ["i32", cells.starts],
    cellCodes: ["i32", cells.list],
    entryStarts: ["i32", entries.starts],
    entryOffsets: ["i32", entries.list],
    baselines: ["u8", baselines],
    counts: ["i32", (most + 2) * 2 * items],
    logZeros: ["f64", tabulateLogs(beta, people)],
    logOnes: ["f64", tabulateLogs(alpha, people)],
    logTotals: ["f64", tabulateLogs(alpha + beta, people)],
    outsider: ["f64", (1 + 2 * items) * columns],
    member: ["f64", (1 + 2 * items) * columns],
    scores: ["f64", columns],
    weights: ["f32", columns],
    members: ["i32", people],
    sides: ["u8", people],
    uniforms: ["f64", people],
    pairs: ["f64", 4 * items],
  });
  const at = (...names: (keyof typeof arrays)[]): number[] => names.map((name) => arrays[name].byteOffset);
  kernel.bindCells(items, ...at("cellStarts", "cellCodes", "entryStarts", "entryOffsets", "baselines", "counts"));
  kernel.bindScores(8 * columns, ...at("logZeros", "logOnes", "logTotals", "outsider", "member", "scores", "weights"));
  kernel.bindSplit(...at("members", "sides", "uniforms", "pairs"));
  return { kernel, ...arrays };
}
