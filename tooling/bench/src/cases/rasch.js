import { readFileSync } from "node:fs";
import { loadResponses } from "@thetakit/datasets";
import { fitRsm, simulateRsm } from "@thetakit/rasch";
import { hasPeer, runFit, runPeer, runTask, scratchFile } from "../measure.js";
import { loadSmallTdri } from "../questionnaires.js";
import { essRows, figureRow, ratioRow } from "../rows.js";

const PACKAGE = "@thetakit/rasch";
const example = JSON.parse(readFileSync(new URL("../../data/rasch-example.json", import.meta.url), "utf8")).rows;

/** birm 0.2.6 on the example: 20,000 iterations, and the bulk ESS of their second half over all parameters. */
const RECORDED_BIRM = { cpuSeconds: 43.709, essMedian: 10.645, essMinimum: 1.525, rhat: 1.737 };

const sample = (data, draws) => runFit(PACKAGE, "fitRsm", data, { seed: 1, draws, threads: 1 }, "ability");

/** The peers' proposals are set for these data. */
function logistic(model, fit, peers) {
  const data = loadSmallTdri();
  const ours = runFit(PACKAGE, fit, data, { seed: 1, draws: 5000, threads: 1 }, "ability");
  return peers.flatMap(({ sampler, note, ...settings }) =>
    essRows({
      benchmark: `${model}, TDRI 80 by 20`,
      ours,
      peer: runPeer("lsirm-lsirm12pl.R", {
        data,
        sampler,
        arguments: { niter: 22000, nburn: 2000, nthin: 1, ...settings },
      }),
      peerName: `lsirm12pl::${sampler}`,
      targets: { median: 100 },
      note,
    }),
  );
}

/** Runs in a process of its own, which makes the table too. */
export async function fitLargeTable() {
  const parameters = { threshold: [-1.4, -0.4, 0.4, 1.4] };
  const { responses } = simulateRsm({ people: 100_000, items: 30, categories: 5, parameters, seed: 1 });
  const { converged, details } = await fitRsm(responses, { method: "laplace", seed: 1 });
  return { converged, ...details.importance };
}

export default {
  birm() {
    const benchmark = "rsm, simulated 100 × 10";
    const peerName = "birm::rsm (recorded)";
    return essRows({
      benchmark,
      ours: sample(example, 5000),
      peer: RECORDED_BIRM,
      peerName,
      targets: { median: 1000 },
    });
  },

  stan() {
    if (!hasPeer("rstan")) return [];
    const compiled = scratchFile(".rds");
    runPeer("rasch-stan.R", { compiled });
    const shared = { benchmark: "rsm, simulated 100 × 10", peerName: "Stan" };
    const ours = sample(example, 5000);
    const peer = runPeer("rasch-stan.R", { data: example, compiled, chains: 2, warmup: 500, draws: 5000 });
    const note =
      "Stan's compile time is not counted. Its program uses sufficient statistics, so it needs complete data.";
    return [
      ...essRows({ ...shared, ours, peer, targets: { median: 100 }, note }),
      ratioRow({
        ...shared,
        measure: "median tail ESS per CPU second",
        ours: ours.essTailMedian / ours.cpuSeconds,
        peer: peer.essTailMedian / peer.cpuSeconds,
        note: "Both samplers' draws are negatively correlated, which raises the bulk ESS but not the tails'.",
      }),
    ];
  },

  onePl: () => logistic("1pl", "fitOnePl", [{ sampler: "onepl", jump_beta: 0.9, jump_theta: 2 }]),

  twoPl: () =>
    logistic("2pl", "fitTwoPl", [
      {
        sampler: "twopl",
        ...{ jump_beta: 0.9, jump_theta: 1, jump_alpha: 2.2 },
        note: "twopl samples another posterior: it draws the discriminations from their prior.",
      },
      {
        sampler: "lsirm2pl_o",
        ...{ ndim: 1, pr_mean_gamma: -25, pr_sd_gamma: 0.5, nthin: 2 },
        ...{ jump_beta: 0.9, jump_theta: 0.7, jump_alpha: 0.8, jump_gamma: 1 },
        note: "With gamma held near zero, this is the peer's one way to the right posterior.",
      },
    ]),

  async laplace() {
    const data = await loadResponses("conspiracist-beliefs");
    const ours = runFit(PACKAGE, "fitRsm", data, { method: "laplace", seed: 1 });
    return [
      ["eRm", "eRm::RSM", 1],
      ["psychotools", "psychotools::rsmodel", undefined],
    ]
      .filter(([peer]) => hasPeer(peer))
      .map(([peer, peerName, target]) =>
        ratioRow({
          benchmark: "rsm by Laplace, conspiracist beliefs",
          measure: "CPU seconds",
          ours: ours.cpuSeconds,
          peer: runPeer("rasch-conditional.R", { data, peer }).cpuSeconds,
          peerName,
          target,
          higherIsBetter: false,
          note: "Ours makes 4,000 draws of every item and ability. The peers give item estimates and standard errors.",
        }),
      );
  },

  large() {
    const { cpuSeconds, peakMegabytes, result } = runTask(import.meta.url, "fitLargeTable");
    const benchmark = "rsm by Laplace, simulated 100,000 × 30";
    const verdict = result.converged ? "" : " It did not converge.";
    const note = `Includes simulating the table. Importance ESS ${Math.round(result.ess)} of ${result.proposals}.${verdict}`;
    return [
      figureRow({ benchmark, measure: "peak megabytes", ours: peakMegabytes, limit: 1000, note }),
      figureRow({ benchmark, measure: "CPU seconds", ours: cpuSeconds }),
    ];
  },
};
