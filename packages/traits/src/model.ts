import type { ApproximationMethod } from "@thetakit/approximate";
import {
  type AnyResponses,
  type OptionSchema,
  type ParsedOptions,
  quoteList,
  runSteps,
  runStepsUntil,
  ThetakitError,
} from "@thetakit/core";
import { defineItemFamily, type ItemFamily, itemLogProbability } from "@thetakit/items";
import { defineModel, type Method, type Model, type ModelNames, type ModelWorker, type Sampler } from "@thetakit/mcmc";
import { bankFormats } from "./bank/from-fit.js";
import { concludeDraws } from "./conclude.js";
import type { TraitData } from "./data.js";
import { createDesign, loadItem, type Problem } from "./design.js";
import { difFigureOptions } from "./dif/options.js";
import type { FamilySource, ItemDetails, ItemParameter } from "./fit.js";
import { approximatePosterior } from "./methods/approximations.js";
import { marginalMaximum } from "./methods/mml.js";
import { isForCounts, type ItemOptions, type ItemOptionSchema, optionsOf } from "./options.js";
import { itemBank } from "./outputs/engine.js";
import { figuresOf } from "./outputs/figures.js";
import { outputsOf } from "./outputs/outputs.js";
import { countTraits } from "./population/data.js";
import { splitItems } from "./population/items.js";
import { detailColumnsOf } from "./population/options.js";
import { type Offer, populationOptionsOf } from "./prepare/families.js";
import { prepare, screenSettingsOf } from "./prepare/prepare.js";
import { startHamiltonianChain } from "./sampler/hamiltonian.js";
import { startMetropolisChain } from "./sampler/metropolis.js";
import { startChainOfScales } from "./sampler/scales.js";
import { shapesOf } from "./shapes.js";
import { simulationOf } from "./simulate.js";

// eslint-disable-next-line @typescript-eslint/no-explicit-any -- each family has its own parameters
type AnyFamily = ItemFamily<any>;

export interface ItemModelDefinition<Schema extends OptionSchema> {
  /** As typed after `thetakit fit`. */
  name: string;
  description?: string;
  /** The family of all items. Given a list, the user picks one for each item with the option `families`. */
  family: AnyFamily | readonly AnyFamily[];
  /** With a list: options of the model's own, and the family that they choose from it for all items. */
  options?: Schema;
  choose?(options: ParsedOptions<Schema>): AnyFamily;
  /** Lets a program run chains on threads. The command line needs none. */
  worker?: ModelWorker;
  /** The package that publishes the model. */
  package?: string;
}

/** It adds nothing to the options that every model of items has. */
type NoOptions = Pick<ItemOptionSchema, "missingCode">;

export type ItemModel<Schema extends OptionSchema = NoOptions> = Model<
  ItemOptionSchema & Schema,
  TraitData,
  ItemDetails,
  AnyResponses,
  ParsedOptions<ItemOptionSchema & Schema>,
  ModelNames<"mcmc" | "mml" | ApproximationMethod, "hamiltonian" | "nuts" | "metropolis", ItemParameter>
> &
  FamilySource;

type Pose = (data: TraitData, options: object) => Problem;

function samplersOf(pose: Pose, families: readonly ItemFamily[]): Record<string, Sampler<TraitData, ItemOptions>> {
  const defaults: Sampler<TraitData, ItemOptions>["defaults"] = ({ population }, _options, { tunesLadder }) =>
    // An iteration moves every scale in turn, and costs as much as that many of one trait.
    countTraits(population) > 1
      ? { warmup: 120, draws: 400, untilEss: 400 }
      : { warmup: tunesLadder ? 1000 : 250, draws: 1000, untilEss: 400 };
  const hamiltonian =
    (usesNoUTurn: boolean): Sampler<TraitData, ItemOptions>["start"] =>
    (data, options, context) =>
      (countTraits(data.population) > 1 ? startChainOfScales : startHamiltonianChain)(
        pose(data, options),
        context,
        usesNoUTurn,
      );
  // Version 1 rounds the log factorials of counts differently.
  const version = families.some(isForCounts) ? { version: 2 } : {};
  return {
    hamiltonian: {
      ...version,
      description:
        "Hamiltonian moves of the items with the abilities integrated out, which are then drawn given the items.",
      defaults,
      start: hamiltonian(false),
    },
    nuts: {
      ...version,
      description: "The same with the no-U-turn rule, for posteriors that are far from normal.",
      defaults,
      start: hamiltonian(true),
    },
    metropolis: {
      description: "Random-walk Metropolis on abilities and items in turn. It is slow, and serves as a cross-check.",
      version: 2,
      defaults: () => ({ warmup: 2000, draws: 1000, thin: 5 }),
      start: (data, options, context) => startMetropolisChain(pose(data, options), context),
    },
  };
}

