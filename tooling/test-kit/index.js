// Assertions and fixture loading shared by the packages' tests.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";

/** Reads `fixtures/NAME.json` beside the calling test: `readFixture(import.meta.url, "normal")`. */
export function readFixture(testUrl, name) {
  return JSON.parse(readFileSync(new URL(`fixtures/${name}.json`, testUrl), "utf8"));
}

function flatten(value) {
  return typeof value === "object" && value !== null ? Array.from(value).flatMap(flatten) : [value ?? NaN];
}

/** Numbers or nested arrays agree within `tolerance`, absolute below 1 and relative above. Null stands for NaN. */
export function expectClose(actual, expected, tolerance, label = "value") {
  const [found, wanted] = [flatten(actual), flatten(expected)];
  assert.equal(found.length, wanted.length, `${label}: lengths differ`);
  assert.ok(wanted.length > 0, `${label}: nothing to compare`);
  wanted.forEach((target, place) => {
    const close = Number.isFinite(target)
      ? Math.abs(found[place] - target) <= tolerance * Math.max(1, Math.abs(target))
      : Object.is(found[place], target);
    assert.ok(close, `${label}[${place}]: found ${found[place]}, expected ${target} within ${tolerance}`);
  });
}

/**
 * Two Monte Carlo estimates, each `{ value, mcse }` of arrays, agree in units of their combined error: no z-score
 * above 5 and, given 20 or more, a root mean square under 1.5. The margin allows for correlated, estimated errors.
 */
export function expectWithinMonteCarloError(actual, expected, label = "estimate") {
  const [found, foundError, wanted, wantedError] = [actual.value, actual.mcse, expected.value, expected.mcse].map(
    flatten,
  );
  assert.equal(found.length, wanted.length, `${label}: lengths differ`);
  assert.ok(wanted.length > 0, `${label}: nothing to compare`);
  const scores = wanted.map((target, place) => {
    const score = (found[place] - target) / Math.hypot(foundError[place], wantedError[place]);
    assert.ok(Math.abs(score) <= 5, `${label}[${place}]: found ${found[place]}, expected ${target}, z = ${score}`);
    return score;
  });
  const rootMeanSquare = Math.sqrt(scores.reduce((sum, score) => sum + score * score, 0) / scores.length);
  assert.ok(scores.length < 20 || rootMeanSquare < 1.5, `${label}: root mean square z = ${rootMeanSquare}`);
  return { rootMeanSquare, largest: Math.max(...scores.map(Math.abs)) };
}

const JUDGING = [
  "reliability",
  "precision",
  "classical",
  "s-x2",
  "q3",
  "srmsr",
  "parallel-analysis",
  "person-fit",
  "sum-scores",
];

/** A model's outputs as `[name, output]`, but for those that judge a scale, which not every fit has. */
export const plainOutputs = (model) => Object.entries(model.outputs).filter(([name]) => !JUDGING.includes(name));

/** Those that judge a scale and have rows for this fit. Each of the others must be refused as unsupported. */
export function judgingTables(model, fit) {
  return JUDGING.filter((name) => {
    const options = name === "parallel-analysis" ? { simulations: 19 } : {};
    try {
      return (
        model.outputs[name].table(fit, { options, journal: { note() {}, warn() {} } }).columns[0].values.length > 0
      );
    } catch (error) {
      if (error.code !== "unsupported") throw error;
      return false;
    }
  });
}
