// The 116th House and the Supreme Court. They may not be stored here, so they come from the installed pumBayes.
import { readFileSync } from "node:fs";
import { createResponses, findColumn, selectResponses } from "@thetakit/core";
import { preprocessRollcall } from "@thetakit/rollcall";
import { responsesFromPeer, runPeer, runTask, scratchFile } from "./measure.js";
import { figureRow } from "./rows.js";

const subsets = JSON.parse(readFileSync(new URL("../data/unfolding-subsets.json", import.meta.url), "utf8"));

export function loadHouse({ small = false } = {}) {
  const house = responsesFromPeer("pum-data.R", { name: "house" });
  return small ? selectResponses(house, subsets.house) : preprocessRollcall(house);
}

export function loadCourt({ small = false } = {}) {
  const { rows, people, items, periods } = runPeer("pum-data.R", { name: "court" });
  const court = createResponses(rows, { people, items, itemDetails: periods.map((period) => ({ period })) });
  return small ? selectResponses(court, subsets.court) : court;
}

/** Numbered from 1, as the peers demand. */
export function periodsOf(court) {
  const periods = Array.from(findColumn(court.itemDetails, "period").values);
  const first = Math.min(...periods);
  return periods.map((period) => period - first + 1);
}

export const chamberTasks = new URL("chamber-tasks.js", import.meta.url);

/** A default fit and its WAIC, with R's verdict on the positions. `cpuSeconds` is that of the fit alone. */
export function runLongFit(module, name, data, options, fitFile) {
  const file = scratchFile(".bin");
  const task = [module, name, data, { seed: 1, threads: 1, ...options }, file, fitFile];
  const { result, peakMegabytes } = runTask(chamberTasks, "fitAndScore", task);
  return { ...result, peakMegabytes, cpuSeconds: result.fitSeconds, ...runPeer("ess.R", { file, ...result }) };
}

export function longFitRows(benchmark, ours) {
  return [
    figureRow({ benchmark, measure: "largest R-hat of the positions", ours: ours.rhat, limit: 1.05 }),
    figureRow({ benchmark, measure: "median ESS", ours: ours.essMedian }),
    figureRow({ benchmark, measure: "minimum ESS", ours: ours.essMinimum }),
    figureRow({ benchmark, measure: "peak MB, with WAIC", ours: ours.peakMegabytes, limit: 1024 }),
  ];
}
