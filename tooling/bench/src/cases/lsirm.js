import { selectResponses } from "@thetakit/core";
import { responsesFromPeer, runFit, runPeer } from "../measure.js";
import { essRows, figureRow } from "../rows.js";

/** A random 80 of TDRI's complete rows, by number, and five items from each of four stages. */
const ROWS = [
  2, 3, 14, 15, 17, 28, 37, 74, 82, 84, 97, 99, 120, 134, 140, 171, 182, 1240, 1250, 1251, 1252, 1257, 1265, 1275, 1288,
  1292, 1293, 1294, 1301, 1308, 1324, 1346, 1347, 1360, 1363, 1364, 1365, 1399, 1400, 1403, 1422, 1429, 1465, 1467,
  1473, 1477, 1481, 1485, 1496, 1505, 1518, 1530, 1544, 1550, 1559, 1566, 1580, 1581, 1594, 1597, 1598, 1614, 1622,
  1632, 1633, 1640, 1647, 1654, 1670, 1674, 1700, 1717, 1743, 1745, 1746, 1748, 1789, 1794, 1801, 1802,
];
const ITEMS = [17, 25, 33, 41].flatMap((first) => [0, 1, 2, 3, 4].map((step) => first + step));

const load = (name) => responsesFromPeer("lsirm-data.R", { name });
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
    const whole = load("TDRI");
    const data = selectResponses(whole, {
      people: ROWS.map((row) => whole.people.indexOf(`r${row}`)),
      items: ITEMS.map((item) => whole.items.indexOf(`i${item}`)),
    });
    const ours = fit(data, { warmup: 500, draws: 6000 }, "ability");
    const proposals = { jump_beta: 0.9, jump_theta: 2.1, jump_gamma: 0.056, jump_z: 0.85, jump_w: 0.45 };
    const peer = runPeer("lsirm-lsirm12pl.R", {
      data,
      arguments: { niter: 42000, nburn: 2000, nthin: 20, ...proposals },
    });
    const targets = { median: 100, minimum: 50 };
    return essRows({ benchmark: "lsirm, TDRI 80 by 20", ours, peer, peerName: "lsirm12pl::lsirm1pl_o", targets });
  },

  tdri() {
    const data = load("TDRI");
    const benchmark = "lsirm, TDRI 1,803 by 56";
    // The default run, but with every iteration kept: thinning saves memory and discards effective draws.
    const ours = fit(data, { draws: 2000, thin: 1 }, "ability");
    const proposals = { jump_beta: 0.3, jump_theta: 1.3, jump_gamma: 0.012, jump_z: 0.6, jump_w: 0.12 };
    const peer = runPeer("lsirm-lsirm12pl.R", {
      data,
      arguments: { niter: 3000, nburn: 750, nthin: 15, ...proposals },
    });
    return [
      ...essRows({ benchmark, ours, peer, peerName: "lsirm12pl::lsirm1pl_mcar" }),
      ...defaultFitRows(benchmark, fit(data, {})),
    ];
  },

  bfpt: () => defaultFitRows("lsirm, BFPT 3,000 by 50, ordinal", fit(load("BFPT"), {})),
};
