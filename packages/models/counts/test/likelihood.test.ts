import { negativeBinomialLogDensity, poissonLogDensity } from "@thetakit/distributions";
import { expectClose } from "@thetakit/test-kit";
import { expect, test } from "vitest";
import { COUNT_DISTRIBUTIONS } from "../src/likelihood/counts.js";
import { familyLikelihood } from "../src/likelihood/family.js";
import { LINKS } from "../src/likelihood/links.js";
import { pair, Row } from "../src/likelihood/row.js";

const COUNTS = [0, 1, 5, 64, 65, 300];
const part = (dist, eta) => (dist === "negbin" ? [eta, 0.7] : [eta]);
const UNBOUNDED = LINKS.filter((link) => link !== "log");
const CASES = [
  ...COUNT_DISTRIBUTIONS.flatMap((dist) => [
    [{ kind: "count", dist }, part(dist, 1.1), COUNTS],
    ...LINKS.map((link) => [{ kind: "zeroinfl", dist, link }, [...part(dist, 0.4), -0.8], COUNTS]),
    ...["binomial", ...COUNT_DISTRIBUTIONS].map((zeroDist) => [
      { kind: "hurdle", dist, zeroDist, link: "logit" },
      [...part(dist, 0.4), ...part(zeroDist, -0.3)],
      COUNTS,
    ]),
  ]),
  ...LINKS.map((link) => [{ kind: "binomial", link }, [-0.6], [0, 0.3, 1]]),
  ...UNBOUNDED.map((link) => [{ kind: "ordered", link }, [0.2, -1, 0.1, 1.3], [0, 1, 2, 3]]),
  [{ kind: "multinomial" }, [0.5, -1, 2], [0, 1, 2, 3]],
];

function evaluate(family, eta, y) {
  const row = new Row(eta.length);
  row.eta.set(eta);
  return { value: familyLikelihood(family)(y, row), ...row };
}

test.each(CASES)("derivatives equal differences: %j", (family, eta, responses) => {
  const step = 1e-5;
  for (const y of responses) {
    const { score, curvature } = evaluate(family, eta, y);
    eta.forEach((value, later) => {
      const [above, below] = [step, -step].map((shift) => evaluate(family, eta.with(later, value + shift), y));
      expectClose(score[later], (above.value - below.value) / (2 * step), 1e-6, `score at ${y}`);
      for (let earlier = 0; earlier <= later; earlier++) {
        const difference = (above.score[earlier] - below.score[earlier]) / (2 * step);
        expectClose(curvature[pair(later, earlier)], difference, 1e-6, `curvature at ${y}`);
      }
    });
  }
});

test("the negative binomial is right for any theta, and ends as the Poisson", () => {
  for (const y of COUNTS) {
    const at = (logTheta) => evaluate({ kind: "count", dist: "negbin" }, [1.5, logTheta], y).value;
    for (const logTheta of [-12, 0, 9])
      expectClose(at(logTheta), negativeBinomialLogDensity(y, Math.exp(logTheta), Math.exp(1.5)), 1e-11);
    expectClose(at(45), poissonLogDensity(y, Math.exp(1.5)), 1e-12);
  }
});

test.each(UNBOUNDED)("far tails stay finite under the %s link", (link) => {
  for (const eta of [-1000, -40, 40, 1000]) {
    for (const y of [0, 3]) {
      const { value, score, curvature } = evaluate({ kind: "zeroinfl", dist: "poisson", link }, [1, eta], y);
      expect([value, ...score, ...curvature].filter((entry) => !Number.isFinite(entry))).toEqual([]);
    }
  }
});
