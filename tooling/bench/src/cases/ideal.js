import { readFileSync } from "node:fs";
import { createResponses } from "@thetakit/core";
import { loadRollcall } from "@thetakit/datasets";
import { fitIdeal } from "@thetakit/ideal";
import { readDraw, summarize } from "@thetakit/posterior";
import { dropUnanimous } from "@thetakit/rollcall";
import { hasPeer, runFit, runPeer, scratchFile } from "../measure.js";
import { essRows, figureRow, ratioRow } from "../rows.js";

const SENATE = "ideal, 109th Senate";
const HOUSE = "ideal, simulated House";
const PEERS = { pscl: "pscl::ideal", MCMCpack: "MCMCpack::MCMCirt1d" };

const senate = async () => dropUnanimous(await loadRollcall("s109"));
const fit = (data, options, parameter) =>
  runFit("@thetakit/ideal", "fitIdeal", data, { seed: 1, threads: 1, ...options }, parameter);
const longSenateRun = (data) => fit(data, { warmup: 600, draws: 2000 }, "position");

function house() {
  const lines = readFileSync(new URL("../../data/house-sim.txt", import.meta.url), "utf8")
    .trim()
    .split("\n");
  return dropUnanimous(createResponses(lines.map((line) => Array.from(line, Number))));
}

function againstGibbs(benchmark, data, ours, run, targets) {
  return Object.entries(PEERS).flatMap(([peer, peerName]) =>
    essRows({ benchmark, ours, peer: runPeer("ideal-gibbs.R", { data, peer, ...run }), peerName, targets }),
  );
}

function correlation(left, right) {
  const centre = (values) => values.map((value) => value - values.reduce((sum, each) => sum + each) / values.length);
  const [first, second] = [centre(left), centre(right)];
  return (
    first.reduce((sum, value, place) => sum + value * second[place], 0) / Math.hypot(...first) / Math.hypot(...second)
  );
}

/** A draw and the SDs, on the prior's own scale, from a short fit of ours. */
async function headStart(data) {
  const fit = await fitIdeal(data, { seed: 2, chains: 1, draws: 1000, normalize: "none" });
  const draw = readDraw(fit.draws, 0);
  const byName = (read) =>
    Object.fromEntries(["position", "discrimination", "difficulty"].map((name) => [name, read(name)]));
  return {
    start: byName((name) => [...draw[name]]),
    sd: byName((name) => summarize(fit, name, { diagnostics: false }).map(({ sd }) => sd)),
  };
}

/** Wall time, so it needs two idle cores. */
function threadRows(benchmark, data, options) {
  const [one, two] = [1, 2].map((threads) => fit(data, { ...options, threads }));
  if (one.result.drawsHash !== two.result.drawsHash) throw new Error("The draws depend on the number of threads.");
  return [
    ratioRow({
      benchmark,
      measure: "wall seconds of four chains on two threads",
      ours: two.wallSeconds,
      peer: one.wallSeconds,
      peerName: "one thread",
      target: 1.7,
      higherIsBetter: false,
      note: "The draws are identical.",
    }),
  ];
}

export default {
  async senate() {
    const data = await senate();
    return againstGibbs(
      SENATE,
      data,
      longSenateRun(data),
      { warmup: 1500, draws: 7000 },
      { median: 100, minimum: 100 },
    );
  },

  house() {
    const data = house();
    const ours = fit(data, { chains: 1, warmup: 600, draws: 3000, thin: 1 }, "position");
    return [
      ...againstGibbs(HOUSE, data, ours, { warmup: 400, draws: 1200 }),
      figureRow({ benchmark: HOUSE, measure: "peak megabytes", ours: ours.peakMegabytes, limit: 500 }),
    ];
  },

  async plane() {
    const { cpuSeconds, result } = fit(await senate(), { dims: 2 });
    const benchmark = `${SENATE}, two dimensions`;
    const note = "Default settings, no anchors.";
    return [
      figureRow({ benchmark, measure: "largest R-hat", ours: result.convergence.largestRhat, limit: 1.01, note }),
      figureRow({ benchmark, measure: "minimum ESS", ours: result.convergence.smallestEssBulk, note }),
      figureRow({ benchmark, measure: "CPU seconds", ours: cpuSeconds, note }),
    ];
  },

  async stan() {
    if (!hasPeer("rstan")) return [];
    const data = await senate();
    const compiled = scratchFile(".rds");
    const { cpuSeconds: compiling } = runPeer("ideal-stan.R", { compiled });
    const peer = runPeer("ideal-stan.R", { data, compiled, ...(await headStart(data)), warmup: 100, draws: 400 });
    const note =
      `Stan's ${Math.round(compiling)} s of compilation are not counted. ` +
      "It is given a posterior draw to start from and the posterior SDs as its metric, " +
      `so it only tunes its step size, in ${Math.round(100 * peer.warmupShare)}% of its gradients.`;
    return essRows({
      benchmark: SENATE,
      ours: longSenateRun(data),
      peer,
      peerName: "Stan (NUTS)",
      targets: { median: 100 },
      note,
    });
  },

  async mode() {
    if (!hasPeer("emIRT")) return [];
    const rows = [];
    for (const [benchmark, data] of [
      [SENATE, await senate()],
      [HOUSE, house()],
    ]) {
      const peer = runPeer("ideal-emirt.R", { data });
      const { estimates } = await fitIdeal(data, { method: "map" });
      const agreement = Math.abs(correlation([...estimates.position.estimate], peer.positions));
      rows.push(
        ratioRow({
          benchmark,
          measure: "CPU seconds to the mode",
          ours: fit(data, { method: "map" }).cpuSeconds,
          peer: peer.cpuSeconds,
          peerName: "emIRT::binIRT",
          higherIsBetter: false,
          note: `Ours includes standard errors. The positions correlate ${agreement.toFixed(4)}.`,
        }),
      );
    }
    return rows;
  },

  threads: async () => threadRows(SENATE, await senate(), { draws: 4000 }),
  houseThreads: () => threadRows(HOUSE, house(), {}),
};
