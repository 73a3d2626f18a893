// The dynamic ideal-point model against MCMCpack, on the Court data of pumBayes.
import { loadCourt, longFitRows, periodsOf, runLongFit } from "../chambers.js";
import { runFit, runPeer } from "../measure.js";
import { essRows, ratioRow } from "../rows.js";

const peerName = "MCMCpack::MCMCdynamicIRT1d";
const script = "ideal-dynamic-mcmcpack.R";
const options = { seed: 1, threads: 1, positive: "CThomas", stepVariance: 0.1, itemPrecision: 1 };

export default {
  smallCourt() {
    const data = loadCourt({ small: true });
    const ours = runFit("@thetakit/ideal", "fitIdealDynamic", data, { ...options, draws: 6000, thin: 1 }, "position");
    const peer = runPeer(script, {
      data,
      periods: periodsOf(data),
      timeOnly: false,
      chains: 2,
      warmup: 500,
      iterations: 5000,
    });
    return essRows({ benchmark: "ideal-dynamic, 8 terms of 15 cases", ours, peer, peerName, targets: { median: 100 } });
  },

  court() {
    const [benchmark, data] = ["ideal-dynamic, Supreme Court 1937-2021", loadCourt()];
    const ours = runLongFit("@thetakit/ideal", "idealDynamicModel", data, options);
    const peer = runPeer(script, { data, periods: periodsOf(data), timeOnly: true, iterations: 10 });
    return [
      ratioRow({
        benchmark,
        measure: "CPU milliseconds per iteration",
        ours: (1000 * ours.cpuSeconds) / ours.iterations,
        peer: 1000 * peer.secondsPerIteration,
        peerName,
        target: 100,
        higherIsBetter: false,
        note: "Ours includes start-up and diagnostics, and the peer's leaves out its set-up.",
      }),
      ...essRows({
        benchmark,
        ours,
        peer: runPeer(script, {
          data,
          periods: periodsOf(data),
          timeOnly: false,
          chains: 1,
          warmup: 100,
          iterations: 400,
        }),
        peerName,
        note: "The peer ran one chain of only 500 iterations.",
      }),
      ...longFitRows(benchmark, ours),
    ];
  },
};
