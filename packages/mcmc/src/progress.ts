import type { Checkpoint, Progress } from "./run.js";

/** Follows the chains of one stretch of a run. The returned function takes news of a chain and gives the whole. */
export function trackProgress({ settings, snapshots }: Checkpoint): (chain: number, iteration: number) => Progress {
  const chains = snapshots.map((snapshot) => snapshot?.iteration ?? 0);
  const sum = (): number => chains.reduce((total, iteration) => total + iteration, 0);
  const total = settings.chains * (settings.warmup + settings.draws * settings.thin);
  const [doneBefore, started] = [sum(), performance.now()];
  return (chain, iteration) => {
    chains[chain] = Math.max(chains[chain], iteration);
    const done = sum();
    const seconds = (performance.now() - started) / 1000;
    // The first iterations pay for starting threads and compiling, and would give a wild forecast.
    const hasPace = done > doneBefore && (seconds > 10 || done - doneBefore >= 0.1 * (total - doneBefore));
    return {
      phase: chains.some((reached) => reached > settings.warmup) ? "sampling" : "warmup",
      done,
      total,
      chains: [...chains],
      secondsLeft: hasPace ? (seconds * (total - done)) / (done - doneBefore) : null,
    };
  };
}
