// Blocks of item parameters, laid out as `assembly/block.ts` reads them, and what they learn in warm-up.
import { LearntCovariance } from "@thetakit/mcmc";
import type { BetaPrior } from "../prior.js";

export interface BlockDesign {
  /** Places in the vector. With `hasLocation`, the first is a location and the block is one item's. */
  places: Int32Array;
  priors: BetaPrior[];
  hasLocation: boolean;
  /** How many of the last places are thresholds. */
  thresholds: number;
  /** The items whose likelihood the places enter. */
  firstItem: number;
  endItem: number;
  firstScale: number;
}

export interface BlockMemory {
  blocks: Int32Array;
  blockRows: Float64Array;
  blockTuning: Float64Array;
  /** Which way each column is walked: 1 or -1. */
  blockDirections: Float32Array;
}

export interface Block {
  /** Steps tried and accepted after warm-up. */
  counts: Float64Array;
  shape: LearntCovariance;
  /** The covariance is learnt as if facing one way, so that it suits a state after a flip or a swap too. */
  learn(facing: number, closesWindow: boolean): void;
}

const RECORD_LENGTH = 7;
const ROW_LENGTH = 6;

const tuningLength = ({ places: { length } }: BlockDesign): number => 2 + length + length * length;

/** The arrays of a `BlockMemory`, for an arena. */
export function blockSpace(designs: readonly BlockDesign[]): {
  blocks: ["i32", number];
  blockRows: ["f64", number];
  blockTuning: ["f64", number];
  blockDirections: ["f32", number];
} {
  const rows = designs.reduce((sum, { places }) => sum + places.length, 0);
  return {
    blocks: ["i32", RECORD_LENGTH * designs.length],
    blockRows: ["f64", ROW_LENGTH * rows],
    blockDirections: ["f32", rows],
    blockTuning: ["f64", designs.reduce((sum, design) => sum + tuningLength(design), 0)],
  };
}

function writeRows(
  { places, priors }: BlockDesign,
  rows: Float64Array,
  vector: Float64Array,
  directions: number,
): void {
  const words = new Int32Array(rows.buffer, rows.byteOffset, 2 * rows.length);
  priors.forEach(({ lower, upper, first, second }, row) => {
    rows.set([lower, upper, first - 1, second - 1], ROW_LENGTH * row);
    words.set([vector.byteOffset + 8 * places[row], directions + 4 * row], 2 * (ROW_LENGTH * (row + 1) - 1));
  });
}

function createBlock(
  { places, hasLocation, firstScale }: BlockDesign,
  tuning: Float64Array,
  vector: Float64Array,
): Block {
  const shape = new LearntCovariance(places.length);
  const scales = tuning.subarray(2, 2 + places.length).fill(firstScale);
  tuning.set(shape.factor, 2 + places.length);
  return {
    counts: tuning.subarray(0, 2),
    shape,
    learn(facing, closesWindow) {
      const sign = hasLocation ? facing : 1;
      vector[places[0]] *= sign;
      shape.add(vector, places);
      vector[places[0]] *= sign;
      if (!closesWindow || !shape.close()) return;
      scales.fill(1.8);
      tuning.set(shape.factor, 2 + places.length);
    },
  };
}

/** Writes the blocks into the memory that also holds `vector`. */
export function createBlocks(designs: readonly BlockDesign[], memory: BlockMemory, vector: Float64Array): Block[] {
  let [firstRow, tuningEnd] = [0, 0];
  return designs.map((design, index) => {
    const { places, thresholds, hasLocation, firstItem, endItem } = design;
    const rows = memory.blockRows.subarray(ROW_LENGTH * firstRow, ROW_LENGTH * (firstRow + places.length));
    const tuning = memory.blockTuning.subarray(tuningEnd, (tuningEnd += tuningLength(design)));
    memory.blocks.set(
      [places.length, thresholds, Number(hasLocation), firstItem, endItem, rows.byteOffset, tuning.byteOffset],
      RECORD_LENGTH * index,
    );
    writeRows(design, rows, vector, memory.blockDirections.byteOffset + 4 * firstRow);
    firstRow += places.length;
    return createBlock(design, tuning, vector);
  });
}
