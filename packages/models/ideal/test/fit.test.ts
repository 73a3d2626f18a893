import { createResponses, selectResponses } from "@thetakit/core";
import { normalLogCdf } from "@thetakit/distributions";
import {
  fitIdeal,
  idealFigures,
  postProcessIdeal,
  predictIdeal,
  scoreIdeal,
  simulateIdeal,
  summarizeIdeal,
} from "@thetakit/ideal";
import { summarize } from "@thetakit/posterior";
import { expectClose, expectWithinMonteCarloError } from "@thetakit/test-kit";
import { describe, expect, test } from "vitest";

const quick = { seed: 1, threads: 1, chains: 2, warmup: 150, draws: 200 };
const spread = Array.from({ length: 24 }, (_, person) => (person - 11.5) / 7);
const { responses: votes, parameters: truth } = simulateIdeal({
  people: 24,
  items: 60,
  seed: 1,
  discriminationSd: 2,
  difficultySd: 1,
  parameters: { position: spread },
});
const withRow = (label, vote) => ({
  ...votes,
  people: [...votes.people, label],
  values: Float64Array.from([...votes.values, ...votes.items.map(() => vote)]),
});
const means = (fit) => summarize(fit, "position").map(({ estimate }) => estimate);
const fit = await fitIdeal(votes, quick);

describe("the sign", () => {
  test("and the posterior are the same from random starts, whatever the seed", async () => {
    const estimate = async (options) => {
      const rows = summarize(await fitIdeal(votes, { threads: 1, ...options }), "position");
      return { value: rows.map((row) => row.estimate), mcse: rows.map((row) => row.mcse) };
    };
    const expected = await estimate({ seed: 1 });
    for (const seed of [2, 3]) expectWithinMonteCarloError(await estimate({ seed, start: "random" }), expected);
  });

  test.each(["mcmc", "map"])("follows `positive` in %s", async (method) => {
    for (const positive of [0, 11, 12, 23]) {
      const signed = await fitIdeal(votes, { ...(method === "mcmc" && quick), method, positive });
      expect(means(signed)[positive]).toBeGreaterThan(0);
      expect(signed.notes.join()).toContain(`"Person ${positive + 1}" is above zero`);
    }
  });

  test.each([1, -1])("follows an item anchor or prior means of sign %i", async (sign) => {
    const item = truth.discrimination.findIndex((value) => value > 2);
    const label = votes.items[item];
    for (const options of [
      { itemAnchors: { [label]: 2 * sign } },
      { positionMean: spread.map((value) => sign * value) },
    ]) {
      expect(sign * means(await fitIdeal(votes, { ...quick, ...options }))[23]).toBeGreaterThan(0.5);
    }
  });
});

test("each draw is standardised, or the means are", async () => {
  const first = Array.from(spread, (_, person) => fit.draws.parameters.position.values[person * 400]);
  for (const values of [first, means(await fitIdeal(votes, { ...quick, normalize: "means" }))]) {
    expectClose([values.reduce((sum, value) => sum + value), Math.hypot(...values) ** 2], [0, 23], 1e-9);
  }
});

test("threads do not change the draws, and the fit is plain data", async () => {
  const threaded = await fitIdeal(votes, { ...quick, threads: 2 });
  expect(threaded.draws.parameters.position.values).toEqual(fit.draws.parameters.position.values);
  expect(structuredClone(fit.data)).toStrictEqual(fit.data);
});

test.each(["mcmc", "map"])("a member who votes yea on everything is finite in %s", async (method) => {
  const parameters = { position: spread, discrimination: truth.discrimination.map(Math.abs) };
  const { responses } = simulateIdeal({ people: 24, items: 60, seed: 2, difficultySd: 1, parameters });
  responses.values.fill(1, 0, 60);
  const [{ estimate, sd }] = summarize(
    await fitIdeal(responses, { ...(method === "mcmc" && quick), method }),
    "position",
  );
  expect(Math.abs(estimate)).toBeGreaterThan(1);
  expect(Math.abs(estimate) + sd).toBeLessThan(5);
});

