import { createResponses } from "@thetakit/core";
import { Random } from "@thetakit/distributions";
import { itemQuantile, loadBank } from "@thetakit/items";
import { hasPeer, runPeer, runTask } from "../measure.js";
import { figureRow, ratioRow } from "../rows.js";

const TASKS = new URL("../bank-tasks.js", import.meta.url);
const PEERS = process.env.MIRT_RSCRIPT;

/** 30 graded items of five categories, and standard normal people who answer them all. */
function simulate(people) {
  const random = new Random(1);
  const items = Array.from({ length: 30 }, (_, item) => {
    const [discrimination, centre] = [Math.exp(0.4 + 0.3 * random.normal()), 0.6 * random.normal()];
    const difficulty = [-1.5, -0.5, 0.5, 1.5].map((step) => centre + step);
    return { label: `q${item + 1}`, family: "grm", parameters: { discrimination, difficulty } };
  });
  const stored = { format: "thetakit-bank", version: 1, items };
  const loaded = [...loadBank(stored).items.values()];
  const rows = Array.from({ length: people }, () => {
    const ability = random.normal();
    return loaded.map((item) => 1 + itemQuantile(item, ability, random.uniform()));
  });
  return { stored, data: createResponses(rows, { items: items.map(({ label }) => label) }) };
}

export default {
  onePerson: () =>
    Object.entries({ eap: 20_000, map: 5000, wle: 2000 }).map(([estimator, people]) => {
      const { stored, data } = simulate(people);
      const { seconds } = runTask(TASKS, "scoreOneByOne", [stored, data, estimator]).result;
      return figureRow({
        benchmark: `${estimator.toUpperCase()} from a bank of 30 graded items`,
        measure: "CPU microseconds per person",
        ours: (1e6 * seconds) / people,
        limit: estimator === "eap" ? 50 : undefined,
        note: "The mean over thousands of people in a fresh process, with the loading of the bank.",
      });
    }),

  manyPeople() {
    if (!hasPeer("mirt", PEERS)) return [];
    const { stored, data } = simulate(100_000);
    const parameters = stored.items.map((item) => Object.values(item.parameters).flat());
    const peer = runPeer("banks-fscores.R", { data, parameters }, PEERS);
    return Object.entries({ scoreAnswers: "scoreOneByOne", scoreByBank: "scoreTable" }).map(([name, task]) => {
      const { seconds, estimates } = runTask(TASKS, task, [stored, data, "eap"]).result;
      const gap = Math.max(...estimates.map((estimate, person) => Math.abs(estimate - peer.estimates[person])));
      return ratioRow({
        benchmark: `EAP of 100,000 people by ${name}, 30 graded items`,
        measure: "CPU seconds",
        ours: seconds,
        peer: peer.seconds,
        peerName: "mirt, fscores",
        target: 20,
        higherIsBetter: false,
        note: `Both give standard errors, from answers in memory. Ours includes loading the bank; the peer's model is built beforehand. The first 1,000 scores differ by at most ${gap.toExponential(0)}.`,
      });
    });
  },
};
