// In a long series, someone may stand beyond all the others for a few periods only, which moving whole careers does not
// find. So warm-up cuts time into blocks, and in each block at once tries a poorly fitted person elsewhere for a spell.
// Like the search among blocs, it chooses a starting point: no kept draw is involved.
import { Random } from "@thetakit/distributions";
import type { Step } from "@thetakit/mcmc";
import type { PathData } from "@thetakit/paths";
import { Evidence } from "./evidence.js";
import type { ItemPrior } from "../options.js";
import { displace, holds, type Move, remember, type Restore, SPELL } from "./spells.js";
import type { Sweep } from "./sweep.js";

/** A pass tries every other alignment of the blocks. Passes go on while they find something. */
const FEWEST_PASSES = 2;
const MOST_PASSES = 5;
/** So many of each block's worst-fitted people are tried. */
const SUSPECTS = 2;
const ITERATIONS_PER_TRIAL = 4;
const HELD_SWEEPS = 8;
const SETTLING_SWEEPS = 20;
/** Every move gets a glance of so many sweeps. Until it has settled, its gain in log posterior looks far too low. */
const GLANCE = 16;
const PROMISING = -45;
/** Promising moves get longer looks, until the gain is beyond the noise of the look. */
const LOOKS = [
  { sweeps: 80, keepAbove: 10, dropBelow: -12 },
  { sweeps: 240, keepAbove: 1, dropBelow: 1 },
];
/** Periods on each side of a block that move along in a long look. */
const MARGIN = 3;
/** With more voters, too few items from the prior come near any real vote. */
const MOST_VOTERS = 15;
/** In a shorter series a spell is most of a career. */
const FEWEST_PERIODS = 11;

export function hasSpells({ paths }: PathData): boolean {
  return paths.periodCount >= FEWEST_PERIODS && paths.positionPeriods.length <= MOST_VOTERS * paths.periodCount;
}

/** Runs the chain on: all of it, or some periods. */
function meanPositions(sweep: Sweep, step: Step, sweeps: number, periods?: number[]): Float64Array {
  const means = new Float64Array(sweep.state.positions.length);
  for (let count = 0; count < sweeps; count++) {
    if (periods) sweep.runPeriods(periods, step);
    else sweep.run(step);
    sweep.state.positions.forEach((position, place) => (means[place] += position / sweeps));
  }
  return means;
}

/** The change in log posterior within a run of periods, the steps into it and out of it included. */
function gainOf(
  { data, state, members }: Sweep,
  evidence: Evidence,
  periods: number[],
  before: Float64Array,
  after: Float64Array,
): number {
  const [rho] = state.rho;
  const places = [...periods, Math.max(...periods) + 1].flatMap((period) => members[period] ?? []);
  const logPosterior = (positions: Float64Array): number => {
    let sum = 0;
    for (const period of periods) sum += evidence.ofPeriod(period, positions);
    for (const place of places) {
      const persistence = data.paths.starts.includes(place) ? 0 : rho;
      const change = positions[place] - persistence * positions[Math.max(0, place - 1)];
      sum -= (0.5 * change * change) / (1 - persistence * persistence);
    }
    return sum;
  };
  return logPosterior(after) - logPosterior(before);
}

/** Runs the periods around a move with it and without, and keeps the better. Says if that has the move. */
function examine(sweep: Sweep, evidence: Evidence, move: Move, redo: Restore, step: Step): boolean {
  // Neighbouring periods that could not follow would favour whichever state they were fitted to.
  const periods = [...sweep.members.keys()].filter((period) =>
    move.periods.some((own) => Math.abs(own - period) <= MARGIN),
  );
  const undo = remember(sweep);
  redo(move.periods);
  for (const { sweeps, keepAbove, dropBelow } of LOOKS) {
    meanPositions(sweep, step, sweeps / 2, periods);
    if (!holds(move, sweep.state.positions)) break;
    const moved = meanPositions(sweep, step, sweeps, periods);
    const resume = remember(sweep);
    undo();
    const gain = gainOf(sweep, evidence, periods, meanPositions(sweep, step, sweeps, periods), moved);
    if (gain <= dropBelow) break;
    resume();
    if (gain > keepAbove) return true;
  }
  undo();
  return false;
}

/** Each pass's trials, in order. */
function planPass(pass: number): { offset: number; rank: number; direction: number }[] {
  const offsets = [...SPELL.keys()].filter((offset) => offset % 2 === pass % 2);
  return Array.from({ length: SUSPECTS }, (_, rank) =>
    offsets.flatMap((offset) => [-1, 1].map((direction) => ({ offset, rank, direction }))),
  ).flat();
}

export class SpellSearch {
  readonly tuning: {
    /** The mean positions that glances are compared with. */
    before: Float64Array;
    /** The seed and reach of the evidence, from which a resumed chain builds it again. */
    recipe: Float64Array;
    /** The pass, the trial within it, and the last pass that kept a move. */
    progress: Float64Array;
  };
  private readonly sweep: Sweep;
  private readonly prior: ItemPrior;
  private evidence: Evidence | undefined;

  constructor(sweep: Sweep, prior: ItemPrior) {
    this.sweep = sweep;
    this.prior = prior;
    this.tuning = {
      before: new Float64Array(sweep.state.positions.length),
      recipe: new Float64Array(2),
      progress: new Float64Array(3),
    };
  }

  /** Makes the next trial, if one is due, and returns the number of moves that it kept. */
  advance(step: Step): number {
    const { sweep } = this;
    const { before, recipe, progress } = this.tuning;
    const [pass, trial, lastFruitful] = progress;
    const isDone = pass >= MOST_PASSES || (pass >= FEWEST_PASSES && pass > lastFruitful + 1);
    if (isDone || step.iteration < 0.1 * step.warmup || step.iteration % ITERATIONS_PER_TRIAL !== 0) return 0;
    if (pass === 0 && trial === 0) {
      before.set(meanPositions(sweep, step, GLANCE));
      recipe.set([
        step.random.integer(1 << 30),
        1.4 * before.reduce((most, position) => Math.max(most, Math.abs(position)), 1),
      ]);
    }
    const evidence = (this.evidence ??= new Evidence(sweep.data, this.prior, recipe[1], new Random(recipe[0])));
    const plan = planPass(pass);
    const { offset, rank, direction } = plan[trial];
    const undo = remember(sweep);
    const moves: Move[] = [];
    for (let first = offset - SPELL.length; first < sweep.members.length; first += SPELL.length) {
      moves.push(...displace(sweep, first, rank, direction));
    }
    sweep.fitItems(step, HELD_SWEEPS);
    meanPositions(sweep, step, SETTLING_SWEEPS);
    const glance = meanPositions(sweep, step, GLANCE);
    const redo = remember(sweep);
    undo();
    let kept = 0;
    for (const move of moves) {
      if (!holds(move, glance) || gainOf(sweep, evidence, move.periods, before, glance) < PROMISING) continue;
      kept += Number(examine(sweep, evidence, move, redo, step));
    }
    if (kept > 0) before.set(meanPositions(sweep, step, GLANCE));
    progress.set([
      trial + 1 < plan.length ? pass : pass + 1,
      (trial + 1) % plan.length,
      kept > 0 ? pass : lastFruitful,
    ]);
    return kept;
  }
}
