import {
  type GivenOptions,
  option,
  type OptionSchema,
  parseOptions,
  type Responses,
  ThetakitError,
  toResponses,
} from "@thetakit/core";
import { Random } from "@thetakit/distributions";
import { type PreparedData, responsesOf, type Shape, type Values } from "@thetakit/posterior";
import type { AnyModel, Model, Simulation } from "./model.js";
import { freshSeed, runOptionSchema } from "./run-options.js";
import type { StartingValues } from "./run.js";
import { toValues } from "./starting-values.js";

const MOST_CELLS = 200_000_000;

/** The options of `simulateModel`, beside the model's own. */
export const simulationOptionSchema = {
  people: option.integer("The number of people.", { min: 1, default: 100 }),
  items: option.integer("The number of items.", { min: 1, default: 20 }),
  categories: option.integer("The number of response categories, where the model has any.", { min: 2 }),
  seed: runOptionSchema.seed,
  fromPrior: option.boolean("Draw the true values from the prior, even where the model has more typical ones."),
  parameters: option.custom<StartingValues>("True values by parameter. The rest are drawn at random.", {
    expects: "numbers by parameter name",
    accepts: (value) => typeof value === "object" && value !== null,
  }),
};

export type SimulateOptions<Schema extends OptionSchema> = GivenOptions<Schema> &
  Omit<GivenOptions<typeof simulationOptionSchema>, keyof Schema>;

export interface Simulated<Data extends PreparedData = PreparedData> {
  responses: Responses;
  /** The true values, on the prior's scale. */
  parameters: Values;
  /** The labels of those values. */
  shapes: Record<string, Shape>;
  seed: number;
  /** The data as the model holds them, with any design, such as periods. */
  data: Data;
}

export function simulationOf(model: AnyModel): Simulation<PreparedData, object> {
  if (model.simulation) return model.simulation as Simulation<PreparedData, object>;
  const reason = model.outputs?.simulate
    ? 'without a fit. Fit it, then ask for the table "simulate" (thetakit export <fit> --table simulate)'
    : 'data, as it defines no "simulation"';
  throw new ThetakitError("unsupported", `Model "${model.name}" cannot simulate ${reason}.`);
}

/** Draws the parameters that are not given, from the prior or as the model finds typical, and then responses. */
export function simulateModel<Schema extends OptionSchema, Data extends PreparedData, Details, Input>(
  model: Model<Schema, Data, Details, Input>,
  given?: NoInfer<SimulateOptions<Schema>>,
): Simulated<Data> {
  const simulation = simulationOf(model);
  const schema = { ...simulationOptionSchema, ...(model.options as object) };
  const {
    people,
    items,
    seed = freshSeed(),
    parameters: fixed = {},
    fromPrior,
    ...options
  } = parseOptions(schema, given);
  if (people * items > MOST_CELLS) {
    throw new ThetakitError(
      "limit-exceeded",
      `${people} people by ${items} items exceed ${MOST_CELLS} cells. Lower "people" or "items".`,
    );
  }
  const categories = typeof options.categories === "number" ? options.categories : undefined;
  const template = simulation.template({ people, items, categories }, options);
  const shapes = (model as AnyModel).parameters?.(template, options);
  const random = new Random(seed);
  const known = toValues(fixed, shapes, "parameters");
  const typical = fromPrior ? undefined : simulation.typicalParameters?.(template, options, random.split(0), known);
  const parameters = { ...(typical ?? simulation.parameters(template, options, random.split(0), known)), ...known };
  const data = simulation.data(template, options, parameters, random.split(1)) as Data;
  const drawn = responsesOf(data);
  if (!drawn) throw new ThetakitError("unsupported", `The simulation of "${model.name}" gave no responses.`);
  return { responses: data.responses ?? toResponses(drawn), parameters, shapes: shapes ?? {}, seed, data };
}
