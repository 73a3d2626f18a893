import type { StartContext, Step } from "@thetakit/mcmc";
import type { PathData } from "@thetakit/paths";
import { createEngine, type Engine } from "./engine.js";
import { Focus } from "./focus.js";
import { isDynamic, type Settings } from "../options.js";
import { PositionMoves } from "./position-moves.js";
import { PriorMoves } from "./prior-moves.js";
import { roughenPaths } from "./rho.js";
import { startState, type State } from "./state.js";
import { Warps } from "./warps.js";

/** Moves of each item between its modes, per sweep. */
const JUMPS = 2;

/** One chain's state and moves, with the utilities integrated out. */
export class Sweep {
  readonly data: PathData;
  readonly state: State;
  readonly priorMoves: PriorMoves;
  readonly positionMoves: PositionMoves;
  readonly warps: Warps;
  readonly focus: Focus;
  readonly roughening: Float64Array = Float64Array.of(0.1);
  /** Sweeps after warm-up, and the sums of their acceptance rates for items and for positions. */
  readonly counts: Float64Array = new Float64Array(3);
  /** The positions of each period. */
  readonly members: number[][];
  private readonly options: Settings;
  private readonly engine: Engine;
  private readonly warpsPerSweep: number;

  constructor(data: PathData, options: Settings, context: StartContext) {
    this.data = data;
    this.options = options;
    this.engine = createEngine(data, options);
    this.state = startState(data, options, context, this.engine.items);
    this.priorMoves = new PriorMoves(data, options, this.state);
    this.positionMoves = new PositionMoves(data, this.engine, this.priorMoves.prior, this.state.positions);
    this.members = Array.from({ length: data.paths.periodCount }, (): number[] => []);
    data.paths.positionPeriods.forEach((period, place) => this.members[period].push(place));
    this.warps = new Warps(data, options, this.state, this.members);
    this.focus = new Focus(this.state.positions, this.members);
    // A warp costs a pass over the votes, which pays where they are many.
    const votesPerPeriod =
      (this.state.positions.length * data.responses.items.length) / (data.paths.periodCount * data.paths.periodCount);
    this.warpsPerSweep = Math.min(2, Math.max(0.3, votesPerPeriod / 20_000));
    this.positionMoves.measure();
  }

  /** Lets the items settle while the positions hold still. */
  fitItems({ heat, random }: Step, sweeps: number): void {
    for (let sweep = 0; sweep < sweeps; sweep++) this.engine.moveItems(this.state.positions, heat, random, 2 * JUMPS);
    this.positionMoves.measure();
  }

  run(step: Step): void {
    const { data, options, state, priorMoves, positionMoves, counts } = this;
    const { random } = step;
    priorMoves.refresh();
    this.revisit(step);
    const itemRate = this.engine.moveItems(state.positions, step.heat, random, JUMPS);
    priorMoves.orient(random);
    priorMoves.reframe(random);
    positionMoves.measure();
    const positionRate = positionMoves.walk(step);
    for (let due = this.warpsPerSweep - random.uniform(); due > 0; due--) this.warps.move(step, positionMoves);
    const choice = random.uniform();
    if (choice < 0.1) positionMoves.leap(step);
    else if (choice > 0.55 || !isDynamic(options)) positionMoves.walk(step);
    else if (choice < 0.3) positionMoves.shiftPaths(step);
    else roughenPaths(data, options, state, positionMoves, this.roughening, step);
    if (step.iteration < step.warmup) return;
    counts[0]++;
    counts[1] += itemRate;
    counts[2] += positionRate;
  }

  /** A sweep that reads the votes of some periods only. Call `positionMoves.measure` after the last. */
  runPeriods(periods: readonly number[], step: Step): void {
    this.priorMoves.refresh();
    for (const period of periods) this.visit(period, step);
    this.priorMoves.orient(step.random);
    this.priorMoves.reframe(step.random);
  }

  /** Extra sweeps of the slow periods, taken in turn so that neighbours move together. */
  private revisit(step: Step): void {
    const { visits } = this.focus.tuning;
    for (let round = step.random.uniform(), busy = true; busy; round++) {
      busy = false;
      for (let period = 0; period < visits.length; period++) {
        if (visits[period] <= round) continue;
        busy = true;
        this.visit(period, step);
      }
    }
  }

  private visit(period: number, step: Step): void {
    this.engine.moveItems(this.state.positions, step.heat, step.random, 2 * JUMPS, period);
    this.positionMoves.walkPeriod(period, this.members[period], step);
  }
}
