import { adaptationGain, closesWindow, type Kernel, type Step } from "@thetakit/mcmc";
import { createArena, type KernelBinary, packCells, padToLanes } from "@thetakit/simd";
import type { Design, NormalPrior, RaschData } from "../data.js";
import { binary } from "../generated/leapfrog.js";
import { type Parameters, sumOf } from "../parameters.js";
import type { Measures } from "./measures.js";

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

const TARGET_RATE = 0.8;
/** The mean length of a trajectory, in standard deviations. Longer ones gain for means, but lose for spreads and tails. */
const DURATION = 2;
const MOST_STEPS = 40;
const FIRST_STEP_SIZE = 0.2;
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
 * Hamiltonian Monte Carlo (Neal 2011) on all abilities, easinesses and log slopes of a logistic model, given the
 * abilities' SD. Spreads are learnt in units of that SD, so that one tuning holds as the scale stretches.
 */
export class Trajectory implements Kernel {
  /** `moments` has the count, and then each coordinate's mean and sum of squares, since the last window closed. */
  readonly tuning: Record<"sds" | "moments" | "stepSize" | "counts", Float64Array>;
  readonly kernel: LeapfrogKernel;
  readonly rows: Rows;
  private readonly firstEasiness: number;
  private readonly firstSlope: number;
  private readonly saved: Float64Array;

  /** `total` holds the log-likelihood. */
  constructor(
    private readonly design: Design,
    data: RaschData,
    private readonly parameters: Parameters,
    private readonly measures: Measures,
    private readonly total: Float64Array,
  ) {
    ({ kernel: this.kernel, rows: this.rows } = createRows(design, data));
    const { people, items, firstFreeSlope } = design;
    this.firstEasiness = padToLanes(people);
    this.firstSlope = this.firstEasiness + padToLanes(items);
    const sds = new Float64Array(this.rows.points.length);
    const open = (from: number, count: number, { mean, sd }: NormalPrior): void => {
      sds.fill(FIRST_SD, from, from + count);
      this.rows.priorMeans.fill(mean, from, from + count);
      this.rows.priorPrecisions.fill(1 / (sd * sd), from, from + count);
    };
    open(0, people, design.abilityPrior);
    open(this.firstEasiness, items, design.locationPrior);
    open(this.firstSlope + firstFreeSlope, items - firstFreeSlope, design.logSlopePrior);
    const moments = new Float64Array(1 + 2 * sds.length);
    this.tuning = { sds, moments, stepSize: Float64Array.of(FIRST_STEP_SIZE), counts: new Float64Array(2) };
    this.saved = new Float64Array(people + 2 * items);
  }

  step(step: Step): void {
    const { random, heat } = step;
    const { stepSize, counts } = this.tuning;
    const { momenta } = this.rows;
    this.read();
    for (let place = 0; place < momenta.length; place++) momenta[place] = random.normal();
    const before = heat * this.total[0] - this.energy();
    const steps = Math.min(MOST_STEPS, DURATION / stepSize[0]) * (0.7 + 0.6 * random.uniform());
    this.kernel.integrate(Math.max(1, Math.round(steps)), stepSize[0] * (0.8 + 0.4 * random.uniform()), heat);
    this.exchange();
    const logLikelihood = sumOf(this.measures.people(this.parameters.ability).values as Float64Array);
    const rate = Math.min(1, Math.exp(heat * logLikelihood - this.energy() - before)) || 0;
    if (random.uniform() < rate) this.total[0] = logLikelihood;
    else this.undo();
    this.measures.readAbilities();
    stepSize[0] *= Math.exp(0.5 * adaptationGain(step) * (rate - TARGET_RATE));
    if (step.iteration < step.warmup) return;
    counts[0]++;
    counts[1] += rate;
  }

  /** Notes where the chain is, whichever move brought it there. */
  learn(step: Step): void {
    const { people, abilityPrior } = this.design;
    const { sds, moments } = this.tuning;
    const { points } = this.rows;
    const [sd] = this.parameters.abilitySd;
    const logSd = Math.log(sd);
    this.read();
    const count = ++moments[0];
    for (let place = 0; place < sds.length; place++) {
      const value =
        place < people
          ? (points[place] - abilityPrior.mean) / sd
          : points[place] + (place < this.firstSlope ? 0 : logSd);
      const change = value - moments[1 + 2 * place];
      moments[1 + 2 * place] += change / count;
      moments[2 + 2 * place] += (change * change * (count - 1)) / count;
    }
    if (!closesWindow(step)) return;
    for (let place = 0; place < sds.length; place++) {
      // The last window's value counts as one draw, which keeps a coordinate that did not move from freezing.
      if (sds[place] > 0) sds[place] = Math.sqrt((moments[2 + 2 * place] + sds[place] * sds[place]) / count);
    }
    moments.fill(0);
  }

  statistics(): Record<string, number> {
    const { counts, stepSize } = this.tuning;
    return { acceptance: counts[1] / counts[0], stepSize: stepSize[0] };
  }

  /** Writes the points, and what depends on the abilities' SD. */
  read(): void {
    const { ability, abilitySd, location, discrimination } = this.parameters;
    const { points, scales, priorPrecisions } = this.rows;
    // A trajectory that overflowed leaves NaN in the padding too.
    points.fill(0);
    points.set(ability);
    points.set(location, this.firstEasiness);
    for (let item = 0; item < location.length; item++) points[this.firstSlope + item] = Math.log(discrimination[item]);
    scales.set(this.tuning.sds);
    for (let person = 0; person < ability.length; person++) scales[person] *= abilitySd[0];
    priorPrecisions.fill(1 / (abilitySd[0] * abilitySd[0]), 0, ability.length);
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

  /** Saves the parameters, and puts the points in their place. */
  private exchange(): void {
    const { people, items, firstFreeSlope } = this.design;
    const { ability, location, discrimination } = this.parameters;
    const { points } = this.rows;
    this.saved.set(ability);
    this.saved.set(location, people);
    this.saved.set(discrimination, people + items);
    for (let person = 0; person < people; person++) ability[person] = points[person];
    for (let item = 0; item < items; item++) location[item] = points[this.firstEasiness + item];
    for (let item = firstFreeSlope; item < items; item++)
      discrimination[item] = Math.exp(points[this.firstSlope + item]);
  }

  private undo(): void {
    const { people, items } = this.design;
    this.parameters.ability.set(this.saved.subarray(0, people));
    this.parameters.location.set(this.saved.subarray(people, people + items));
    this.parameters.discrimination.set(this.saved.subarray(people + items));
  }
}
