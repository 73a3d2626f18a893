import type { Figure } from "@thetakit/core";
import { spaceEvenly, summarize } from "@thetakit/posterior";
import { mixtureCoClustering, mixtureComponents } from "../outputs/outputs.js";
import type { MixtureFit } from "../outputs/record.js";

const MOST_PEOPLE = 50;
const MOST_ITEMS = 100;

/** The posterior mean of the first items' probabilities, by item and cluster. Empty if their draws were not kept. */
export function profiles({ draws, data, details }: MixtureFit, most: number): { item: string; means: number[] }[] {
  if (!draws || !Object.hasOwn(draws.parameters, "probability")) return [];
  const size = draws.chains * draws.length;
  const meanOf = (element: number): number => {
    const values = draws.parameters.probability.values.subarray(element * size, (element + 1) * size);
    const present = values.filter((value) => !Number.isNaN(value));
    return present.reduce((sum, value) => sum + value) / present.length;
  };
  const length = details.modalComponents;
  return data.responses.items
    .slice(0, most)
    .map((item, place) => ({ item, means: Array.from({ length }, (_, cluster) => meanOf(place * length + cluster)) }));
}

function countFigure(fit: MixtureFit): Figure {
  const rows = mixtureComponents(fit);
  const shown = rows.slice(0, rows.findLastIndex((row) => row.components > 0) + 2);
  return {
    kind: "bars",
    name: "components",
    title: "Number of clusters",
    caption: "K counts components, empty ones included. Occupied clusters have at least one member.",
    xLabel: "Count",
    yLabel: "Posterior probability",
    rows: shown.flatMap(({ count, components, occupied }) => [
      { x: count, y: components, panel: "Components (K)" },
      { x: count, y: occupied, panel: "Occupied clusters" },
    ]),
  };
}

function profileFigure(fit: MixtureFit): Figure {
  const cut = fit.data.responses.items.length > MOST_ITEMS ? ` Only the first ${MOST_ITEMS} items are shown.` : "";
  return {
    kind: "heatmap",
    name: "probabilities",
    title: "Profiles of the clusters",
    caption: `The mean probability of a 1, given K = ${fit.details.modalComponents}.${cut}`,
    xLabel: "Cluster",
    yLabel: "Item",
    valueLabel: "Probability",
    rows: profiles(fit, MOST_ITEMS).flatMap(({ item, means }) =>
      means.map((value, cluster) => ({ x: String(cluster + 1), y: item, value })),
    ),
  };
}

function weightFigure(fit: MixtureFit): Figure {
  const rows =
    fit.draws && Object.hasOwn(fit.draws.parameters, "weight") ? summarize(fit, "weight", { diagnostics: false }) : [];
  return {
    kind: "intervals",
    name: "weights",
    title: "Weights of the clusters",
    caption: `Means and 95% equal-tailed intervals, given K = ${fit.details.modalComponents}.`,
    xLabel: "Weight",
    yLabel: "Cluster",
    rows: rows.map(({ estimate, lower, upper }, cluster) => ({ label: String(cluster + 1), estimate, lower, upper })),
  };
}

function coClusteringFigure(fit: MixtureFit): Figure {
  const { ecr } = fit.details.clusterings;
  const people = spaceEvenly(
    [...ecr.keys()].sort((a, b) => ecr[a] - ecr[b]),
    MOST_PEOPLE,
  );
  return {
    kind: "heatmap",
    name: "co-clustering",
    title: "Who clusters together",
    caption: `The probability of sharing a cluster, over all K, for ${people.length} of ${ecr.length} people in order of cluster.`,
    xLabel: "Person",
    yLabel: "Person",
    valueLabel: "Probability",
    rows: mixtureCoClustering(fit, { people }).map(({ first, second, probability }) => ({
      x: first,
      y: second,
      value: probability,
    })),
  };
}

export function figures(fit: MixtureFit): Figure[] {
  const all = [countFigure(fit), profileFigure(fit), weightFigure(fit), coClusteringFigure(fit)];
  return all.filter((figure) => figure.rows.length > 0);
}
