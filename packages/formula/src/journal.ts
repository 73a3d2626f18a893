import type { Dropped, Warning } from "@thetakit/core";

/** Hears of the rows that are left out and of doubtful levels. A model's `Journal` is one. */
export interface FrameJournal {
  warn(code: Warning["code"], message: string): void;
  drop(dropped: Dropped): void;
}
