import type { Progress } from "@thetakit/mcmc";
import { showsProgress } from "./terminal.js";

export interface Bar {
  /** `share` runs from 0 to 1. */
  show(share: number, text: string): void;
  stop(): void;
}

export function describeSeconds(seconds: number): string {
  const whole = Math.ceil(seconds);
  if (whole < 60) return `${whole} s`;
  if (whole < 3600) return `${Math.floor(whole / 60)} min ${whole % 60} s`;
  return `${Math.floor(whole / 3600)} h ${Math.floor((whole % 3600) / 60)} min`;
}

export function describeProgress({ phase, secondsLeft }: Progress): string {
  const left = secondsLeft === null ? "" : `, ${describeSeconds(secondsLeft)} left`;
  return `${phase === "warmup" ? "warming up" : "sampling"}${left}`;
}

/** A bar on standard error, which appears at its first news. Without a terminal it shows nothing. */
export async function createBar(): Promise<Bar> {
  if (!showsProgress()) return { show: () => undefined, stop: () => undefined };
  const { default: progress } = await import("cli-progress");
  const bar = new progress.SingleBar(
    {
      format: "{bar} {percentage}% {text}",
      stream: process.stderr,
      barsize: 30,
      clearOnComplete: true,
      linewrap: true,
    },
    progress.Presets.shades_classic,
  );
  return {
    show(share, text) {
      if (bar.isActive) bar.update(1000 * share, { text });
      else bar.start(1000, 1000 * share, { text });
    },
    stop() {
      bar.stop();
    },
  };
}
