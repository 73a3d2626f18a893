import { appendFileSync } from "node:fs";
import { fitHurdle, fitZeroinfl } from "@thetakit/counts";
import { loadTable } from "@thetakit/datasets";
import { drawPoisson, logistic, Random } from "@thetakit/distributions";
import { runPeer, runTask, scratchFile } from "../measure.js";
import { figureRow, ratioRow } from "../rows.js";

const FITS = { zeroinfl: fitZeroinfl, hurdle: fitHurdle };
const ROWS = 1_000_000;
const REGRESSORS = 10;

/** Zero-inflated Poisson counts in which every regressor acts on both parts. */
function simulateRows() {
  const random = new Random(8);
  const regressors = Array.from({ length: REGRESSORS }, () => new Float64Array(ROWS).map(() => random.normal()));
  const y = new Float64Array(ROWS).map((_, row) => {
    let [count, zero] = [0.7, -0.8];
    regressors.forEach((values, place) => {
      count += (place % 2 ? 0.1 : -0.15) * values[row];
      zero += (place % 3 ? -0.2 : 0.3) * values[row];
    });
    return random.uniform() < logistic(zero) ? 0 : drawPoisson(random, Math.exp(count));
  });
  return {
    columns: [{ name: "y", values: y }, ...regressors.map((values, place) => ({ name: `x${place + 1}`, values }))],
  };
}

/** The CPU seconds of one whole fit, from the formula to the standard errors, without reading the data. */
export async function timeFit({ model, formula, dist, warmups, repeats, rows }) {
  const table = rows ? simulateRows() : await loadTable("bioChemists");
  for (let round = 0; round < warmups; round++) await FITS[model](table, { formula, dist });
  const before = process.cpuUsage();
  let fit;
  for (let round = 0; round < repeats; round++) fit = await FITS[model](table, { formula, dist });
  const { user, system } = process.cpuUsage(before);
  return { seconds: (user + system) / 1e6 / repeats, logLikelihood: fit.details.logLikelihood };
}

function compare(benchmark, ours, peer, model) {
  const gain = ours.logLikelihood - peer.logLikelihood;
  if (!(gain > -1e-6 && gain < 0.1)) throw new Error(`${benchmark}: the log-likelihoods differ by ${gain}.`);
  const measure = "CPU seconds per fit";
  return ratioRow({
    benchmark,
    measure,
    ours: ours.seconds,
    peer: peer.seconds,
    peerName: `pscl::${model}`,
    target: 10,
    higherIsBetter: false,
  });
}

export default {
  bioChemists() {
    return Object.keys(FITS).flatMap((model) =>
      ["poisson", "negbin"].map((dist) => {
        const settings = { model, dist, formula: "art ~ fem + mar + kid5 + phd + ment" };
        const ours = runTask(import.meta.url, "timeFit", [{ ...settings, warmups: 300, repeats: 300 }]);
        const peer = runPeer("counts-pscl.R", { ...settings, warmups: 5, repeats: 20 });
        return compare(`${model} (${dist}), bioChemists, warm process`, ours.result, peer, model);
      }),
    );
  },

  million() {
    const { columns } = simulateRows();
    const file = scratchFile(".bin");
    for (const { values } of columns) appendFileSync(file, values);
    return Object.keys(FITS).flatMap((model) => {
      const settings = { model, dist: "poisson", formula: "y ~ .", warmups: 0, repeats: 1, rows: ROWS };
      const ours = runTask(import.meta.url, "timeFit", [settings]);
      const peer = runPeer("counts-pscl.R", { ...settings, file, names: columns.map(({ name }) => name) });
      const benchmark = `${model} (poisson), 1,000,000 simulated rows, ${REGRESSORS} regressors in each part`;
      return [
        compare(benchmark, ours.result, peer, model),
        figureRow({ benchmark, measure: "peak megabytes, data included", ours: ours.peakMegabytes, limit: 1000 }),
      ];
    });
  },
};
