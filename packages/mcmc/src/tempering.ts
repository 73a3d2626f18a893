import type { Random } from "@thetakit/distributions";
import type { TemperingReport, Values } from "@thetakit/posterior";
import { AcceptanceCounter, acceptanceProbability } from "./acceptance.js";
import { bytesOf, leaves } from "./buffers.js";
import type { Buffers, Kernel, Step } from "./kernel.js";
import { Ladder, type TemperingSettings } from "./ladder.js";
import type { Chain } from "./model.js";

const UNSEEN = 0;
const LEFT_COLDEST = 1;
const LEFT_HOTTEST = 2;

/**
 * Parallel tempering: a chain made of chains, of which the coldest is recorded. A swap exchanges two replicas' heats
 * and tuning, which is cheaper than exchanging their states and caches, and comes to the same.
 */
export class TemperedChain implements Chain {
  readonly state: Buffers;
  readonly kernel: Kernel;
  readonly recordExtra?: (random: Random) => unknown;
  readonly flip?: () => void;
  private readonly replicas: readonly Chain[];
  private readonly settings: TemperingSettings;
  private readonly ladder: Ladder;
  /** The replica on each rung. */
  private readonly order: Int32Array;
  private readonly journeys: Int32Array;
  private readonly roundTrips = new Int32Array(1);
  private readonly swaps: AcceptanceCounter;
  private readonly probabilities: Float64Array;
  private readonly tunings: Uint8Array[][];
  private readonly spare: Uint8Array[];
  private rungStep: Step | undefined;

  constructor(replicas: readonly Chain[], settings: TemperingSettings) {
    this.replicas = replicas;
    this.settings = settings;
    this.ladder = new Ladder(settings);
    this.order = Int32Array.from(replicas.keys());
    this.journeys = new Int32Array(replicas.length).fill(UNSEEN);
    this.swaps = new AcceptanceCounter(replicas.length - 1);
    this.probabilities = new Float64Array(replicas.length - 1);
    this.tunings = replicas.map((replica) => leaves(replica.kernel.tuning).map(bytesOf));
    this.spare = this.tunings[0].map((bytes) => bytes.slice());
    this.state = [this.order, replicas.map((replica) => replica.state)];
    this.kernel = {
      tuning: [this.tunings, this.ladder.buffers, this.journeys, this.roundTrips, this.swaps.counts],
      step: (step) => {
        this.step(step);
      },
      statistics: () => this.coldest().kernel.statistics?.() ?? {},
    };
    if (replicas[0].recordExtra) {
      this.recordExtra = (random) => {
        const [coldest, ...hotter] = Array.from(this.order, (replica) => replicas[replica]);
        return coldest.recordExtra?.(random, hotter);
      };
    }
    if (replicas[0].flip) {
      this.flip = () => {
        for (const replica of replicas) replica.flip?.();
      };
    }
  }

  logLikelihood(): number {
    return this.coldest().logLikelihood();
  }

  record(values: Values, random: Random): void {
    this.coldest().record(values, random);
  }

  report(): TemperingReport {
    return {
      ladder: Array.from(this.ladder.heats),
      swapAttempts: Array.from(this.probabilities, (_, pair) => this.swaps.counts[2 * pair]),
      swapRates: this.swaps.rates(),
      roundTrips: this.roundTrips[0],
    };
  }

  private coldest(): Chain {
    return this.replicas[this.order[0]];
  }

  private step(step: Step): void {
    const { order, ladder, settings } = this;
    const rungStep = Object.assign((this.rungStep ??= { ...step }), step);
    for (let rung = 0; rung < order.length; rung++) {
      rungStep.heat = ladder.heats[rung];
      this.replicas[order[rung]].kernel.step(rungStep);
    }
    const due = step.iteration % settings.swapInterval === 0;
    if (due || ladder.isTuning(step)) this.weighSwaps();
    if (due) this.swap(step.iteration / settings.swapInterval, step);
    if (ladder.isTuning(step)) ladder.tune(this.probabilities, step);
  }

  private weighSwaps(): void {
    const { heats } = this.ladder;
    let colder = 0;
    for (let rung = 0; rung < heats.length; rung++) {
      const replica = this.replicas[this.order[rung]];
      const heated = replica.heatedLogDensity?.() ?? replica.logLikelihood();
      if (rung > 0)
        this.probabilities[rung - 1] = acceptanceProbability((heats[rung - 1] - heats[rung]) * (heated - colder));
      colder = heated;
    }
  }

  /** Alternating even and odd pairs carries a state along the ladder without diffusing (Syed and others 2022). */
  private swap(round: number, step: Step): void {
    const { order, journeys } = this;
    const pairs = order.length - 1;
    const stride = this.settings.swaps === "cycle" || pairs === 1 ? pairs : 2;
    for (let pair = round % stride; pair < pairs; pair += stride) {
      const accepted = step.random.uniform() < this.probabilities[pair];
      this.swaps.count(step, accepted, pair);
      if (accepted) this.exchange(pair);
    }
    if (step.iteration < step.warmup) return;
    if (journeys[order[0]] === LEFT_HOTTEST) this.roundTrips[0]++;
    journeys[order[0]] = LEFT_COLDEST;
    if (journeys[order[pairs]] === LEFT_COLDEST) journeys[order[pairs]] = LEFT_HOTTEST;
  }

  private exchange(pair: number): void {
    const { order, spare } = this;
    const colder = order[pair];
    const hotter = order[pair + 1];
    order[pair] = hotter;
    order[pair + 1] = colder;
    for (let leaf = 0; leaf < spare.length; leaf++) {
      spare[leaf].set(this.tunings[colder][leaf]);
      this.tunings[colder][leaf].set(this.tunings[hotter][leaf]);
      this.tunings[hotter][leaf].set(spare[leaf]);
    }
  }
}