test("a member without votes has the prior, and a warning", async () => {
  const absent = await fitIdeal(withRow("Absent", NaN), { ...quick, draws: 1000, normalize: "none" });
  expect(absent.warnings.find(({ code }) => code === "empty-person").message).toContain('"Absent"');
  const { estimate, sd, mcse, essTail } = summarize(absent, "position").at(-1);
  expectWithinMonteCarloError(
    { value: [estimate, sd], mcse: [mcse, 1 / Math.sqrt(essTail)] },
    { value: [0, 1], mcse: [0, 0] },
  );
});

test("unanimous votes are dropped and listed, unless kept", async () => {
  const rows = [
    [1, 1, 0],
    [1, 0, 1],
    [1, 0, 0],
  ];
  expect((await fitIdeal(rows, quick)).dropped).toMatchObject([{ unit: "item", labels: ["Item 1"] }]);
  expect((await fitIdeal(rows, { ...quick, keepUnanimous: true })).data.responses.items).toHaveLength(3);
});

describe("placing people given the votes", () => {
  test("a bystander does not move the mode of the others", async () => {
    const options = { method: "map", normalize: "none", keepUnanimous: true, positive: 0 };
    const [alone, watched] = [
      await fitIdeal(votes, options),
      await fitIdeal(withRow("Lobby", 1), { ...options, bystanders: ["Lobby"] }),
    ];
    expectClose(means(watched).slice(0, 24), means(alone), 1e-3);
    expect(summarize(watched, "position").at(-1).sd).toBeGreaterThan(0);
  });

  test("a skewed score matches quadrature", async () => {
    const mode = await fitIdeal(votes, { method: "map" });
    const { discrimination, difficulty } = mode.estimates;
    const cast = Array.from(discrimination.estimate.slice(0, 6), (value) => Number(value > 0));
    const newcomer = createResponses([cast], { items: mode.data.responses.items.slice(0, 6) });
    const sums = [0, 0, 0];
    for (let position = -8; position < 8; position += 0.01) {
      const terms = cast.map((vote, item) =>
        normalLogCdf((2 * vote - 1) * (position * discrimination.estimate[item] - difficulty.estimate[item])),
      );
      const density = Math.exp(terms.reduce((sum, term) => sum + term, -(position ** 2) / 2));
      sums.forEach((_, power) => (sums[power] += density * position ** power));
    }
    const [mean, sd] = [sums[1] / sums[0], Math.sqrt(sums[2] / sums[0] - (sums[1] / sums[0]) ** 2)];
    const [scored] = scoreIdeal(mode, newcomer, { maxDraws: 20000, seed: 1 });
    const error = sd / Math.sqrt(20000);
    expectWithinMonteCarloError(
      { value: [scored.estimate, scored.sd], mcse: [error, error] },
      { value: [mean, sd], mcse: [0, 0] },
    );
  });

  test("scores match votes by label, and lie near the fitted positions", () => {
    const reversed = selectResponses(votes, { people: [8], items: [...votes.items.keys()].reverse() });
    const [{ estimate, sd }] = scoreIdeal(fit, reversed);
    expect(Math.abs(estimate - means(fit)[8])).toBeLessThan(sd);
  });
});

test("three dimensions give a matrix of scatters", async () => {
  const [pairs] = idealFigures(await fitIdeal(votes, { method: "map", dims: 3 }));
  expect(new Set(pairs.rows.map(({ panel }) => panel)).size).toBe(3);
});

