import { parseOptions, type Responses, type Table, toTable } from "@thetakit/core";
import type { Output } from "@thetakit/mcmc";
import type { IdealFit } from "./data.js";
import { type IdealPrediction, predictIdeal, predictOptions } from "./predict.js";
import { scoreIdeal, scoreOptions } from "./score.js";
import { type IdealSummary, summarizeIdeal, summaryOptions } from "./summary.js";

function fromSummary(description: string, part: keyof IdealSummary): Output<IdealFit> {
  return {
    description,
    options: summaryOptions,
    table: (fit, { options }) => toTable(summarizeIdeal(fit, options)[part]),
  };
}

function fromPrediction(
  description: string,
  table: (prediction: IdealPrediction, fit: IdealFit) => Table,
): Output<IdealFit> {
  return {
    description,
    options: predictOptions,
    table: (fit, { options }) => table(predictIdeal(fit, parseOptions(predictOptions, options)), fit),
  };
}

function cellTable({ probabilities, predicted, correct }: IdealPrediction, fit: IdealFit): Table {
  const { people, items, values } = fit.data.responses;
  return {
    columns: [
      { name: "person", values: Array.from(values, (_, cell) => people[Math.floor(cell / items.length)]) },
      { name: "item", values: Array.from(values, (_, cell) => items[cell % items.length]) },
      { name: "observed", values: values.slice() },
      { name: "probability", values: probabilities.values },
      { name: "predicted", values: Float64Array.from(predicted) },
      { name: "correct", values: correct },
    ],
  };
}

export const outputs: Record<string, Output<IdealFit>> = {
  predict: fromPrediction("The probability of a yea, and the predicted vote, in every cell.", cellTable),
  score: {
    description: "The positions of new legislators, from their votes.",
    options: scoreOptions,
    newData: "required",
    table: (fit, { options, newData }) => toTable(scoreIdeal(fit, newData as Responses, options)),
  },
  people: fromSummary("Each legislator's position, with the shortest interval.", "people"),
  items: fromSummary("Each vote's parameters, and whether their intervals exclude zero.", "items"),
  parties: fromSummary("The mean and range of each party's positions.", "parties"),
  accuracy: fromPrediction("The percentage of all votes, of yeas and of nays predicted.", ({ percentCorrect }) =>
    toTable([percentCorrect]),
  ),
  "person-accuracy": fromPrediction("The percentage of each legislator's votes predicted.", ({ people }) =>
    toTable(people),
  ),
  "item-accuracy": fromPrediction("The percentage predicted on each vote.", ({ items }) => toTable(items)),
  "party-accuracy": fromPrediction("The mean percentage predicted in each party.", ({ parties }) => toTable(parties)),
};
