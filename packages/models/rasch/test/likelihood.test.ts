import { logSumExp, normalLogDensity, Random } from "@thetakit/distributions";
import { fitModel } from "@thetakit/mcmc";
import { gradientAt, hessianAt, maximize } from "@thetakit/optimize";
import { raschLogPosterior } from "@thetakit/rasch";
import { expectClose, readFixture } from "@thetakit/test-kit";
import { describe, expect, test } from "vitest";
import { JointObjective } from "../src/methods/joint/objective.js";
import { cellLikelihood, itemLogPrior } from "../src/likelihood.js";
import { MarginalObjective } from "../src/methods/marginal/objective.js";
import { PlainLikelihood } from "../src/sampler/plain-likelihood.js";
import { VectorLikelihood } from "../src/sampler/vector-likelihood.js";
import { example, models, patchyRows, pose, variants } from "./helpers.js";

test.each(readFixture(import.meta.url, "log-posterior").points)(
  "$model matches birm at the point $name",
  async (reference) => {
    const { model, point, gradient, idleThreshold } = reference;
    const { logPosterior, deviance } = raschLogPosterior(
      await fitModel(models[model], example, { method: "map" }),
      point,
    );
    expectClose(
      [logPosterior + normalLogDensity(idleThreshold), deviance],
      [reference.logPosterior, reference.deviance],
      1e-12,
    );

    const { design, data, parameters } = pose(model, example, {}, point);
    const objective = new JointObjective(design, data, parameters);
    const byLogSlope = gradient.discrimination?.map((slope, item) => slope * point.discrimination[item]) ?? [];
    const expected = [gradient.difficulty, gradient.threshold, byLogSlope, gradient.ability];
    expectClose(gradientAt(objective, objective.pack()), expected, 1e-10);
  },
);

const curvature = (size) => ({ gradient: new Float64Array(size), information: new Float64Array(size * size) });

/** The marginal log-likelihood by a sum over 4,001 abilities, person by person. */
function bruteMarginal({ design, data, parameters }) {
  const cell = cellLikelihood(design, data);
  const [mean, sd] = [design.abilityPrior.mean, parameters.abilitySd[0]];
  let total = 0;
  for (let person = 0; person < design.people; person++) {
    const terms = Array.from({ length: 4001 }, (_, node) => {
      parameters.ability[person] = mean + (sd * (node - 2000)) / 125;
      let term = normalLogDensity(parameters.ability[person], mean, sd) + Math.log(sd / 125);
      for (let item = 0; item < design.items; item++) term += cell(parameters, person, item);
      return term;
    });
    total += logSumExp(terms);
  }
  return total;
}

function expectMarginal(problem) {
  const objective = new MarginalObjective(problem.design, problem.data, problem.parameters);
  const point = objective.pack();
  const expected = bruteMarginal(problem) + itemLogPrior(problem.design, problem.parameters) + objective.unpack(point);
  expectClose(objective.value(point), expected, 1e-7);
  expectClose(
    gradientAt(objective, point),
    gradientAt((moved) => objective.value(moved), point),
    1e-5,
  );
}

describe.each(variants)("$title", ({ name, categories, options }) => {
  const fresh = () => pose(name, patchyRows(11, 5, categories), options);

  test("the structured Newton step solves the dense system", () => {
    const { design, data, parameters } = fresh();
    const objective = new JointObjective(design, data, parameters);
    const point = maximize(objective, objective.pack()).point.map((entry, place) => entry + Math.sin(place) / 20);
    const [gradient, hessian, step] = [gradientAt(objective, point), hessianAt(objective, point), point.slice()];
    expectClose(
      gradient,
      gradientAt((moved) => objective.value(moved), point),
      1e-7,
    );
    expect(objective.newtonStep(point, gradient, 0, step)).toBe(true);
    const product = step.map((_, row) =>
      step.reduce((sum, entry, column) => sum - hessian[row * step.length + column] * entry, 0),
    );
    expectClose(product, gradient, 1e-6);
  });

  test("the marginal posterior is the integral, and its gradient its slope", () => expectMarginal(fresh()));

  test("the vector kernel agrees with float64", () => {
    const { design, data, parameters } = fresh();
    const [vector, plain] = [VectorLikelihood, PlainLikelihood].map((Kind) => new Kind(design, data, parameters));
    const report = (likelihood) => {
      const moved = Float64Array.from(
        likelihood.at(parameters.ability.map((ability) => ability + 1)).byPerson().values,
      );
      const { values, gradients, informations } = likelihood.at(parameters.ability).byPerson();
      const numbers = [moved.map((value, person) => value - values[person]), gradients, informations].map((list) =>
        [...list].slice(0, 11),
      );
      const atAbilities = likelihood.at(parameters.ability);
      for (const out of [curvature(1), curvature(2)])
        numbers.push([atAbilities.ofItem(3, out), ...out.gradient, ...out.information]);
      const out = curvature(design.steps);
      if (design.isRating) numbers.push([atAbilities.ofThresholds(out), ...out.gradient, ...out.information]);
      return numbers;
    };
    expectClose(report(vector), report(plain), 1e-5);
  });
});

test("the grid follows steep items, and people far outside the prior", () => {
  expectMarginal(pose("2pl", patchyRows(6, 3, 2), {}, { discrimination: [1, 25, 0.01], abilitySd: [2] }));
  const rows = [Array(30).fill(5), Array(30).fill(1)];
  expectMarginal(pose("rsm", rows, {}, { difficulty: Array(30).fill(8) }));
});

test.each([2, 3, 5, 11])("one cell of %i categories is within 1e-5 in the far tails too", (categories) => {
  const random = new Random(categories);
  for (let score = 0; score < categories; score++) {
    const { design, data, parameters } = pose("grsm", [[score]], { categories, lowestCode: 0 });
    const [likelihood, cell] = [new VectorLikelihood(design, data, parameters), cellLikelihood(design, data)];
    for (let trial = 0; trial < 300; trial++) {
      parameters.ability[0] = random.normal() * [1, 5, 300][trial % 3];
      parameters.location[0] = random.normal();
      parameters.discrimination[0] = Math.exp(random.normal());
      parameters.threshold.set(parameters.threshold.map(() => 2 * random.normal()));
      const atAbilities = likelihood.at(parameters.ability);
      const found = [atAbilities.ofItem(0, curvature(2)), atAbilities.ofThresholds(curvature(design.steps))];
      expectClose(found, Array(2).fill(cell(parameters, 0, 0)), 1e-5);
    }
  }
});