describe("bad input", () => {
  test.each([
    [{ dims: 0 }, /"dims" is 0/],
    [{ dims: 1.5 }, /whole number/],
    [{ thin: 0 }, /"thin"/],
    [{ warmup: -1 }, /"warmup"/],
    [{ start: "best" }, /"eigen", "random"/],
    [{ positionMean: [1, 2, 3] }, /24 by 1.*after the drop/],
    [{ dims: 2, positionSd: [[1, 1]] }, /24 by 2/],
    [{ difficultyMean: [1, null] }, /without blanks/],
    [{ positionSd: -1 }, /from 0.000001/],
    [{ init: { position: [1, 2] } }, /24/],
    [{ lop: 12 }, /No item is left/],
    [{ lop: 1, keepUnanimous: true }, /contradict/],
    [{ positive: "Nobody" }, /matches no label/],
    [{ positive: "Pers" }, /could be/],
    [{ anchors: { "Person 1": -1 } }, /1 of the 2 legislators/],
    [{ anchors: { "Person 1": 1, "Person 2": 1 } }, /affinely dependent/],
    [{ anchors: { "Person 1": [1, 2], "Person 2": 1 } }, /one number per dimension/],
    [
      {
        anchors: [
          [0, 1],
          ["Person 1", 2],
        ],
      },
      /twice/,
    ],
    [
      {
        anchors: [
          [0, 1],
          [1, 2],
        ],
        positive: 3,
      },
      /already set the sign/,
    ],
    [{ mda: true, difficultyMean: 1 }, /mean 0/],
    [{ sampler: "gibbs", tempering: 2 }, /temper/i],
  ])("%j", async (options, message) => {
    const failure = fitIdeal(votes, { ...quick, ...options });
    await expect(failure).rejects.toMatchObject({ name: "ThetakitError", message: expect.stringMatching(message) });
  });

  test("data that cannot be fitted", async () => {
    await expect(fitIdeal([[1, 0]])).rejects.toThrow(/at least 2/);
    await expect(
      fitIdeal(
        [
          [1, 0],
          [0, 1],
        ],
        { dims: 2 },
      ),
    ).rejects.toThrow(/below the 2 legislators/);
    await expect(
      fitIdeal([
        [1, 6],
        [0, 1],
      ]),
    ).rejects.toThrow(/6/);
    await expect(fitIdeal(withRow("Absent", NaN), { minVotes: 1, positive: "Absent" })).rejects.toThrow(/was dropped/);
  });

  test("requests that a fit cannot meet", async () => {
    const bare = await fitIdeal(votes, { ...quick, keep: ["position"] });
    expect(summarizeIdeal(postProcessIdeal(bare)).items).toEqual([]);
    expect(() => predictIdeal(bare)).toThrow(/"discrimination".*"keep"/);
    expect(() => predictIdeal({})).toThrow(/a fit of "ideal"/);
    expect(() => summarizeIdeal(fit, { discard: 200 })).toThrow(/below the 200 draws/);
    expect(() => summarizeIdeal(fit, { level: 1 })).toThrow(/"level"/);
    expect(() => idealFigures(fit, { span: 0 })).toThrow(/"span"/);
    for (const axes of [[2], [1, 1]])
      expect(() => idealFigures(fit, { axes })).toThrow(/different dimensions from 1 to 1/);
    expect(() =>
      postProcessIdeal(fit, {
        anchors: [
          [0, 1],
          [1, 2],
          [2, 3],
        ],
      }),
    ).toThrow(/exactly 2/);
    expect(() => scoreIdeal(fit, createResponses([[1]], { items: ["Other"] }))).toThrow(/no item "Other"/);
  });
});

test("a chain from the probit start of the votes reaches the posterior of the default start", async () => {
  const { responses } = simulateIdeal({ people: 20, items: 40, seed: 3, discriminationSd: 2, difficultySd: 1 });
  const run = { seed: 1, threads: 1, chains: 1, warmup: 400, draws: 600, thin: 1 };
  const [usual, probit] = await Promise.all(
    ["mode", "probit"].map((itemStart) => fitIdeal(responses, { ...run, itemStart })),
  );
  expect(probit.draws).not.toEqual(usual.draws);
  const [expected, found] = [usual, probit].map((fit) => summarize(fit, "position"));
  found.forEach(({ estimate, mcse }, person) => {
    expect(Math.abs(estimate - expected[person].estimate)).toBeLessThan(5 * Math.hypot(mcse, expected[person].mcse));
  });
});
