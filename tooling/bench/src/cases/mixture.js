import { readFileSync } from "node:fs";
import { loadResponses } from "@thetakit/datasets";
import { fitMixture, mixtureClusterings, simulateMixture } from "@thetakit/mixture";
import { runFit, runPeer, runTask } from "../measure.js";
import { essRows, figureRow, ratioRow } from "../rows.js";

const peerName = "BayesBinMix::coupledMetropolis";

function readSimulated() {
  const text = readFileSync(new URL("../../data/mixture-sim-200x100.csv", import.meta.url), "utf8");
  const [, ...lines] = text.trim().split("\n");
  return lines.map((line) => line.split(",").slice(1).map(Number));
}

function fitZoo(data) {
  return runFit("@thetakit/mixture", "fitMixture", data, { alpha: 0.5, beta: 0.5, seed: 1, threads: 1 }, "components");
}

/** A default fit of ten clusters, and the number of people that it puts in the wrong one. */
export async function recoverLarge() {
  const { responses, parameters } = simulateMixture({ people: 10000, items: 100, components: 10, gamma: 5, seed: 1 });
  const truth = Array.from(parameters.allocation);
  const fit = await fitMixture(responses, { truth, seed: 1, threads: 1 });
  const wrong = mixtureClusterings(fit).filter(({ ecr }, person) => ecr !== truth[person]).length;
  return { wrong, components: fit.details.modalComponents, converged: fit.converged };
}

export default {
  async zoo() {
    const data = await loadResponses("zoo");
    const ours = fitZoo(data);
    const peer = runPeer("mixture-bayesbinmix.R", { data, cycles: 1200, burn: 200, prior: 0.5 });
    const note = `Effective draws of K: ours ${Math.round(ours.essMedian)}, the peer's ${Math.round(peer.essMedian)}.`;
    return essRows({ benchmark: "mixture, K on Zoo", ours, peer, peerName, targets: { median: 200 }, note }).slice(
      0,
      1,
    );
  },

  /** The peer changes K so seldom that its ESS swings from run to run. This is the best run of it on record. */
  async zooRecorded() {
    const ours = fitZoo(await loadResponses("zoo"));
    return [
      ratioRow({
        benchmark: "mixture, K on Zoo",
        measure: "ESS per CPU second",
        ours: ours.essMedian / ours.cpuSeconds,
        peer: 16.46 / 56.1,
        peerName: `${peerName}, recorded`,
        target: 200,
        note: "The peer's recorded run had one chain of 650 cycles, and did not converge (ESS 16).",
      }),
    ];
  },

  iteration() {
    const data = readSimulated();
    const peer = runPeer("mixture-bayesbinmix.R", { data, cycles: 50, burn: 45, prior: 1 });
    return ["gibbs", "split-merge"].map((sampler) => {
      const options = { sampler, chains: 1, warmup: 2000, draws: 200, thin: 100, seed: 1, threads: 1 };
      const ours = runFit("@thetakit/mixture", "fitMixture", data, options);
      return ratioRow({
        benchmark: `mixture, 200 by 100, sampler ${sampler}`,
        measure: "CPU milliseconds per iteration",
        ours: (1000 * ours.cpuSeconds) / ours.result.iterations,
        peer: 1000 * peer.secondsPerIteration,
        peerName,
        target: 100,
        higherIsBetter: false,
        note: sampler === "gibbs" ? "The same moves as the peer's." : "A sweep and four split or merge proposals.",
      });
    });
  },

  large() {
    const { result, peakMegabytes, cpuSeconds } = runTask(import.meta.url, "recoverLarge");
    const benchmark = "mixture, 10,000 by 100 with 10 clusters";
    const note = `Found K = ${result.components}; ${result.converged ? "converged" : "did not converge"}.`;
    return [
      figureRow({ benchmark, measure: "peak megabytes", ours: peakMegabytes, limit: 1000 }),
      figureRow({ benchmark, measure: "CPU seconds", ours: cpuSeconds, note }),
      figureRow({ benchmark, measure: "people in the wrong cluster", ours: result.wrong, limit: 10 }),
    ];
  },
};
