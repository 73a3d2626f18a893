// The tuned samplers and methods take people as one normal crowd. Where the options describe more than that, every
// part of the model is the trait engine's.
import { type OptionSchema, quoteList, quoteOptions, type ResponsesInput, ThetakitError } from "@thetakit/core";
import type { AnyModel, Journal, Model, Output, Simulation } from "@thetakit/mcmc";
import { bankFormats, describesPopulation, groupFigures, type TraitData } from "@thetakit/traits";
import type { RaschData, RaschModelName } from "../data.js";
import { type RaschOptions, VAGUE_VARIANCE_PRIOR } from "../options.js";
import { raschBank } from "../outputs/bank.js";
import { raschPlausibleValues } from "../outputs/curves.js";
import type { RaschDetails, RaschFit } from "../outputs/fitted.js";
import { engineOf, fromTraitData, inEngine, toTraitData } from "./engine.js";

/** All that the four models share. */
export type Parts = Omit<
  Model<OptionSchema, RaschData, RaschDetails, ResponsesInput, RaschOptions>,
  "description" | "options"
>;
type Engine = Required<Model<OptionSchema, TraitData, RaschDetails, ResponsesInput, object>>;

/** The options that place or spread one crowd, with the values at which they say nothing. */
const OF_ONE_CROWD = {
  abilityMean: 0,
  abilitySd: 1,
  fixAbilitySd: false,
  abilityVarianceShape: VAGUE_VARIANCE_PRIOR,
  abilityVarianceScale: VAGUE_VARIANCE_PRIOR,
};

function explainScale(name: RaschModelName, options: RaschOptions, method: string, journal: Journal): void {
  if (method === "map") {
    throw new ThetakitError(
      "unsupported",
      `The method "map" takes no groups, covariates, weights, scales or held items. Fit with ${quoteOptions({ method: "mml" })}.`,
    );
  }
  const idle = Object.entries(OF_ONE_CROWD).filter(
    ([own, plain]) => (options[own as keyof typeof OF_ONE_CROWD] ?? plain) !== plain,
  );
  if (idle.length > 0)
    journal.warn(
      "unused-option",
      `The population sets the scale here, so ${quoteList(idle.map(([own]) => own))} had no effect.`,
    );
  if (options.fixItems) return;
  const unit =
    name === "2pl" || name === "grsm" ? "the SD 1, and every discrimination is free" : "an SD that is estimated";
  journal.note(
    `In the reference population abilities have the mean 0 and ${unit}.${name.endsWith("rsm") ? " Thresholds sum to 0." : ""}`,
  );
}

const mapValues = <From, To>(
  record: Record<string, From> | undefined,
  change: (own: From, key: string) => To,
): Record<string, To> => Object.fromEntries(Object.entries(record ?? {}).map(([key, own]) => [key, change(own, key)]));

function simulationOf(
  name: RaschModelName,
  own: Simulation<RaschData, RaschOptions>,
  engine: Engine["simulation"],
): Simulation<RaschData, RaschOptions> {
  const draw =
    (way: "parameters" | "typicalParameters"): typeof own.parameters =>
    (data, ...rest) =>
      (data.population && engine[way]?.(toTraitData(name, data), ...rest)) ?? own.parameters(data, ...rest);
  return {
    template: (size, options) =>
      describesPopulation(options) ? fromTraitData(engine.template(size, options)) : own.template(size, options),
    parameters: draw("parameters"),
    typicalParameters: draw("typicalParameters"),
    data: (data, ...rest) =>
      data.population ? fromTraitData(engine.data(toTraitData(name, data), ...rest)) : own.data(data, ...rest),
  };
}

function outputsOf(engine: Engine): Record<string, Output<RaschFit>> {
  const { dif, population, "plausible-values": plausible } = engine.outputs;
  const served = (output: typeof dif): Output<RaschFit> => ({
    ...output,
    table: (fit, request) => output.table(inEngine(fit)[1], request),
  });
  return {
    population: served(population),
    dif: served(dif),
    "plausible-values": { ...plausible, table: (fit, { options }) => raschPlausibleValues(fit, options) },
  };
}

export function withPopulations(name: RaschModelName, own: Parts): Parts {
  const engine = engineOf(name) as AnyModel as Engine;
  const posed = (data: RaschData): TraitData => toTraitData(name, data);
  const { hamiltonian } = engine.samplers;
  return {
    ...own,
    detailColumns: (options) => engine.detailColumns(options),
    prepare(input, options, journal, method) {
      if (!describesPopulation(options)) return own.prepare(input, options, journal, method);
      explainScale(name, options, method, journal);
      return fromTraitData(engine.prepare(input, options, journal, method));
    },
    parameters: (data, options) =>
      data.population ? engine.parameters(posed(data), options) : (own.parameters?.(data, options) ?? {}),
    samplers: {
      ...mapValues(own.samplers, (sampler) => ({ ...sampler, suits: ({ population }: RaschData) => !population })),
      marginal: {
        description:
          "For groups, covariates, scales and held items: Hamiltonian moves with the abilities integrated out.",
        version: hamiltonian.version,
        suits: ({ population }) => population !== undefined,
        defaults: (data, ...rest) => hamiltonian.defaults?.(posed(data), ...rest) ?? {},
        start: (data, ...rest) => hamiltonian.start(posed(data), ...rest),
      },
    },
    methods: mapValues(own.methods, (method, key) => ({
      ...method,
      fit: (data, ...rest) =>
        data.population ? engine.methods[key].fit(posed(data), ...rest) : method.fit(data, ...rest),
    })),
    finish(fit, context) {
      if (!fit.data.population) {
        own.finish?.(fit, context);
        return;
      }
      const view = { ...fit, data: posed(fit.data) };
      engine.finish(view, context);
      if (view.estimates) fit.estimates = view.estimates;
    },
    review(fit, journal) {
      if (!fit.data.population) own.review?.(fit, journal);
    },
    pointwise(data, options, context) {
      if (own.pointwise && !data.population) return own.pointwise(data, options, context);
      const { starts, columns, items } = posed(data).observed;
      const [write, cells] = [engine.pointwiseObserved(posed(data), options, context), new Float64Array(items.length)];
      return (values, person, row, draw) => {
        write(values, person, cells, draw);
        for (let cell = starts[person]; cell < starts[person + 1]; cell++)
          row[columns[cell]] = cells[cell - starts[person]];
      };
    },
    simulation: own.simulation && simulationOf(name, own.simulation, engine.simulation),
    outputs: { ...own.outputs, ...outputsOf(engine) },
    formats: bankFormats(raschBank),
    shows: ["items", "population", "reliability"],
    figureOptions: engine.figureOptions,
    figures(fit, options) {
      if (fit.data.population) return engine.figures(inEngine(fit)[1], options);
      return [...groupFigures(...inEngine(fit), options), ...(own.figures?.(fit) ?? [])];
    },
  };
}
