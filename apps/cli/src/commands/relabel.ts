import { option, quoteList, rowCount, type Table } from "@thetakit/core";
import {
  relabel,
  type Relabelling,
  type RelabelMethod,
  relabelMethods,
  type RelabelOptions,
} from "@thetakit/label-switching";
import { type Call, defineCommand } from "../command.js";
import { usageError } from "../failure.js";
import { checkFolder, saveFiles } from "../files.js";
import { forceFlag } from "../flags.js";
import { inputGroups } from "../input.js";
import { findGrid, type Grid, readGrid, readLabels, readRows } from "../relabel/columns.js";
import { classProbabilities, FAMILIES, familyLogLikelihood } from "../relabel/families.js";
import { type DrawsFile, readDraws, readObservations, readPermutations, readTruth } from "../relabel/read.js";
import { type Layout, mostProbable, resultFiles } from "../relabel/write.js";
import { note, print, printJson, warn } from "../terminal.js";
import { formatColumns } from "../text-table.js";

const relabelFlags = {
  method: option.texts(
    `One or more of ${relabelMethods.join(", ")}. Default: ecr-iterative-1, stephens or pra, the first that the draws allow.`,
  ),
  allocations: option.text("The variable that holds each observation's label, such as z for z[1], z.1 or z1."),
  parameters: option.texts("The variables that have a value, or a row of values, for each component."),
  probabilities: option.text("The variable of class probabilities, indexed by observation and then component."),
  pivot: option.integer(
    "The row, from 1 and without any warm-up, that is the pivot of ecr and pra and the start of sjw. Default: the largest lp__.",
    { min: 1 },
  ),
  constraint: option.texts(
    "The parameters by which aic orders, by name or by place from 1, or all. Default: the first.",
  ),
  data: option.text("A file with one row per observation, for data-based, sjw and --family."),
  family: option.choice(
    "The components' distribution, for sjw and to work out class probabilities. List --parameters in its order, with any weight last.",
    Object.keys(FAMILIES) as (keyof typeof FAMILIES)[],
  ),
  truth: option.text("A file with one known label per observation, to align with."),
  permutations: option.text("A file like permutations.csv: the input of user-perm, or the start of ecr-iterative-1."),
  components: option.integer("The number of components. Default: as the draws show.", { min: 2 }),
  componentIndex: option.integer("Which of a parameter's two indices is the component.", {
    min: 1,
    max: 2,
    default: 1,
  }),
  firstLabel: option.integer("The lowest label of the allocations. Default: as the draws show.", { min: 0, max: 1 }),
  threshold: option.number("The change at which an iterative method stops.", { min: 0, default: 1e-6 }),
  maxIterations: option.integer("The most rounds of an iterative method.", { min: 1, default: 100 }),
  seed: option.integer("Makes sjw draw each permutation by its weight, in place of taking the most probable."),
  out: option.text("The folder to write.", { default: "relabelled" }),
  force: forceFlag,
};

type Flags = Call<typeof relabelFlags>["flags"];

/** The flags that each method needs. `--family` stands in for `--probabilities`. */
const NEEDS: Record<RelabelMethod, (keyof Flags)[]> = {
  ecr: ["allocations"],
  "ecr-iterative-1": ["allocations"],
  "ecr-iterative-2": ["allocations", "probabilities"],
  stephens: ["probabilities"],
  pra: ["parameters"],
  aic: ["parameters"],
  sjw: ["allocations", "parameters", "data", "family"],
  "data-based": ["allocations", "data"],
  "user-perm": ["permutations"],
};

