import type { Random } from "@thetakit/distributions";

/**
 * Typed arrays, in lists and records of a fixed layout. The driver copies them out for a checkpoint and writes them
 * back in place, so keep scalars in small arrays too. Views of WebAssembly memory are fine.
 */
export type Buffers = ArrayBufferView | readonly Buffers[] | { readonly [name: string]: Buffers };

/** What a kernel is told at each step. */
export interface Step {
  random: Random;
  /** The inverse temperature, in (0, 1]. It can differ from one step to the next, so cache nothing that includes it. */
  heat: number;
  /** From 0. Adapt only while `iteration < warmup`. */
  iteration: number;
  warmup: number;
}

/** Advances the state that it was made for, in place and without allocating. */
export interface Kernel {
  step(step: Step): void;
  /** Everything that the kernel learns or counts. Under tempering it stays with a rung, while states move. */
  readonly tuning?: Buffers;
  /** Acceptance rates, step sizes and the like, for the fit's record. */
  statistics?(): Record<string, number | number[]>;
}
