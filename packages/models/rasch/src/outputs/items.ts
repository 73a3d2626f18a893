import { countObserved, type Table } from "@thetakit/core";
import type { Output } from "@thetakit/mcmc";
import { pointEstimates } from "@thetakit/posterior";
import { inEngine } from "../model/engine.js";
import type { RaschFit } from "./fitted.js";

/** One row per item: its number of answers, and a column for each kept parameter that every item has. */
export function itemTable(fit: RaschFit, request: Parameters<Output<RaschFit>["table"]>[1]): Table {
  const { responses, population } = fit.data;
  if (population) {
    const [engine, view] = inEngine(fit);
    return (engine.outputs as Record<string, Output<typeof view>>).items.table(view, request);
  }
  const estimates = Object.entries({ ...fit.estimates, ...fit.draws?.parameters })
    .filter(([, { unit }]) => unit === "item")
    .map(([name]) => ({ name, values: pointEstimates(fit, name as "difficulty") }));
  const answers = Float64Array.from(countObserved(responses).byItem);
  return { columns: [{ name: "label", values: responses.items }, { name: "answers", values: answers }, ...estimates] };
}
