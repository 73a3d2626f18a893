// Probit unfolding against pumBayes, which also supplies the data.
import { findLabel } from "@thetakit/core";
import { chamberTasks, loadCourt, loadHouse, longFitRows, periodsOf, runLongFit } from "../chambers.js";
import { runFit, runPeer, runTask, scratchFile } from "../measure.js";
import { essRows, figureRow, ratioRow } from "../rows.js";

const peerName = "pumBayes";
const ADVISED_ITERATIONS = 30_000;

function small(benchmark, fit, data, label, periods) {
  const options = { seed: 1, threads: 1, positive: label, draws: 2000, thin: 4 };
  const ours = runFit("@thetakit/pum", fit, data, options, "position");
  const positive = findLabel(data.people, label, "positive");
  const peer = runPeer("pum-pumbayes.R", { data, periods, positive, chains: 4, iterations: 5000, warmup: 1000 });
  return essRows({ benchmark, ours, peer, peerName, targets: { median: 200 } });
}

function timeRow(benchmark, ours, data, label, iterations, periods) {
  const positive = findLabel(data.people, label, "positive");
  const peer = runPeer("pum-pumbayes.R", { data, periods, positive, chains: 1, iterations, warmup: iterations - 2 });
  return ratioRow({
    benchmark,
    measure: "CPU seconds",
    ours: ours.cpuSeconds,
    peer: peer.secondsPerIteration * ADVISED_ITERATIONS,
    peerName,
    target: periods ? undefined : 5,
    higherIsBetter: false,
    note: `Our four chains, against one chain of the peer's advised 30,000 iterations, scaled from ${iterations}.`,
  });
}

function comparisonRows(benchmark, fitFile) {
  const { result } = runTask(chamberTasks, "compareWithIdeal", [fitFile]);
  const published = { pum: "77,240", ideal: "86,879" };
  return result.map(({ name, estimate, difference, differenceStandardError }) =>
    figureRow({
      benchmark,
      measure: `WAIC by member, ${name}`,
      ours: estimate,
      note:
        `We find ${Math.round(estimate)} for ${name}; Shi, Rodriguez and Lei published ${published[name]}.` +
        (difference > 0 ? ` It trails by ${Math.round(difference)} (SE ${Math.round(differenceStandardError)}).` : ""),
    }),
  );
}

export default {
  smallHouse: () => small("pum, 36 members × 40 votes", "fitPum", loadHouse({ small: true }), "SCALISE"),

  smallCourt() {
    const data = loadCourt({ small: true });
    return small("pum-dynamic, 8 terms of 15 cases", "fitPumDynamic", data, "CThomas", periodsOf(data));
  },

  house() {
    const [benchmark, data, fitFile] = ["pum, 116th House", loadHouse(), scratchFile(".fit")];
    const ours = runLongFit("@thetakit/pum", "pumModel", data, { positive: "SCALISE" }, fitFile);
    const time = timeRow(benchmark, ours, data, "SCALISE", 50);
    return [time, ...longFitRows(benchmark, ours), ...comparisonRows(benchmark, fitFile)];
  },

  court() {
    const [benchmark, data] = ["pum-dynamic, Supreme Court 1937-2021", loadCourt()];
    const signs = [
      { person: "PButler", sign: "+", periods: [1] },
      { person: "WODouglas", sign: "-" },
      { person: "TMarshall", sign: "-" },
    ];
    const ours = runLongFit("@thetakit/pum", "pumDynamicModel", data, { positive: "CThomas", signs });
    return [timeRow(benchmark, ours, data, "CThomas", 100, periodsOf(data)), ...longFitRows(benchmark, ours)];
  },
};
