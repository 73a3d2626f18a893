import { Random } from "@thetakit/distributions";
import { checkResume } from "@thetakit/mcmc/testing";
import { preparePaths } from "@thetakit/paths";
import { summarize } from "@thetakit/posterior";
import { fitPumDynamic, pumDynamicModel, simulatePumDynamic } from "@thetakit/pum";
import { expect, it } from "vitest";
import { Evidence } from "../src/sampler/evidence.js";
import { unfolding } from "../src/likelihood.js";
import { drawItems } from "../src/simulate.js";

it("gives ways of voting the probabilities that they have under the prior", () => {
  const prior = { slopeMean: [0, 0], slopeSd: 5, cutpointMean: [-2, 10], cutpointSd: 3 };
  const positions = Float64Array.of(-3, 0.5, 3);
  const count = 20_000;
  const logProbability = unfolding.forDraw(drawItems(count, prior, new Random(1)));
  const ways = [
    [0, 1, 1],
    [1, 0, 0],
    [0, 1, 0],
  ];
  // Each period has one way of voting, twice.
  const rows = [0, 1, 2].map((person) => ways.flatMap((votes) => [votes[person], votes[person]]));
  const data = preparePaths(rows, { dynamic: true, periods: [1, 1, 2, 2, 3, 3], symmetric: true });
  const evidence = new Evidence(data, prior, 5, new Random(2));
  const paths = Float64Array.from({ length: 9 }, (_, place) => positions[Math.floor(place / 3)]);
  for (const [period, votes] of ways.entries()) {
    const estimate = Math.exp(evidence.ofPeriod(period, paths) / 2);
    let mean = 0;
    for (let item = 0; item < count; item++) {
      mean +=
        Math.exp(votes.reduce((sum, vote, person) => sum + logProbability(item, positions[person], vote === 1), 0)) /
        count;
    }
    // Terms lie within (0, 1), and within (0, 2) once weighted, which bounds both variances.
    expect(Math.abs(estimate - mean)).toBeLessThan(4 * Math.sqrt(mean / count + (2 * mean) / 8192));
  }
});

const PERIODS = 12;
const periods = Array.from({ length: 48 * PERIODS }, (_, item) => Math.floor(item / 48));
const REBEL = [0, 0, 0, 0, 0, 0, 0, 0.8, 2, 3.4, 3.6, 3.6];
const pathsWith = (rebel) => [
  ...rebel,
  ...[-3, -1.2, -0.6, 0.6, 1, 1.4, 1.8].flatMap((position) => rebel.map(() => position)),
];

/** The first person ends beyond the right wing, and then joins the far left in voting no on a third of the items. */
function court() {
  const random = new Random(1);
  const cutpoint = periods.map((_, item) =>
    item % 3 === 0 ? [-2, 2.7] : item % 3 === 1 ? [-10, 1.2 * random.normal()] : [1.2 * random.normal(), 10],
  );
  const parameters = { position: pathsWith(REBEL), slope: periods.map(() => [4, -4]), cutpoint, rho: 0.9 };
  return simulatePumDynamic({ people: 8, items: periods.length, periods, seed: 1, parameters }).responses;
}

it("frees someone who starts at the wrong end for a few periods", async () => {
  const init = { position: pathsWith(REBEL.map((position) => -1.3 * position)) };
  const run = {
    periods,
    negative: 1,
    init,
    modeTrials: 1,
    seed: 1,
    chains: 1,
    threads: 1,
    warmup: 200,
    draws: 50,
    thin: 1,
  };
  const fit = await fitPumDynamic(court(), run);
  const [rebel, ...others] = summarize(fit, "position").filter((_, place) => place % PERIODS === PERIODS - 1);
  expect(rebel.lower).toBeGreaterThan(Math.max(...others.map(({ estimate }) => estimate)));
  expect(fit.chains[0].statistics.modeChanges).toBeGreaterThan(0);
});

it("resumes exactly from within the search", () => {
  const few = Array.from({ length: 3 * PERIODS }, (_, item) => item % PERIODS);
  const { responses } = simulatePumDynamic({ people: 4, items: few.length, periods: few, seed: 1 });
  expect(checkResume(pumDynamicModel, responses, { periods: few, modeTrials: 1, warmup: 40 }).failedFrom).toEqual([]);
});
