import type { Step } from "./kernel.js";

/** min(1, exp(logRatio)), with NaN as a rejection. */
export function acceptanceProbability(logRatio: number): number {
  return logRatio >= 0 ? 1 : logRatio < 0 ? Math.exp(logRatio) : 0;
}

/** Counts the proposals after warm-up, for each part of a kernel. */
export class AcceptanceCounter {
  /** For the kernel's `tuning`: each part's proposals, then its acceptances. */
  readonly counts: Float64Array;

  constructor(parts = 1) {
    this.counts = new Float64Array(2 * parts);
  }

  count(step: Step, isAccepted: boolean, part = 0): void {
    this.countMany(step, Number(isAccepted), 1, part);
  }

  countMany({ iteration, warmup }: Step, accepted: number, proposed: number, part = 0): void {
    if (iteration < warmup) return;
    this.counts[2 * part] += proposed;
    this.counts[2 * part + 1] += accepted;
  }

  rate(part = 0): number {
    return this.counts[2 * part + 1] / this.counts[2 * part];
  }

  rates(): number[] {
    return Array.from({ length: this.counts.length / 2 }, (_, part) => this.rate(part));
  }
}
