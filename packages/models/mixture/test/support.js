import { parseOptions } from "@thetakit/core";
import { mixtureModel } from "@thetakit/mixture";
import { readFixture } from "@thetakit/test-kit";

export const settingsOf = (options) => parseOptions(mixtureModel.options, options);

/** The two tiny tables under both priors, with answers from a sum over all partitions. */
export const exactCases = ["complete", "missing"].flatMap((table) => {
  const { rows, Kmax, alpha, beta, gamma, priors } = readFixture(import.meta.url, `exact-${table}`);
  return Object.entries(priors).map(([clusterPrior, answers]) => ({
    name: `${table} table, ${clusterPrior} prior`,
    rows,
    options: { maxClusters: Kmax, alpha, beta, gamma, clusterPrior },
    ...answers,
  }));
});

/** The mean of each series over equally long batches, and its standard error. */
export function batchMeans(batches) {
  const mean = (values) => values.reduce((sum, value) => sum + value) / values.length;
  const value = Array.from(batches[0], (_, place) => mean(batches.map((batch) => batch[place])));
  const mcse = value.map((centre, place) =>
    Math.sqrt(mean(batches.map((batch) => (batch[place] - centre) * (batch[place] - centre))) / (batches.length - 1)),
  );
  return { value, mcse };
}
