import { option, parseOptions, ThetakitError } from "@thetakit/core";
import { StepSizeAdaptation } from "./adaptation.js";
import type { Step } from "./kernel.js";
import type { StartingValues, TemperingOptions } from "./run.js";

const MOST_RUNGS = 256;

const temperingSchema = {
  temperatures: option.integer("The number of rungs.", { min: 2, max: MOST_RUNGS }),
  ladder: option.numbers("Inverse temperatures, falling from 1."),
  multiplier: option.number("Spaces a fixed ladder.", { above: 0 }),
  swapRate: option.number("What a tuned ladder aims at.", { above: 0, below: 1, default: 0.234 }),
  averageLast: option.integer("The iterations over which a tuned ladder is averaged.", { min: 1 }),
  swapInterval: option.integer("Iterations between rounds of swaps.", { min: 1, default: 1 }),
  swaps: option.choice("Which pairs a round tries.", ["even-odd", "cycle"], { default: "even-odd" }),
  init: option.custom<readonly StartingValues[]>("Starts by rung.", { expects: "a list", accepts: Array.isArray }),
};

/** Tempering options with defaults. A `ladder` is present exactly when it is fixed. */
export type TemperingSettings = TemperingOptions &
  Required<Pick<TemperingOptions, "temperatures" | "swapRate" | "swapInterval" | "swaps">>;

function refuse(message: string): never {
  throw new ThetakitError("invalid-option", `Option "tempering": ${message}`);
}

function checkLadder(ladder: readonly number[]): void {
  const shown = `the ladder is ${ladder.join(", ")}`;
  if (ladder.length < 2 || ladder.length > MOST_RUNGS) refuse(`${shown}. Give 2 to ${MOST_RUNGS} rungs.`);
  if (ladder.some((heat) => heat > 1))
    refuse(`${shown}. Give inverse temperatures, which fall from 1: take reciprocals.`);
  if (ladder[0] !== 1) refuse(`${shown}. Start it at 1.`);
  if (ladder.some((heat, rung) => heat <= 0 || (rung > 0 && heat >= ladder[rung - 1]))) {
    refuse(`${shown}. Make each rung smaller than the one before, and above 0.`);
  }
}

export function resolveTempering(given: number | TemperingOptions): TemperingSettings {
  const parsed = parseOptions(temperingSchema, typeof given === "number" ? { temperatures: given } : given);
  const { multiplier, ...settings } = parsed;
  const temperatures = settings.temperatures ?? settings.ladder?.length;
  if (temperatures === undefined) refuse(`give "temperatures" (a number of rungs) or a "ladder".`);
  if (multiplier !== undefined) {
    if (settings.ladder) refuse(`give a "ladder" or a "multiplier", not both.`);
    settings.ladder = Array.from({ length: temperatures }, (_, rung) => 1 / (1 + multiplier * rung));
  }
  if (settings.ladder) checkLadder(settings.ladder);
  if (settings.ladder && settings.averageLast !== undefined)
    refuse(`"averageLast" is for a tuned ladder. Leave it out.`);
  for (const name of ["ladder", "init"] as const) {
    const length: number = settings[name]?.length ?? temperatures;
    if (length !== temperatures)
      refuse(`"${name}" has ${length} entries for ${temperatures} temperatures. Make them agree.`);
  }
  return { ...settings, temperatures };
}

/**
 * Inverse temperatures. Unless fixed, they follow the recursion of Atchadé, Roberts and Rosenthal (2011) in warm-up:
 * each is its colder neighbour over 1 + e^spacing, and a spacing rises when swaps are too easy. All pairs are tuned at
 * once, with a falling gain, and the result is the mean spacing over the end of warm-up.
 */
export class Ladder {
  readonly heats: Float64Array;
  readonly buffers: Float64Array[];
  private readonly settings: TemperingSettings;
  private readonly spacings: Float64Array;
  private readonly spacingSums: Float64Array;
  private readonly adaptation: StepSizeAdaptation;

  constructor(settings: TemperingSettings) {
    this.settings = settings;
    this.heats = new Float64Array(settings.temperatures).fill(1);
    this.spacings = new Float64Array(settings.temperatures - 1).fill(-2);
    this.spacingSums = new Float64Array(settings.temperatures - 1);
    this.adaptation = new StepSizeAdaptation({
      targetRate: settings.swapRate,
      gain: ({ iteration }) => Math.exp(-0.6 * Math.log(iteration + 10)),
      // This binds when a rung is already as good as the prior, where no spacing lowers the rate.
      largest: Math.exp(2.5),
    });
    this.buffers = [this.heats, this.spacings, this.spacingSums];
    if (settings.ladder) this.heats.set(settings.ladder);
    else this.place();
  }

  isTuning({ iteration, warmup }: Step): boolean {
    return !this.settings.ladder && iteration < warmup;
  }

  /** Takes the chance that each pair would swap now. */
  tune(probabilities: Float64Array, step: Step): void {
    const { iteration, warmup } = step;
    const { spacings, spacingSums } = this;
    const averaged = this.settings.averageLast ?? Math.ceil(warmup / 2);
    for (let pair = 0; pair < spacings.length; pair++) {
      spacings[pair] = this.adaptation.nextLog(spacings[pair], probabilities[pair], step);
      if (iteration >= warmup - averaged) spacingSums[pair] += spacings[pair];
      if (iteration === warmup - 1) spacings[pair] = spacingSums[pair] / averaged;
    }
    this.place();
  }

  private place(): void {
    const { heats, spacings } = this;
    for (let pair = 0; pair < spacings.length; pair++) heats[pair + 1] = heats[pair] / (1 + Math.exp(spacings[pair]));
  }
}
