// The rows of a results file.

/** Ours against a peer. `higherIsBetter` is false for times. */
export function ratioRow({ benchmark, measure, ours, peer, peerName, target, note, higherIsBetter = true }) {
  return { benchmark, measure, ours, peerName, peer, ratio: higherIsBetter ? ours / peer : peer / ours, target, note };
}

/** A figure of ours alone, optionally with a `limit` that it must stay under. */
export function figureRow({ benchmark, measure, ours, limit, note }) {
  return { benchmark, measure, ours, limit, note };
}

/** Median and minimum effective draws per CPU second, from the results of `runFit` and `runPeer`. */
export function essRows({ benchmark, ours, peer, peerName, targets = {}, note }) {
  const notes = [
    note,
    peer.rhat > 1.01 && `The peer did not converge (R-hat ${peer.rhat.toFixed(2)}).`,
    ours.rhat > 1.01 && `We did not converge (R-hat ${ours.rhat.toFixed(2)}).`,
    ours.result?.warmupShare > 0.25 && `Our warm-up was ${Math.round(100 * ours.result.warmupShare)}% of the run.`,
  ];
  return Object.entries({ median: "essMedian", minimum: "essMinimum" }).map(([kind, field]) =>
    ratioRow({
      benchmark,
      measure: `${kind} ESS per CPU second`,
      ours: ours[field] / ours.cpuSeconds,
      peer: peer[field] / peer.cpuSeconds,
      peerName,
      target: targets[kind],
      note: notes.filter(Boolean).join(" ") || undefined,
    }),
  );
}

export function verdictOf({ ours, ratio, target, limit }) {
  if (target !== undefined) return `${ratio >= target ? "met" : "MISSED"} (≥ ${target})`;
  return limit === undefined ? "" : `${ours <= limit ? "met" : "MISSED"} (≤ ${limit})`;
}
