// Each default sampler beside itself in an earlier release, whose built checkout is named in THETAKIT_RELEASE.
import { resolve } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { loadResponses } from "@thetakit/datasets";
import { runPeer, runTask, scratchFile } from "../measure.js";
import { ratioRow } from "../rows.js";

const SEEDS = [1, 2, 3, 4, 5, 6];
const CHAINS = 2;
/** R takes longer over every person than the fits do. */
const MOST_VALUES = 40;
const TARGET = 0.9;
const THIS_BUILD = fileURLToPath(new URL("../../../..", import.meta.url));

const METHOD =
  `Both builds fit the same data with the same options and run lengths, in turns, for ${SEEDS.length} seeds. ESS is the median over at ` +
  `most ${MOST_VALUES} evenly spaced people, or that of the number of clusters. Figures are geometric means over the seeds.`;

const meanOf = (values) => values.reduce((sum, value) => sum + value, 0) / values.length;

function standardErrorOf(values) {
  const mean = meanOf(values);
  return Math.sqrt(meanOf(values.map((value) => (value - mean) ** 2)) / (values.length - 1));
}

/** The log of the effective draws per CPU second, by side and then by seed. */
function logRates(roots, { folder, fit, parameter, options }, data) {
  const runs = SEEDS.flatMap((seed) =>
    // Neither side always goes first, in case the machine's speed drifts.
    (seed % 2 ? [0, 1] : [1, 0]).map((side) => {
      const module = pathToFileURL(resolve(roots[side], "packages/models", folder, "dist/index.js"));
      const draws = { parameter, file: scratchFile(".bin") };
      const given = { ...options, seed, chains: CHAINS, threads: 1 };
      return { side, file: draws.file, ...runTask(module, fit, [data, given], draws) };
    }),
  );
  const files = runs.map(({ file }) => file);
  const { essMedians } = runPeer("ess-bulk.R", { files, length: options.draws, chains: CHAINS, most: MOST_VALUES });
  return roots.map((_, side) =>
    runs.flatMap((run, place) => (run.side === side ? Math.log(essMedians[place] / run.cpuSeconds) : [])),
  );
}

const compare = (model, folder, fit, dataset, parameter, options) => async () => {
  const release = process.env.THETAKIT_RELEASE;
  if (!release) {
    console.error("Left out. Name a built checkout of an earlier release in THETAKIT_RELEASE.");
    return [];
  }
  const subject = { folder, fit, parameter, options };
  const [ours, earlier] = logRates([THIS_BUILD, release], subject, await loadResponses(dataset));
  const row = ratioRow({
    benchmark: `${model}, ${dataset}`,
    measure: "median ESS per CPU second",
    ours: Math.exp(meanOf(ours)),
    peer: Math.exp(meanOf(earlier)),
    peerName: "earlier release",
    target: TARGET,
    note: METHOD,
  });
  return [{ ...row, standardError: row.ratio * standardErrorOf(ours.map((rate, seed) => rate - earlier[seed])) }];
};

const run = (warmup, draws, thin = 1) => ({ warmup, draws, thin });

export default {
  ideal: compare("ideal", "ideal", "fitIdeal", "s109", "position", run(300, 1000)),
  idealDynamic: compare("ideal-dynamic", "ideal", "fitIdealDynamic", "rehnquist", "position", run(500, 1500)),
  pum: compare("pum", "pum", "fitPum", "sc9497", "position", run(500, 1500)),
  pumDynamic: compare("pum-dynamic", "pum", "fitPumDynamic", "rehnquist", "position", run(300, 900)),
  ggum: compare("ggum", "ggum", "fitGgum", "science", "position", run(500, 1500)),
  gum: compare("gum", "ggum", "fitGum", "science", "position", run(500, 1500)),
  lsirm: compare("lsirm", "lsirm", "fitLsirm", "verbal-aggression", "ability", run(300, 900)),
  rsm: compare("rsm", "rasch", "fitRsm", "verbal-aggression", "ability", run(250, 2500)),
  grsm: compare("grsm", "rasch", "fitGrsm", "verbal-aggression", "ability", run(250, 1500)),
  onePl: compare("1pl", "rasch", "fitOnePl", "lsat", "ability", run(250, 1000)),
  twoPl: compare("2pl", "rasch", "fitTwoPl", "lsat", "ability", run(400, 1000)),
  mixture: compare("mixture", "mixture", "fitMixture", "zoo", "components", run(1000, 10000)),
};
