import { runFit, runPeer } from "../measure.js";
import { loadQuestionnaire, loadSmallTdri } from "../questionnaires.js";
import { essRows, figureRow } from "../rows.js";

const fit = (data, options, parameter) =>
  runFit("@thetakit/lsirm", "fitLsirm", data, { seed: 1, threads: 1, ...options }, parameter);

function defaultFitRows(benchmark, { cpuSeconds, peakMegabytes, result: { convergence } }) {
  const note = `${convergence.largestRhat.toFixed(4)} at ${convergence.largestRhatAt}. The least bulk ESS is ${Math.round(convergence.smallestEssBulk)}.`;
  return [
    figureRow({ benchmark, measure: "largest R-hat", ours: convergence.largestRhat, limit: 1.02, note }),
    figureRow({ benchmark, measure: "peak megabytes", ours: peakMegabytes, limit: 1000 }),
    figureRow({ benchmark, measure: "CPU seconds", ours: cpuSeconds, note: "Default settings, four chains." }),
  ];
}

// The peer's proposals are set for each data set: tuned on the subset, and estimated for the whole.
// It pays for matching every kept draw, so it is thinned, but to
// well under its autocorrelation time of 100 sweeps or more.
export default {
  subset() {
    const data = loadSmallTdri();
    const ours = fit(data, { warmup: 500, draws: 6000 }, "ability");
    const proposals = { jump_beta: 0.9, jump_theta: 2.1, jump_gamma: 0.056, jump_z: 0.85, jump_w: 0.45 };
    const peer = runPeer("lsirm-lsirm12pl.R", {
      data,
      sampler: "lsirm1pl_o",
      arguments: { niter: 42000, nburn: 2000, nthin: 20, ...proposals },
    });
    const targets = { median: 100, minimum: 50 };
    return essRows({ benchmark: "lsirm, TDRI 80 by 20", ours, peer, peerName: "lsirm12pl::lsirm1pl_o", targets });
  },

  tdri() {
    const data = loadQuestionnaire("TDRI");
    const benchmark = "lsirm, TDRI 1,803 by 56";
    // The default run, but with every iteration kept: thinning saves memory and discards effective draws.
    const ours = fit(data, { draws: 2000, thin: 1 }, "ability");
    const proposals = { jump_beta: 0.3, jump_theta: 1.3, jump_gamma: 0.012, jump_z: 0.6, jump_w: 0.12 };
    const peer = runPeer("lsirm-lsirm12pl.R", {
      data,
      sampler: "lsirm1pl_mcar",
      arguments: { niter: 3000, nburn: 750, nthin: 15, ...proposals },
    });
    return [
      ...essRows({ benchmark, ours, peer, peerName: "lsirm12pl::lsirm1pl_mcar", targets: { median: 100 } }),
      ...defaultFitRows(benchmark, fit(data, {})),
    ];
  },

  bfpt: () => defaultFitRows("lsirm, BFPT 3,000 by 50, ordinal", fit(loadQuestionnaire("BFPT"), {})),
};