function chooseMethods(flags: Flags): RelabelMethod[] {
  const has = (flag: keyof Flags): boolean => flags[flag] !== undefined || (flag === "probabilities" && has("family"));
  const demand = (user: string, needs: (keyof Flags)[]): void => {
    const absent = needs
      .filter((flag) => !has(flag))
      .map((flag) => (flag === "probabilities" ? "--probabilities or --family" : `--${flag}`));
    if (absent.length > 0) throw usageError(`${user} needs ${absent.join(" and ")}. See "thetakit relabel --help".`);
  };
  if (has("family")) demand("--family", ["parameters", "data"]);
  if (has("truth")) demand("--truth", ["allocations"]);
  if (!has("allocations") && !has("parameters") && !has("probabilities")) {
    throw usageError("Name the variables to relabel, with --allocations, --parameters or --probabilities.");
  }
  const usual = has("allocations") ? "ecr-iterative-1" : has("probabilities") ? "stephens" : "pra";
  return (flags.method ?? [usual]).map((given) => {
    const method = relabelMethods.find((name) => name === given.toLowerCase());
    if (!method) throw usageError(`There is no method "${given}". Choose from ${relabelMethods.join(", ")}.`);
    demand(`The method ${method}`, NEEDS[method]);
    return method;
  });
}

/** All parameters side by side, one row per component, and the variable that each column belongs to. */
function findParameters(
  table: Table,
  { parameters: names = [], componentIndex }: Flags,
): { grid: Grid; owners: string[] } {
  const grids = names.map((name) => findGrid(table, name, "--parameters", componentIndex - 1));
  if (new Set(grids.map((grid) => grid[0][0])).size < names.length)
    throw usageError("--parameters names a variable twice. Name each once.");
  const other = grids.findIndex((grid) => grid.length !== grids[0].length);
  if (other >= 0) {
    throw usageError(
      `"${names[0]}" has ${grids[0].length} components, but "${names[other]}" has ${grids[other].length}. ` +
        "Check --parameters, and --component-index for variables with two indices.",
    );
  }
  return {
    grid: (grids.at(0) ?? []).map((_, component) => grids.flatMap((grid) => grid[component])),
    owners: grids.flatMap((grid, place) => grid[0].map(() => names[place])),
  };
}

function choosePivot(table: Table, { pivot }: Flags, methods: readonly RelabelMethod[]): number | undefined {
  if (pivot !== undefined) {
    if (pivot <= rowCount(table)) return pivot - 1;
    throw usageError(
      `--pivot is ${pivot}, but there are ${rowCount(table)} draws. Give a row from 1 to ${rowCount(table)}.`,
    );
  }
  const logDensity = table.columns.find(({ name }) => name.toLowerCase() === "lp__");
  const user = methods.find((method) => method === "ecr" || method === "pra" || (method === "sjw" && logDensity));
  if (!user) return undefined;
  if (!logDensity) {
    throw usageError(
      `The method ${user} needs --pivot: the row of a good draw, such as the one of highest likelihood.`,
    );
  }
  const values = readRows([logDensity]).flat();
  const best = values.reduce((most, value, row) => (value > values[most] ? row : most), 0);
  note(`The pivot is row ${best + 1}, which has the largest lp__.`);
  return best;
}

function chooseConstraint({ constraint }: Flags, owners: readonly string[]): RelabelOptions["constraint"] {
  return constraint?.flatMap((word) => {
    if (owners.includes(word)) return owners.indexOf(word);
    const alike = [...new Set(owners)].filter((owner) => owner.toLowerCase() === word.toLowerCase());
    if (alike.length === 1) return owners.indexOf(alike[0]);
    if (word.toLowerCase() === "all") return [...owners.keys()];
    if (/^[1-9]\d*$/.test(word) && Number(word) <= owners.length) return Number(word) - 1;
    throw usageError(
      `--constraint is "${word}". Give one of ${quoteList([...new Set(owners)])}, a place from 1 to ${owners.length}, or all.`,
    );
  });
}

