import { createResponses, selectResponses } from "@thetakit/core";
import { loadResponses } from "@thetakit/datasets";
import { logistic, Random } from "@thetakit/distributions";
import { hasPeer, runPeer, runTask } from "../measure.js";
import { figureRow, ratioRow } from "../rows.js";

const TASKS = new URL("../item-tasks.js", import.meta.url);
const PEERS = process.env.MIRT_RSCRIPT;
/** Each side repeats its fit until this many CPU seconds have passed. */
const WINDOW = 3;
const REVERSED = ["A1", "C4", "C5", "E1", "E2", "O2", "O5"];
const REPLICATIONS = 200;

/** 5,000 people by 30 right-or-wrong items, with five covariates. */
function simulateRegression() {
  const random = new Random(3);
  const items = Array.from({ length: 30 }, () => [Math.exp(0.2 + 0.3 * random.normal()), random.normal()]);
  const personDetails = Array.from({ length: 5000 }, () =>
    Object.fromEntries([..."abcde"].map((name) => [name, random.normal()])),
  );
  const rows = personDetails.map(({ a, b, c }) => {
    const ability = 0.4 * a - 0.3 * b + 0.1 * c + random.normal();
    return items.map(([slope, difficulty]) => Number(random.uniform() < logistic(slope * (ability - difficulty))));
  });
  return createResponses(rows, { personDetails });
}

function covariateRows(benchmark, data, names) {
  const rscript = hasPeer("TAM") ? undefined : PEERS;
  if (!hasPeer("TAM", rscript)) return [];
  const formula = `~ ${names.join(" + ")}`;
  const ours = runTask(TASKS, "timeMml", ["fitGpcm", data, WINDOW, { covariates: formula }]).result;
  const details = Object.fromEntries(
    data.personDetails.columns
      .filter(({ name }) => names.includes(name))
      .map(({ name, values }) => [name, [...values]]),
  );
  const peer = runPeer("irt-mml.R", { data, fit: "tamRegression", window: WINDOW, formula, details }, rscript);
  const gap = (ours.logLikelihood - peer.logLikelihood).toFixed(2);
  const note = `Ours gives full standard errors and EAP scores; TAM gives scores, and errors from the diagonal alone. Our log-likelihood less the peer's, on its coarse default grid, is ${gap}.`;
  const measure = "CPU seconds per fit, warm process";
  return [
    ratioRow({
      benchmark,
      measure,
      ours: ours.seconds,
      peer: peer.seconds,
      peerName: "TAM, GPCM",
      target: 3,
      higherIsBetter: false,
      note,
    }),
  ];
}

function difRows(name, benchmark) {
  const { fair, unfair } = runTask(new URL("../dif-study.js", import.meta.url), "studyDif", [
    name,
    REPLICATIONS,
  ]).result;
  const note =
    `${REPLICATIONS} data sets of 500 people a group, whose means differ by 0.5, at the test's defaults. An unfair item is 0.5 harder ` +
    "for one group. Slopes are from 1 to 2, or all 1 in the Rasch model.";
  return [
    figureRow({ benchmark, measure: "% of fair items flagged", ours: 100 * fair, limit: 5, note }),
    figureRow({ benchmark, measure: "% of unfair items missed", ours: 100 * (1 - unfair), limit: 20, note }),
  ];
}

export default {
  covariatesBfi: async () =>
    covariateRows(
      "gpcm with 2 covariates, bfi's neuroticism",
      selectResponses(await loadResponses("bfi"), { items: [15, 16, 17, 18, 19] }),
      ["gender", "age"],
    ),
  covariatesBeliefs: async () =>
    covariateRows("gpcm with 2 factors, conspiracist beliefs", await loadResponses("conspiracist-beliefs"), [
      "area",
      "gender",
    ]),
  covariatesSimulated: () =>
    covariateRows("2pl with 5 covariates, simulated 5,000 × 30", simulateRegression(), [..."abcde"]),

  async scales() {
    if (!hasPeer("mirt", PEERS)) return [];
    const peer = runPeer("population-scales.R", { data: await loadResponses("bfi"), reverse: REVERSED }, PEERS);
    return ["mml", "mcmc"].map((method) => {
      const { cpuSeconds, result } = runTask(TASKS, "fitScales", [method, REVERSED]);
      const gap = Math.max(...result.correlations.map((value, pair) => Math.abs(value - peer.correlations[pair])));
      const note =
        `Ours is the whole process, with errors or intervals and everyone's scores, and ${result.converged ? "converged" : "did not converge"}. ` +
        `The peer's is its fit alone, with neither. The correlations differ by at most ${gap.toFixed(3)}.`;
      return ratioRow({
        benchmark: `grm by ${method}, five scales of bfi`,
        measure: "CPU seconds",
        ours: cpuSeconds,
        peer: peer.seconds,
        peerName: "mirt, MH-RM",
        target: method === "mml" ? 10 : undefined,
        higherIsBetter: false,
        note,
      });
    });
  },

  difGraded: () => difRows("graded", "DIF, 2 of 10 graded items"),
  difTwoPl: () => difRows("2pl", "DIF, 3 of 20 2PL items"),
  difRasch: () => difRows("rasch", "DIF, 3 of 20 Rasch items"),
};
