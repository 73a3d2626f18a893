import { readFileSync } from "node:fs";
import { createResponses } from "@thetakit/core";
import { simulateGgum } from "@thetakit/ggum";
import { runFit, runPeer } from "../measure.js";
import { essRows, figureRow, ratioRow } from "../rows.js";

/** Data that the peers' own simulators made. */
function readData(name) {
  const text = readFileSync(new URL(`../../data/${name}.csv`, import.meta.url), "utf8");
  const [, ...rows] = text.trim().split("\n");
  return createResponses(
    rows.map((row) =>
      row
        .split(",")
        .slice(1)
        .map((cell) => (cell === "" ? null : Number(cell))),
    ),
  );
}

export default {
  sampler() {
    const data = readData("ggum-sim-150x8");
    const ours = runFit("@thetakit/ggum", "fitGgum", data, { seed: 1, draws: 6000, threads: 1 }, "position");
    const peer = runPeer("ggum-bggum.R", { data, tuning: 2000, burn: 500, iterations: 12000 });
    const targets = { median: 100, minimum: 200 };
    const shared = { benchmark: "ggum, 150 × 8", peerName: "bggum::ggumMCMC" };
    return [
      ...essRows({ ...shared, ours, peer, targets }),
      ratioRow({
        ...shared,
        measure: "minimum ESS per CPU second, items included",
        ours: ours.result.convergence.smallestEssBulk / ours.cpuSeconds,
        peer: Math.min(peer.essMinimum, peer.essMinimumItems) / peer.cpuSeconds,
        target: targets.minimum,
        note: "In the row that includes items, our ESS is from @thetakit/posterior, which is tested against R's.",
      }),
    ];
  },

  tempered() {
    const benchmark = "ggum, 1,000 × 20, four rungs";
    const data = simulateGgum({ people: 1000, items: 20, categories: 4, seed: 1 }).responses;
    const ours = runFit("@thetakit/ggum", "fitGgum", data, {
      seed: 1,
      tempering: 4,
      warmup: 500,
      draws: 1500,
      thin: 1,
    });
    const iterations = 20;
    const peer = runPeer("ggum-tempered.R", { data, iterations, ladder: [1, 0.96, 0.92, 0.88] });
    return [
      ratioRow({
        benchmark,
        measure: "CPU ms per tempered sweep",
        ours: (1000 * ours.cpuSeconds) / ours.result.iterations,
        peer: (1000 * peer.cpuSeconds) / iterations,
        peerName: "bggum::ggumMC3",
        target: 30,
        higherIsBetter: false,
        note: "Ours counts the whole process; the peer's counts its iterations alone.",
      }),
      figureRow({
        benchmark,
        measure: "peak MB",
        ours: ours.peakMegabytes,
        limit: 500,
        note: "Four chains on threads, keeping the default 1,500 draws each.",
      }),
    ];
  },

  sweep() {
    const data = simulateGgum({ people: 1000, items: 20, categories: 4, seed: 1 }).responses;
    const ladder = [1, 0.96, 0.92, 0.88];
    const options = { seed: 1, tempering: { ladder }, chains: 1, threads: 1, warmup: 200, draws: 100, thin: 13 };
    const ours = runFit("@thetakit/ggum", "fitGgum", data, options);
    const iterations = 20;
    const peer = runPeer("ggum-tempered.R", { data, iterations, ladder });
    return [
      ratioRow({
        benchmark: "ggum, 1,000 × 20, four rungs",
        measure: "CPU ms per tempered sweep, one chain",
        ours: (1000 * ours.cpuSeconds) / ours.result.iterations,
        peer: (1000 * peer.cpuSeconds) / iterations,
        peerName: "bggum::ggumMC3",
        target: 30,
        higherIsBetter: false,
        note: "The same ladder on both sides. We keep few draws, so that diagnostics, which the peer lacks, cost little.",
      }),
    ];
  },

  mml() {
    const data = readData("ggum-mixed-600x11");
    const ours = runFit("@thetakit/ggum", "fitGgum", data, { method: "mml" });
    const peer = runPeer("ggum-mml.R", { data });
    return [
      ratioRow({
        benchmark: "ggum by maximum likelihood, 600 × 11",
        measure: "CPU seconds with standard errors",
        ours: ours.cpuSeconds,
        peer: peer.cpuSeconds,
        peerName: "GGUM::GGUM",
        target: 100,
        higherIsBetter: false,
      }),
    ];
  },
};