async function relabelTable(
  { table, isWarmup }: DrawsFile,
  flags: Flags,
  methods: RelabelMethod[],
): Promise<{ layout: Layout; found: Relabelling }> {
  if (rowCount(table) === 0) throw usageError("The file has a header but no draws. Give one row per draw.");
  const { grid, owners } = findParameters(table, flags);
  const labelled = flags.allocations === undefined ? [] : findGrid(table, flags.allocations, "--allocations").flat();
  const classes = flags.probabilities === undefined ? [] : findGrid(table, flags.probabilities, "--probabilities");
  const components = flags.components ?? (grid.length > 0 ? grid.length : classes.at(0)?.length);
  const { labels, first } = readLabels(labelled, components, flags.firstLabel);
  if (first === 0 && flags.firstLabel === undefined)
    note("The labels are taken to start at 0. --first-label changes this.");

  const observed = flags.data === undefined ? undefined : await readObservations(flags.data);
  const data = observed && readRows(observed.columns);
  const parameters = grid.length > 0 ? readGrid(grid) : undefined;
  const likelihood =
    flags.family && observed && familyLogLikelihood(flags.family, observed.columns.length, owners.length);
  let probabilities = classes.length > 0 ? readGrid(classes) : undefined;
  const wantsClasses = labelled.length === 0 || methods.some((method) => NEEDS[method].includes("probabilities"));
  if (wantsClasses && likelihood && data && parameters)
    probabilities ??= classProbabilities(likelihood, data, parameters);
  const given = flags.permutations === undefined ? undefined : await readPermutations(flags.permutations, isWarmup);

  const found = relabel(
    {
      allocations: labelled.length > 0 ? labels : undefined,
      parameters,
      probabilities,
      data,
      components: flags.components,
    },
    {
      method: methods,
      pivot: choosePivot(table, flags, methods),
      constraint: chooseConstraint(flags, owners),
      truth: flags.truth === undefined ? undefined : await readTruth(flags.truth, first),
      ...(methods.includes("user-perm") ? { userPermutations: given } : { initialPermutations: given }),
      ...(flags.seed !== undefined && { sjwChoice: "random", seed: flags.seed }),
      observationLogLikelihood: likelihood,
      threshold: flags.threshold,
      maxIterations: flags.maxIterations,
    },
  );
  for (const result of found.results)
    result.clustering ??= probabilities && mostProbable(probabilities, result.permutations);
  const layout = { table, allocations: labelled, parameters: grid, probabilities: classes, firstLabel: first };
  return { layout: { ...layout, observations: observed?.labels }, found };
}

async function report(
  { components, results, similarity, warnings }: Relabelling,
  files: string[],
  flags: Flags,
): Promise<void> {
  const rows = results.map(({ name, iterations, converged, permutations, clustering }) => ({
    method: name,
    rounds: iterations,
    converged,
    changed: permutations.filter((permutation) => permutation.some((old, label) => old !== label)).length,
    sizes: clustering && permutations[0].map((_, label) => clustering.filter((own) => own === label).length),
  }));
  const draws = results[0].permutations.length;
  if (flags.json) await printJson({ draws, components, results: rows, similarity, files, warnings });
  else {
    const table = formatColumns([
      { name: "method", values: rows.map((row) => row.method) },
      { name: "rounds", values: rows.map((row) => row.rounds), digits: 0 },
      { name: "draws changed", values: rows.map((row) => row.changed), digits: 0 },
      {
        name: "agreement with truth",
        values: rows.map((_, place) => similarity?.values[place].at(rows.length) ?? null),
        digits: 3,
      },
      { name: "cluster sizes", values: rows.map((row) => row.sizes?.join(" ") ?? null) },
    ]);
    await print(`Relabelled ${draws} draws of ${components} components.\n\n${table}`);
    note(`Wrote ${files.join(", ")}`);
  }
  warn(warnings);
}

export const relabelCommand = defineCommand({
  name: "relabel",
  description: "Undo label switching in the draws of any mixture sampler.",
  operands: {
    "<draws...>": "A table with one row per draw, or - for standard input. Several files are chains of one run",
  },
  flags: relabelFlags,
  groups: inputGroups("table"),
  remarks:
    "It writes draws.csv, clusters.csv and permutations.csv, whose column k is the old label that became label k.",
  async run({ operands, flags, groups }) {
    checkFolder(flags);
    const methods = chooseMethods(flags);
    const { layout, found } = await relabelTable(await readDraws(operands, groups), flags, methods);
    await report(found, await saveFiles(flags.out, resultFiles(layout, found)), flags);
  },
});
