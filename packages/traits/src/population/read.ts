// From the options and the people's details to a population, for a fit or for new people.
import {
  findColumn,
  findLabels,
  parseOptions,
  quoteList,
  quoteOptions,
  selectPeople,
  type SparseResponses,
  ThetakitError,
} from "@thetakit/core";
import {
  applyLevels,
  buildFrame,
  cellsToFactor,
  formulaOptionSchema,
  formulaVariables,
  type Frame,
} from "@thetakit/formula";
import type { Journal } from "@thetakit/mcmc";
import type { TraitData } from "../data.js";
import { covariatesOfNew, covariatesWithin, readCovariates } from "./covariates.js";
import { countTraits, type Membership, type Population, traitOfItem } from "./data.js";
import { blanksOf, detailColumn, noteGroups, readClusters, readGroups, readWeights } from "./details.js";
import { type PopulationOptions, withTilde } from "./options.js";
import { readScales } from "./scales.js";

const MOST_CODES = 9;

/** Each of these options has no effect without one of the others. */
const NEEDS = {
  effectSd: ["covariates"],
  groupMeanSd: ["group"],
  logGroupSdSd: ["group"],
  correlationShape: ["scales"],
  levels: ["covariates", "group"],
  reference: ["covariates", "group"],
} as const;

export function checkPopulationOptions(options: PopulationOptions, method: string, journal: Journal): void {
  for (const [name, needs] of Object.entries(NEEDS)) {
    if (options[name as keyof typeof NEEDS] === undefined || needs.some((other) => options[other] !== undefined))
      continue;
    journal.warn("unused-option", `The option "${name}" has no effect without "${needs.join('" or "')}".`);
  }
  if (options.differ !== undefined && options.group === undefined)
    throw new ThetakitError(
      "invalid-option",
      `differ: Items can differ only between groups. Set "group" to their column.`,
    );
  const survey = (["weights", "clusters"] as const).find((name) => options[name] !== undefined);
  if (survey === undefined || method === "mml") return;
  throw new ThetakitError(
    "unsupported",
    `The method "${method}" cannot honour ${survey === "weights" ? "sampling weights" : "clusters"}: its intervals would be too narrow. Fit with ${quoteOptions({ method: "mml" })}.`,
  );
}

/** Leaves out the people who have a blank in a column that the options name, and says so. */
function leaveOutBlanks(
  given: SparseResponses,
  options: PopulationOptions,
  journal: Journal,
): { observed: SparseResponses; frame?: Frame } {
  let observed = given;
  const causes: string[] = [];
  const leaveOut = (gone: readonly number[], reason: string): void => {
    if (gone.length === 0) return;
    journal.drop({ unit: "person", reason, labels: gone.map((person) => observed.people[person]) });
    causes.push(`${gone.length} ${reason}`);
  };
  for (const name of ["group", "weights", "clusters"] as const) {
    if (options[name] === undefined) continue;
    const column = detailColumn(observed, options[name], name);
    const blanks = new Set(blanksOf(column));
    if (blanks.size === observed.people.length)
      throw new ThetakitError("invalid-data", `${name}: "${column.name}" is blank for everyone. Name another column.`);
    leaveOut([...blanks], `blank in "${column.name}"`);
    if (blanks.size > 0)
      observed = selectPeople(
        observed,
        [...observed.people.keys()].filter((person) => !blanks.has(person)),
      );
  }
  let frame: Frame | undefined;
  if (options.covariates !== undefined) {
    const formula = withTilde(options.covariates);
    if (!formula.trimStart().startsWith("~")) {
      const cure = quoteOptions({ covariates: formula.slice(formula.indexOf("~")) });
      throw new ThetakitError(
        "invalid-formula",
        `covariates: What is explained is the trait, so the formula has no left side. Use ${cure}.`,
      );
    }
    for (const name of formulaVariables(formula)) detailColumn(observed, name, "covariates");
    frame = buildFrame(observed.personDetails ?? { columns: [] }, parseOptions(formulaOptionSchema, { formula }), {
      warn: (code, message) => {
        journal.warn(code, message);
      },
      drop: ({ labels, reason }) => {
        leaveOut(
          labels.map((row) => Number(row) - 1),
          reason,
        );
      },
    });
    if (frame.rowNumbers.length < observed.people.length)
      observed = selectPeople(
        observed,
        Array.from(frame.rowNumbers, (row) => row - 1),
      );
  }
  if (causes.length > 0) {
    journal.warn(
      "blank-details",
      `${given.people.length - observed.people.length} of ${given.people.length} people were left out: ${causes.join(", ")}. To keep them, fill in the blanks, or do without that column.`,
    );
  }
  return { observed, frame };
}

function readDiffering(references: readonly string[], { items }: SparseResponses, population: Population): string[] {
  const chosen = findLabels(items, references, "differ").sort((first, second) => first - second);
  for (let trait = 0; trait < countTraits(population); trait++) {
    if (items.some((_, item) => traitOfItem(population, item) === trait && !chosen.includes(item))) continue;
    const scale = population.scales ? ` of "${population.scales.labels[trait]}"` : "";
    throw new ThetakitError(
      "invalid-option",
      `differ: With every item${scale} free, nothing puts the groups on one scale. Leave at least one out.`,
    );
  }
  return chosen.map((item) => items[item]);
}

