import { fitModel, simulateModel } from "@thetakit/mcmc";
import { gewekeTest } from "@thetakit/mcmc/testing";
import { expectClose } from "@thetakit/test-kit";
import {
  centred,
  defineItemFamily,
  defineItemModel,
  logNormal,
  normal,
  positive,
  real,
  scorePeople,
  softmax,
} from "@thetakit/traits";
import { expect, test } from "vitest";

const logistic = (logit) => 1 / (1 + Math.exp(-logit));
const parameters = {
  discrimination: positive({ prior: logNormal(0, 0.5) }),
  difficulty: real({ prior: normal(0, 1) }),
};
const binary = { name: "mine", categories: 2, parameters };
function probabilities(trait, { discrimination, difficulty }, out) {
  out[1] = logistic(discrimination * (trait - difficulty));
  out[0] = 1 - out[1];
}
const modelOf = (family) => defineItemModel({ name: "mine", family: defineItemFamily({ ...binary, ...family }) });
const model = modelOf({ probabilities });
const { responses } = simulateModel(model, { people: 400, items: 6, seed: 1 });
const MML = { method: "mml" };

test("priors become options", () => {
  expect(model.options).toMatchObject({ logDiscriminationSd: { default: 0.5 }, difficultyMean: { default: 0 } });
});

test("log probabilities and derivatives give the fit that plain probabilities give", async () => {
  const plain = await fitModel(model, responses, MML);
  function logProbabilities(trait, values, out) {
    probabilities(trait, values, out);
    out.set(out.map(Math.log));
  }
  function derivatives(trait, { discrimination, difficulty }, [wrong, right], out) {
    out.discrimination.set([-1, 1].map((sign) => sign * wrong * right * (trait - difficulty)));
    out.difficulty.set([1, -1].map((sign) => sign * wrong * right * discrimination));
  }
  for (const family of [{ logProbabilities }, { probabilities, derivatives }]) {
    const { estimates } = await fitModel(modelOf(family), responses, MML);
    for (const name in estimates) {
      expectClose(
        [estimates[name].estimate, estimates[name].standardError],
        [plain.estimates[name].estimate, plain.estimates[name].standardError],
        1e-5,
      );
    }
  }
});

const spoilt = (spoil) => ({
  probabilities(trait, values, out) {
    probabilities(trait, values, out);
    spoil(out, trait, values);
  },
});

test.each([
  ["NaN", spoilt((out, trait) => trait < -2 && out.fill(NaN)), /probabilities NaN, NaN at the trait -2.5/],
  ["a misspelt parameter", { probabilities: (_trait, { steps }) => steps.length }, /failed: TypeError/],
  ["a wrong sum", spoilt((out) => (out[0] = 0.9 - out[1])), /which sum to 0.9\./],
  ["a negative chance", spoilt((out) => out.set([1.2, -0.2])), /probabilities 1.2, -0.2/],
  ["a category left unwritten", { probabilities: (_trait, _values, out) => (out[1] = 1) }, /probabilities NaN, 1/],
  [
    "a fault in part of the prior",
    spoilt((out, _trait, { difficulty }) => difficulty < -0.2 && out.fill(0)),
    /sum to 0\./,
  ],
  [
    "a wrong derivative",
    { probabilities, derivatives: () => undefined },
    /gives 0 as the derivative.*differences give/,
  ],
  [
    "counts that fall short",
    {
      categories: undefined,
      countLogProbabilities: (_trait, _values, counts, out) => out.set(Array.from(counts, (count) => -1 - count)),
    },
    /counts that sum to 0.58/,
  ],
])("a family with %s is named, with the item and the values", async (_fault, family, message) => {
  for (const method of ["mml", "mcmc"]) {
    const failure = await fitModel(modelOf(family), responses, { method }).catch((error) => error);
    expect(failure.message).toMatch(
      /The family "mine", for the item "Item 1" with discrimination [\d.]+; difficulty -?[\d.]+,/,
    );
    expect(failure.message).toMatch(message);
  }
});

test("shared and centred parameters are sampled rightly", () => {
  const family = defineItemFamily({
    name: "rating",
    parameters: {
      difficulty: parameters.difficulty,
      slope: positive({ prior: logNormal(0, 0.4), shared: true }),
      threshold: centred({ prior: normal(0, 1), shared: true }),
    },
    probabilities(trait, { difficulty, slope, threshold }, out) {
      out[0] = 0;
      threshold.forEach((own, step) => (out[step + 1] = out[step] + slope * (trait - difficulty - own)));
      softmax(out);
    },
  });
  const design = { size: { people: 5, items: 2, categories: 4 }, replications: 100, cycles: 2, steps: 5, pilot: 60 };
  expect(gewekeTest(defineItemModel({ name: "rating", family }), design)).toMatchObject({ passed: true });
});

test("a test too long for products of probabilities is scored on a grid that is fine enough", async () => {
  const long = simulateModel(model, { people: 40, items: 1500, seed: 1 }).responses;
  const fit = await fitModel(model, long, { ...MML, usePriors: true, standardErrors: false });
  const { discrimination, difficulty, ability } = fit.estimates;
  const traits = Array.from({ length: 2001 }, (_, node) => node / 200 - 5);
  const logs = traits.map((trait) =>
    long.values
      .subarray(0, 1500)
      .reduce(
        (sum, mark, item) =>
          sum +
          Math.log(logistic((2 * mark - 1) * discrimination.estimate[item] * (trait - difficulty.estimate[item]))),
        (-trait * trait) / 2,
      ),
  );
  const weights = logs.map((log) => Math.exp(log - Math.max(...logs)));
  const moment = (power) => weights.reduce((sum, weight, node) => sum + weight * traits[node] ** power, 0);
  const mean = moment(1) / moment(0);
  expectClose(
    [ability.estimate[0], ability.standardError[0]],
    [mean, Math.sqrt(moment(2) / moment(0) - mean * mean)],
    1e-6,
  );
  expectClose(scorePeople(model, fit, long)[0].estimate, mean, 1e-6);
});

test("a formula that changes its parameters is refused", async () => {
  const family = spoilt((_out, _trait, values) => (values.difficulty += 1));
  await expect(fitModel(modelOf(family), responses, MML)).rejects.toThrow(/changes its parameter "difficulty"/);
});

test("a formula that falls with the trait draws a warning", async () => {
  const { warnings } = await fitModel(modelOf(spoilt((out) => out.reverse())), responses, MML);
  expect(warnings).toMatchObject([{ code: "falling-family" }]);
});

test.each([1, 2, 3, 4])(
  "a formula with a parameter too many is not converged, however sharp its curves: %i",
  async (seed) => {
    const cauchit = modelOf({
      fixedSlope: true,
      parameters: { slope: parameters.discrimination, difficulty: parameters.difficulty },
      probabilities(trait, { slope, difficulty }, out) {
        out[1] = 0.5 + Math.atan(slope * (trait - difficulty)) / Math.PI;
        out[0] = 1 - out[1];
      },
    });
    const sharp = simulateModel(cauchit, { people: 1500, items: 6, seed, parameters: { slope: [2, 3, 4, 4, 5, 5] } });
    const fit = await fitModel(cauchit, sharp.responses, MML);
    expect([fit.converged, fit.estimates.abilitySd.standardError[0]]).toEqual([false, NaN]);
  },
);
