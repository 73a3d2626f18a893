import type { Step } from "./kernel.js";

/**
 * The usual gain of a `StepSizeAdaptation`. It is 0 after warm-up, and starts afresh when a window closes, because the
 * proposal's shape has just changed.
 */
export function adaptationGain({ iteration, warmup }: Step): number {
  if (iteration >= warmup) return 0;
  let opened = 0;
  for (const share of WINDOW_ENDS) {
    const end = Math.floor(share * warmup);
    if (end <= iteration) opened = end;
  }
  return 1.5 * Math.exp(-0.7 * Math.log(iteration - opened + 3));
}

// Early windows are short, so that a poor start is soon forgotten. The last fifth tunes step sizes alone.
const WINDOW_ENDS = [0.1, 0.2, 0.4, 0.8];

/** Whether this step is the last of a warm-up window: the time to re-estimate a covariance and forget its draws. */
export function closesWindow({ iteration, warmup }: Step): boolean {
  for (const share of WINDOW_ENDS) if (iteration + 1 === Math.floor(share * warmup)) return true;
  return false;
}

export interface StepSizeOptions {
  /** The mean acceptance that warm-up aims at. */
  targetRate: number;
  /** False keeps every size as it is. */
  adapt?: boolean;
  /** The gain in warm-up, as a function of `iteration` and `warmup` alone. Default `adaptationGain`. */
  gain?: (step: Step) => number;
  /** Limits of a size. Default: none. */
  smallest?: number;
  largest?: number;
  /** Has `next` multiply by 1 + change in place of e^change, as vector kernels do. */
  isFirstOrder?: boolean;
}

/**
 * The Robbins-Monro recursion for step sizes (Andrieu and Thoms 2008): in warm-up, a log step size changes by
 * gain × (acceptance − target rate). An acceptance is a probability, a share, or 1 or 0. One adaptation serves any
 * number of sizes, which stay in the kernel's own `tuning`.
 */
export class StepSizeAdaptation {
  private readonly options: Required<StepSizeOptions>;
  private readonly logLimits: readonly [number, number];
  /** A gain costs an exponential and a logarithm, and thousands of sizes may ask for the same one. */
  private readonly last = { iteration: -1, warmup: -1, gain: 0 };

  constructor(options: StepSizeOptions) {
    const { targetRate, adapt = true, gain = adaptationGain } = options;
    const { smallest = 0, largest = Infinity, isFirstOrder = false } = options;
    this.options = { targetRate, adapt, gain, smallest, largest, isFirstOrder };
    this.logLimits = [Math.log(smallest), Math.log(largest)];
  }

  isActive({ iteration, warmup }: Step): boolean {
    return iteration < warmup && this.options.adapt;
  }

  /** The size to use after a proposal of this size. */
  next(size: number, acceptance: number, step: Step): number {
    if (!this.isActive(step)) return size;
    const { smallest, largest, isFirstOrder } = this.options;
    const change = this.logChange(acceptance, step);
    return Math.min(Math.max(size * (isFirstOrder ? 1 + change : Math.exp(change)), smallest), largest);
  }

  /** The same for a size that is held as its logarithm. */
  nextLog(logSize: number, acceptance: number, step: Step): number {
    if (!this.isActive(step)) return logSize;
    return Math.min(Math.max(logSize + this.logChange(acceptance, step), this.logLimits[0]), this.logLimits[1]);
  }

  /** The change in log size, without limits: for a size that is a function of what the kernel holds. */
  logChange(acceptance: number, step: Step): number {
    if (!this.isActive(step)) return 0;
    const { last, options } = this;
    if (last.iteration !== step.iteration || last.warmup !== step.warmup) {
      last.iteration = step.iteration;
      last.warmup = step.warmup;
      last.gain = options.gain(step);
    }
    return last.gain * (acceptance - options.targetRate);
  }
}