function methodsOf(pose: Pose): Record<string, Method<TraitData, ItemOptions, ItemDetails>> {
  const approximation = (
    method: ApproximationMethod,
    description: string,
  ): Method<TraitData, ItemOptions, ItemDetails> => ({
    description: `${description} for the items, with the abilities integrated out, then importance resampling.`,
    fit: (data, options, context) =>
      runStepsUntil(approximatePosterior(method, pose(data, options), context), context.signal),
  });
  return {
    mml: {
      description: marginalMaximum.description,
      fit: (data, options, context) => marginalMaximum.fit({ ...pose(data, options), data }, context),
    },
    laplace: approximation("laplace", "A Gaussian at the mode"),
    vb: approximation("vb", "Variational Bayes"),
    pmc: approximation("pmc", "Population Monte Carlo"),
    quadrature: approximation("quadrature", "Iterative quadrature"),
  };
}

function pointwiseOf(problem: Problem): ReturnType<NonNullable<Model["pointwiseObserved"]>> {
  const { observed, lowestCodes, summarizesAbilities } = problem.data;
  if (summarizesAbilities) {
    throw new ThetakitError(
      "unsupported",
      `WAIC and LOO need draws of the abilities, which this fit did not keep. Fit again with "abilityDraws", or compare fits by "mml".`,
    );
  }
  const { items, population } = createDesign(problem);
  const scratch = items.map(({ categories }) => new Float64Array(categories));
  return (values, person, cells) => {
    for (let cell = observed.starts[person], place = 0; cell < observed.starts[person + 1]; cell++) {
      const item = observed.columns[cell];
      cells[place++] = itemLogProbability(
        loadItem(items[item], values),
        values.ability[person * population.traits + items[item].trait],
        observed.answers[cell] - lowestCodes[item],
        scratch[item],
      );
    }
  };
}

function offerOf<Schema extends OptionSchema>(definition: ItemModelDefinition<Schema>): Offer {
  const { name, family } = definition as Partial<typeof definition>;
  const families = [family ?? []].flat().map((own: ItemFamily) => defineItemFamily(own));
  const repeated = families.map((own) => own.name).filter((own, place, names) => names.indexOf(own) < place);
  if (families.length === 0 || repeated.length > 0) {
    const problem =
      repeated.length > 0 ? `has two families named ${quoteList(repeated)}. Rename one` : `needs a "family"`;
    throw new ThetakitError("invalid-option", `The model "${name}" ${problem}.`);
  }
  if (definition.choose)
    return { families, choose: (options) => definition.choose?.(options as ParsedOptions<Schema>) as ItemFamily };
  return families.length === 1 ? { families, choose: () => families[0] } : { families };
}

/** Makes a whole model from the formula of its items: samplers, methods, tables, figures, simulation and options. */
export function defineItemModel<Schema extends OptionSchema = NoOptions>(
  definition: ItemModelDefinition<Schema>,
): ItemModel<Schema> {
  const offer = { ...offerOf(definition), ownOptions: Object.keys(definition.options ?? {}) };
  const { families } = offer;
  const {
    name,
    description = `Items of the family ${quoteList(families.map((family) => family.name))}.`,
    worker,
  } = definition;
  const source: FamilySource = {
    name,
    families,
    ...(definition.package !== undefined && { package: definition.package }),
  };
  const pose: Pose = (data, options) => ({ families, data: splitItems(data), options });
  const model: Model<OptionSchema, TraitData, ItemDetails, AnyResponses, ItemOptions> = {
    ...source,
    description,
    ...(worker && { worker }),
    sparse: true,
    unordered: families.some(({ unordered }) => unordered),
    options: optionsOf(families, definition.options ?? {}, !offer.choose),
    detailColumns: (options) => detailColumnsOf(populationOptionsOf(offer, options)),
    prepare: (input, options, journal, method) => prepare(offer, input, options, journal, method),
    screen: (data) => screenSettingsOf(offer, data),
    parameters: (data, options) => shapesOf(pose(data, options)),
    samplers: samplersOf(pose, families),
    methods: methodsOf(pose),
    finish(fit, { journal }) {
      Object.assign(fit, runSteps(concludeDraws(pose(fit.data, fit.options), fit.draws, journal)));
    },
    pointwiseObserved: (data, options) => pointwiseOf(pose(data, options)),
    continuous: () => false,
    simulation: simulationOf(offer),
    outputs: outputsOf(source),
    formats: bankFormats((fit) => itemBank(source, fit)),
    shows: ["items", "population", "reliability"],
    figures: (fit, options) => figuresOf(source, fit, options),
    figureOptions: difFigureOptions,
  };
  return defineModel(
    model as Model<OptionSchema, TraitData, ItemDetails, AnyResponses>,
  ) as unknown as ItemModel<Schema>;
}
