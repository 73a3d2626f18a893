// Long fits, each run in a process of its own through `runTask`.
import { readFileSync, writeFileSync } from "node:fs";
import { deserialize, serialize } from "node:v8";
import { fitModel } from "@thetakit/mcmc";
import { compareFits, pointwiseLogLikelihood, waic } from "@thetakit/posterior";

const WAIC_DRAWS = 500;

/** Fits, writes the positions' draws for R to judge and perhaps the whole fit, and gives WAIC by person and period. */
export async function fitAndScore(module, name, data, options, drawsFile, fitFile) {
  const model = (await import(module))[name];
  const fit = await fitModel(model, data, options);
  const { user, system } = process.cpuUsage();
  const { chains, length, parameters } = fit.draws;
  writeFileSync(drawsFile, parameters.position.values);
  if (fitFile) writeFileSync(fitFile, serialize(fit));
  const by = fit.data.periods ? "person-period" : "person";
  return {
    fitSeconds: (user + system) / 1e6,
    chains,
    length,
    iterations: chains * (fit.run.warmup + length * fit.run.thin),
    waic: waic(pointwiseLogLikelihood(model, fit, { by, maxDraws: WAIC_DRAWS })).estimate,
  };
}

/** Sets a saved unfolding fit beside the standard model on the same cells, with one member as the observation. */
export async function compareWithIdeal(fitFile) {
  const [{ pumModel }, { idealModel }] = await Promise.all([import("@thetakit/pum"), import("@thetakit/ideal")]);
  const unfolding = deserialize(readFileSync(fitFile));
  const ideal = await fitModel(idealModel, unfolding.data.responses, { seed: 1, threads: 1, keepUnanimous: true });
  const entries = [
    { name: "pum", model: pumModel, fit: unfolding },
    { name: "ideal", model: idealModel, fit: ideal },
  ];
  return compareFits(entries, { by: "person", maxDraws: WAIC_DRAWS }).rows;
}