/** A few whole numbers are often the codes of categories. */
function noteCodedNumbers({ table, formula }: Frame, journal: Journal): void {
  for (const { name, values } of table.columns) {
    if (!(values instanceof Float64Array) || formula.includes(`(${name}`)) continue;
    const { size } = new Set(values);
    if (size > 2 && size <= MOST_CODES && values.every(Number.isInteger))
      journal.note(
        `"${name}" has one effect per step. If its ${size} values are categories, write factor(${name}) in the covariates.`,
      );
  }
}

/** The population that the options describe, and the answers of the people who have all its details. */
export function readPopulation(
  given: SparseResponses,
  options: PopulationOptions,
  journal: Journal,
): { observed: SparseResponses; population: Population } {
  const details = given.personDetails && {
    personDetails: applyLevels(given.personDetails, { levels: options.levels, reference: options.reference }),
  };
  const { observed, frame } = leaveOutBlanks({ ...given, ...details }, options, journal);
  const population: Population = {};
  if (options.scales !== undefined) population.scales = readScales(options.scales, observed);
  if (options.group !== undefined)
    population.groups = readGroups(
      detailColumn(observed, options.group, "group"),
      observed.reading !== undefined,
      journal,
    );
  if (population.groups) noteGroups(population.groups, journal);
  if (options.weights !== undefined)
    population.weights = readWeights(detailColumn(observed, options.weights, "weights"), observed.people, journal);
  if (options.clusters !== undefined)
    population.clusters = readClusters(detailColumn(observed, options.clusters, "clusters"), journal);
  if (options.differ?.length) population.differing = readDiffering(options.differ, observed, population);
  const covariates = frame && readCovariates(frame, population.groups);
  if (covariates) {
    population.covariates = covariates;
    const centred = covariates.names.flatMap((name, term) =>
      covariates.centres[term] === 0 ? [] : `${name} ${Number(covariates.centres[term].toPrecision(4))}`,
    );
    journal.note(
      `Effects are on the ability's scale, whose 0 is the mean of people at the reference levels${centred.length > 0 ? ` with the average ${centred.join(", ")}` : ""}.`,
    );
  }
  if (frame) noteCodedNumbers(frame, journal);
  if (population.scales)
    journal.note(
      `An index counts the scales: ${population.scales.labels.map((label, scale) => `${scale + 1} is "${label}"`).join(", ")}.`,
    );
  return { observed, population };
}

/** For what has been said already, or concerns no user's data. */
export const UNSPOKEN: Journal = {
  note: (): void => undefined,
  warn: (): void => undefined,
  drop: (): void => undefined,
};

/** A fit's data with the groups of another column in place of any of its own, and no items that differ. */
export function regroup(
  data: TraitData,
  name: string,
  reference: string | undefined,
  journal: Journal,
): TraitData & { population: Population & { groups: Membership } } {
  const { covariates, weights, clusters, scales } = data.population ?? {};
  if (clusters && findColumn(data.observed.personDetails, name)?.name === clusters.column) {
    throw new ThetakitError(
      "invalid-option",
      `by: "${name}" gives the fit's clusters, so each group would be one cluster, and nothing would measure its error. Name another column, or use a fit without "clusters".`,
    );
  }
  const details = applyLevels(data.observed.personDetails ?? { columns: [] }, {
    levels: undefined,
    reference: reference === undefined ? undefined : { [name]: reference },
  });
  const { observed } = leaveOutBlanks({ ...data.observed, personDetails: details }, { group: name }, journal);
  const kept = new Set(observed.people);
  const people = [...data.observed.people.keys()].filter((person) => kept.has(data.observed.people[person]));
  const groups = readGroups(detailColumn(observed, name, "by"), observed.reading !== undefined, journal);
  const population = {
    groups,
    ...(scales && { scales }),
    ...(covariates && { covariates: covariatesWithin(covariates, people, groups) }),
    ...(weights && {
      weights: readWeights(detailColumn(observed, weights.column, "weights"), observed.people, UNSPOKEN),
    }),
    ...(clusters && { clusters: readClusters(detailColumn(observed, clusters.column, "clusters"), journal) }),
  };
  return { ...data, observed, population };
}

/** New people as members of a fit's population. They need the details on which their prior depends. */
export function populationOfNew(
  { covariates, groups, scales, differing }: Population,
  observed: SparseResponses,
): Population {
  const needed = [
    ...(groups ? [groups.column] : []),
    ...(covariates?.frame.table.columns.map(({ name }) => name) ?? []),
  ];
  for (const name of needed) {
    const column = findColumn(observed.personDetails, name);
    if (!column) {
      throw new ThetakitError(
        "invalid-data",
        `The new data have no column "${name}", and this fit places people by it as well as by their answers. Add it, or use a fit without it.`,
      );
    }
    const blanks = blanksOf(column);
    if (blanks.length === 0) continue;
    throw new ThetakitError(
      "invalid-data",
      `"${name}" is blank for ${quoteList(blanks.map((person) => observed.people[person]))}, and the fit's population depends on it. Fill it in, leave those people out, or use a fit without that column.`,
    );
  }
  const population: Population = { ...(scales && { scales }), ...(differing && { differing }) };
  if (covariates) population.covariates = covariatesOfNew(covariates, observed.personDetails ?? { columns: [] });
  if (groups) {
    const { values } = cellsToFactor(
      groups.column,
      detailColumn(observed, groups.column, "group").values,
      groups.labels,
    );
    population.groups = { ...groups, ofPerson: Int32Array.from(values) };
  }
  return population;
}
