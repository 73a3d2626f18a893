import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import * as library from "@thetakit/distributions";

/** A fixture, with R's "Inf" and "-Inf" turned into numbers. */
export function readReference(name) {
  const text = readFileSync(new URL(`fixtures/${name}.json`, import.meta.url), "utf8");
  return JSON.parse(text, (_, value) => (value === "Inf" ? Infinity : value === "-Inf" ? -Infinity : value));
}

/** Relative agreement, which tiny tail probabilities need. The default floor excuses only subnormal numbers. */
export function expectRelative(found, wanted, tolerance, label, floor = 1e-307) {
  const close =
    found === wanted || (Number.isFinite(wanted) && Math.abs(found - wanted) <= tolerance * Math.abs(wanted) + floor);
  assert.ok(close, `${label}: found ${found}, expected ${wanted}`);
}

/** One distribution's functions, with its parameters filled in. */
export function family(name, parameters) {
  const bind = (suffix) => (x) => library[name + suffix](x, ...parameters);
  const draw = library[`draw${name[0].toUpperCase()}${name.slice(1)}`];
  return {
    density: bind("Density"),
    logDensity: bind("LogDensity"),
    cdf: bind("Cdf"),
    survival: bind("Survival"),
    logCdf: bind("LogCdf"),
    logSurvival: bind("LogSurvival"),
    quantile: (probability, options) => library[`${name}Quantile`](probability, ...parameters, options),
    draw: (random) => draw(random, ...parameters),
  };
}

/** Counts agree with probabilities: neither Pearson's statistic nor any one cell is a one-in-ten-million event. */
export function expectFrequencies(counts, probabilities) {
  const total = counts.reduce((sum, count) => sum + count, 0);
  let statistic = 0;
  let cells = 0;
  probabilities.forEach((probability, cell) => {
    const count = counts[cell];
    const tail = Math.min(
      library.binomialCdf(count, total, probability),
      library.binomialSurvival(count - 1, total, probability),
    );
    assert.ok(tail > 1e-8, `cell ${cell}: found ${count}, expected ${total * probability}`);
    if (total * probability < 50) return;
    statistic += (count - total * probability) ** 2 / (total * probability);
    cells++;
  });
  assert.ok(library.chiSquaredSurvival(statistic, cells) > 1e-7, `chi-squared ${statistic} on ${cells} cells`);
}

/** Sorts draws into the cells between ascending cuts and compares the counts with a cdf. */
export function expectDrawsFollow(draw, cdf, cuts, total) {
  const counts = new Float64Array(cuts.length + 1);
  for (let round = 0; round < total; round++) {
    const value = draw();
    if (Number.isNaN(value)) assert.fail("a draw is NaN");
    let cell = 0;
    while (cell < cuts.length && value > cuts[cell]) cell++;
    counts[cell]++;
  }
  const levels = [0, ...cuts.map((cut) => cdf(cut)), 1];
  expectFrequencies(
    counts,
    levels.slice(1).map((level, cell) => level - levels[cell]),
  );
}
