import { closesWindow, type Integrator, type Metric, RunningVariances, type Step } from "@thetakit/mcmc";
import { createArena, type KernelBinary, packCells, padToLanes } from "@thetakit/simd";
import type { Design, NormalPrior, RaschData } from "../data.js";
import { binary } from "../generated/leapfrog.js";
import { copyValues, sumOf } from "../parameters.js";
import type { State } from "./state.js";

interface LeapfrogKernel {
  bindBlock(block: number, personLanes: number, itemLanes: number, items: number): void;
  bindCells(starts: number, indices: number, signs: number, scratch: number): void;
  differentiate(): void;
  integrate(steps: number, size: number, heat: number): void;
}

const leapfrogKernel: KernelBinary<LeapfrogKernel> = { binary };

/** The rows of the block, in the order of assembly/leapfrog.kernel.ts. */
const ROWS = ["points", "momenta", "scales", "priorMeans", "priorPrecisions", "gradients"] as const;
type Rows = Record<(typeof ROWS)[number], Float32Array>;

const FIRST_SD = 0.3;

function createRows({ people, items }: Design, data: RaschData): { kernel: LeapfrogKernel; rows: Rows } {
  const { starts, indices, values, weights } = packCells(data.responses, { by: "item", contiguous: true });
  const width = padToLanes(people) + 2 * padToLanes(items);
  const { kernel, arrays } = createArena(leapfrogKernel, {
    starts: ["i32", starts],
    indices: ["i32", indices],
    signs: ["f32", values.map((code, slot) => weights[slot] * (2 * (code - data.lowestCode) - 1))],
    scratch: ["f32", padToLanes(people)],
    block: ["f32", ROWS.length * width],
  });
  kernel.bindBlock(arrays.block.byteOffset, padToLanes(people), padToLanes(items), items);
  kernel.bindCells(
    arrays.starts.byteOffset,
    arrays.indices.byteOffset,
    arrays.signs.byteOffset,
    arrays.scratch.byteOffset,
  );
  const rows = ROWS.map((name, row) => [name, arrays.block.subarray(row * width, (row + 1) * width)]);
  return { kernel, rows: Object.fromEntries(rows) as Rows };
}

/**
 * Leapfrog steps of all abilities, easinesses and log slopes of a logistic model, given the abilities' SD. They stay in
 * the vector kernel, and only the end needs the likelihood's value. On 500 people by 20 items, six steps of mcmc's own
 * leapfrog on the same gradient take 2.4 times as long.
 */
export class VectorLeapfrog implements Integrator {
  readonly size: number;
  readonly kernel: LeapfrogKernel;
  readonly rows: Rows;
  /** The diagonal metric, as posterior SDs. Those of abilities are in units of their prior's SD, and 0 holds a value. */
  readonly sds: Float64Array;
  readonly firstSlope: number;
  private readonly firstEasiness: number;
  private readonly saved: Record<"ability" | "location" | "discrimination", Float64Array>;
  private proposedLogLikelihood = 0;

  constructor(
    private readonly state: State,
    data: RaschData,
  ) {
    const { design } = state;
    const { people, items, firstFreeSlope } = design;
    ({ kernel: this.kernel, rows: this.rows } = createRows(design, data));
    this.size = this.rows.points.length;
    this.firstEasiness = padToLanes(people);
    this.firstSlope = this.firstEasiness + padToLanes(items);
    this.sds = new Float64Array(this.size);
    const free = (from: number, count: number, { mean, sd }: NormalPrior): void => {
      this.sds.fill(FIRST_SD, from, from + count);
      this.rows.priorMeans.fill(mean, from, from + count);
      this.rows.priorPrecisions.fill(1 / (sd * sd), from, from + count);
    };
    free(0, people, design.abilityPrior);
    free(this.firstEasiness, items, design.locationPrior);
    free(this.firstSlope + firstFreeSlope, items - firstFreeSlope, design.logSlopePrior);
    this.saved = {
      ability: new Float64Array(people),
      location: new Float64Array(items),
      discrimination: new Float64Array(items),
    };
  }

  propose(momentum: Float64Array, steps: number, stepSize: number, { heat }: Step): number {
    const { parameters, likelihood, logLikelihood } = this.state;
    this.read();
    this.rows.momenta.set(momentum);
    const before = heat * logLikelihood[0] - this.energy();
    this.kernel.integrate(steps, stepSize, heat);
    copyValues(parameters, this.saved);
    this.write();
    this.proposedLogLikelihood = sumOf(likelihood.at(parameters.ability).byPerson().values as Float64Array);
    return heat * this.proposedLogLikelihood - this.energy() - before;
  }

  accept(momentum: Float64Array): void {
    momentum.set(this.rows.momenta);
    this.state.logLikelihood[0] = this.proposedLogLikelihood;
  }

  reject(): void {
    copyValues(this.saved, this.state.parameters);
  }

  /** Writes the points from the parameters, and what depends on the abilities' SD. */
  read(): void {
    const { ability, abilitySd, location, discrimination } = this.state.parameters;
    const { points, scales, priorPrecisions } = this.rows;
    // A trajectory that overflowed leaves NaN in the padding too.
    points.fill(0);
    points.set(ability);
    points.set(location, this.firstEasiness);
    for (let item = 0; item < location.length; item++) points[this.firstSlope + item] = Math.log(discrimination[item]);
    scales.set(this.sds);
    for (let person = 0; person < ability.length; person++) scales[person] *= abilitySd[0];
    priorPrecisions.fill(1 / (abilitySd[0] * abilitySd[0]), 0, ability.length);
  }

  private write(): void {
    const { people, items, firstFreeSlope } = this.state.design;
    const { ability, location, discrimination } = this.state.parameters;
    const { points } = this.rows;
    for (let person = 0; person < people; person++) ability[person] = points[person];
    for (let item = 0; item < items; item++) location[item] = points[this.firstEasiness + item];
    for (let item = firstFreeSlope; item < items; item++)
      discrimination[item] = Math.exp(points[this.firstSlope + item]);
  }

  /** The kinetic energy less the log prior. */
  private energy(): number {
    const { points, momenta, priorMeans, priorPrecisions } = this.rows;
    let sum = 0;
    for (let place = 0; place < points.length; place++) {
      const gap = points[place] - priorMeans[place];
      sum += momenta[place] * momenta[place] + gap * gap * priorPrecisions[place];
    }
    return sum / 2;
  }
}

/** Learns the SDs with the abilities' prior SD scaled to 1, so that one tuning holds as the scale stretches. */
export function scaleFreeMetric({ design, parameters }: State, leapfrog: VectorLeapfrog): Metric {
  const { size, sds, rows, firstSlope } = leapfrog;
  const window = new RunningVariances(size);
  const { count, squares } = window.buffers;
  const scaled = new Float64Array(size);
  return {
    tuning: { sds, window: window.buffers },
    learn(step) {
      const sd = parameters.abilitySd[0];
      const logSd = Math.log(sd);
      leapfrog.read();
      scaled.set(rows.points);
      for (let person = 0; person < design.people; person++)
        scaled[person] = (scaled[person] - design.abilityPrior.mean) / sd;
      for (let place = firstSlope; place < size; place++) scaled[place] += logSd;
      window.add(scaled);
      if (!closesWindow(step)) return;
      for (let place = 0; place < size; place++) {
        // The last window's value counts as one draw, which keeps a coordinate that did not move from freezing.
        if (sds[place] > 0) sds[place] = Math.sqrt((squares[place] + sds[place] * sds[place]) / count[0]);
      }
      window.clear();
    },
  };
}
