import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { loadResponses } from "@thetakit/datasets";
import { simulateGpcm, simulateThreePl } from "../item-tests.js";
import { hasPeer, runFit, runPeer, runTask, scratchFile } from "../measure.js";
import { essRows, figureRow, ratioRow } from "../rows.js";

const TASKS = new URL("../item-tasks.js", import.meta.url);
const BELIEFS = "conspiracist-beliefs";
const RUN = { seed: 1, threads: 1 };
const ITEM_PARAMETERS = ["discrimination", "difficulty"];
/** Each side repeats its fit until this many CPU seconds have passed. */
const WINDOW = 3;

const TAM = { name: "TAM", target: 3, work: "TAM gives EAP scores, and standard errors from the diagonal alone." };
const MIRT = {
  name: "mirt",
  rscript: process.env.MIRT_RSCRIPT,
  target: 20,
  work: "mirt gives full standard errors and no scores.",
};

function isInstalled(name, rscript) {
  const isFound = hasPeer(name, rscript);
  if (!isFound) console.error(`${name} is not installed, so its rows are left out. See tooling/bench/README.md.`);
  return isFound;
}

function mmlRows(benchmark, name, data, peers) {
  const ours = runTask(TASKS, "timeMml", [name, data, WINDOW]).result;
  return peers
    .filter(({ name, rscript }) => isInstalled(name, rscript))
    .map(({ name, rscript, target, work, fit, model, difference }) => {
      const peer = runPeer("irt-mml.R", { data, fit, window: WINDOW }, rscript);
      const notes = [
        `Ours gives full standard errors and EAP scores. ${work}`,
        difference ?? `Our log-likelihood less the peer's is ${(ours.logLikelihood - peer.logLikelihood).toFixed(2)}.`,
        ...peer.warnings.map((warning) => `The peer warned: "${warning}"`),
        !ours.converged && "We did not converge.",
      ];
      return ratioRow({
        benchmark,
        measure: "CPU seconds per fit, warm process",
        ours: ours.seconds,
        peer: peer.seconds,
        peerName: `${name}, ${model}`,
        target,
        higherIsBetter: false,
        note: notes.filter(Boolean).join(" "),
      });
    });
}

function stanRows(benchmark, name, data, parameters, settings) {
  if (!isInstalled("rstan")) return [];
  const compiled = scratchFile(".rds");
  runPeer("irt-stan.R", { ...settings, compiled });
  const ours = runFit("@thetakit/irt", name, data, RUN, parameters);
  const peer = runPeer("irt-stan.R", { ...settings, compiled, data });
  const notes = [
    "Over item parameters. Stan samples abilities and items together, in one chain, and its compile time is not counted.",
    `Its warm-up was ${Math.round(100 * peer.warmupShare)}% of its time.`,
    peer.divergences > 0 && `It had ${peer.divergences} divergences.`,
  ];
  const note = notes.filter(Boolean).join(" ");
  return essRows({ benchmark, ours, peer, peerName: "Stan", targets: { median: 50 }, note });
}

function commandRows(benchmark, model, source) {
  const folder = scratchFile("");
  const words = ["fit", model, source, "--seed", "1", "--out", folder];
  const { cpuSeconds, wallSeconds, peakMegabytes } = runTask(TASKS, "runCommand", words);
  const { converged } = JSON.parse(readFileSync(join(folder, "fit.json"), "utf8"));
  const note = `The whole command at its defaults, with its folder and report. It ${converged ? "converged" : "did not converge"}.`;
  return [
    figureRow({ benchmark, measure: "CPU seconds", ours: cpuSeconds, limit: 60, note }),
    figureRow({ benchmark, measure: "wall seconds", ours: wallSeconds }),
    figureRow({ benchmark, measure: "peak megabytes", ours: peakMegabytes }),
  ];
}

function writeWideTable({ people, items, values }) {
  const file = scratchFile(".csv");
  const rows = people.map((label, row) => [label, ...values.subarray(row * items.length, (row + 1) * items.length)]);
  writeFileSync(file, [["person", ...items], ...rows].join("\n"));
  return file;
}

export default {
  mmlGraded: async () =>
    mmlRows("grm by mml, conspiracist beliefs", "fitGrm", await loadResponses(BELIEFS), [
      { ...TAM, fit: "tamGpcm", model: "GPCM", difference: "It has no graded model; the GPCM has as many parameters." },
      { ...MIRT, fit: "mirtGraded", model: "graded" },
    ]),

  mmlThreePl: () =>
    mmlRows("3pl by mml, simulated 3,000 × 40", "fitThreePl", simulateThreePl(), [
      { ...TAM, fit: "tamThreePl", model: "3PL" },
      { ...TAM, fit: "tamTwoPl", model: "2PL", target: undefined, difference: "Its 2PL is an easier problem." },
      { ...MIRT, fit: "mirtThreePl", model: "3PL" },
    ]),

  mmlLarge: () =>
    mmlRows("gpcm by mml, simulated 20,000 × 40", "fitGpcm", simulateGpcm(), [
      { ...TAM, fit: "tamGpcm", model: "GPCM" },
      { ...MIRT, fit: "mirtGpcm", model: "GPCM" },
    ]),

  stanGraded: async () =>
    stanRows("grm, conspiracist beliefs", "fitGrm", await loadResponses(BELIEFS), ITEM_PARAMETERS, {
      model: "grm",
      warmup: 500,
      draws: 3000,
    }),

  stanThreePl: () =>
    stanRows("3pl, simulated 3,000 × 40", "fitThreePl", simulateThreePl(), [...ITEM_PARAMETERS, "guessing"], {
      model: "3pl",
      warmup: 150,
      draws: 450,
    }),

  async plugIn() {
    const data = await loadResponses(BELIEFS);
    return essRows({
      benchmark: "the guide's log-log model, conspiracist beliefs",
      ours: runFit(TASKS, "fitPlugIn", data, RUN, ITEM_PARAMETERS),
      peer: runFit("@thetakit/rasch", "fitGrsm", data, RUN, [...ITEM_PARAMETERS, "threshold"]),
      peerName: "our grsm",
      targets: { median: 0.5 },
      note: "Over item parameters, with both models at their defaults.",
    });
  },

  commandGraded: () => commandRows("thetakit fit grm, conspiracist beliefs", "grm", BELIEFS),

  commandThreePl: () => commandRows("thetakit fit 3pl, simulated 3,000 × 40", "3pl", writeWideTable(simulateThreePl())),
};
