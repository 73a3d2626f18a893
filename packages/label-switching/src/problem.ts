import { describeValue } from "@thetakit/core";
import {
  checkProbabilities,
  copyLabels,
  copyMatrix,
  expectLength,
  invalidData,
  isList,
  type Labels,
  lengthOf,
} from "./checks.js";
import type { MixtureDraws, ProbabilitySource, Rows } from "./types.js";

export interface Sizes {
  draws: number;
  /** 0 when only parameters were given. */
  observations: number;
  components: number;
}

/** Numbers row by row. */
export interface Matrix {
  values: Float64Array;
  width: number;
}

/** One draw's class probabilities, valid until the next call. */
export type ReadProbabilities = (draw: number) => Float64Array;

/** A caller's draws, checked and flat. */
export interface Problem extends Sizes {
  allocations?: Labels;
  probabilities?: ReadProbabilities;
  /** One row per draw and component. */
  parameters?: Matrix;
  data?: Matrix;
}

/** More than this is surely a column of something other than labels, and its gain matrix would not fit in memory. */
const MOST_COMPONENTS = 4096;

function isSource(probabilities: MixtureDraws["probabilities"]): probabilities is ProbabilitySource {
  return typeof (probabilities as Partial<ProbabilitySource> | null | undefined)?.read === "function";
}

function probabilitySizes(probabilities: readonly Rows[] | ProbabilitySource): Sizes {
  if (isSource(probabilities)) return probabilities;
  return {
    draws: lengthOf(probabilities, "probabilities"),
    observations: lengthOf(probabilities[0], "draw 1 of probabilities"),
    components: lengthOf(probabilities[0][0], "row 1 of draw 1 of probabilities"),
  };
}

function largestLabel(allocations: Rows): number {
  let largest = 0;
  allocations.forEach((row, draw) => {
    const length = lengthOf(row, `draw ${draw + 1} of allocations`);
    for (let place = 0; place < length; place++) {
      if (row[place] > largest && Number.isInteger(row[place])) largest = row[place];
    }
  });
  return largest;
}

/** The one value on which all inputs that have this size agree. */
function agree(unit: string, sizes: Record<string, number | undefined>): number | undefined {
  const given = Object.entries(sizes).filter(([, size]) => size !== undefined);
  const other = given.find(([, size]) => size !== given[0][1]);
  if (!other) return given.at(0)?.[1];
  throw invalidData(
    `Found ${String(given[0][1])} ${unit} in ${given[0][0]}, but ${String(other[1])} in ${other[0]}. Make the sizes agree.`,
  );
}

function findSizes({ allocations, probabilities, parameters, data, components: given }: MixtureDraws): Sizes {
  const classes = probabilities && probabilitySizes(probabilities);
  const draws = agree("draws", {
    allocations: allocations && lengthOf(allocations, "allocations"),
    probabilities: classes?.draws,
    parameters: parameters && lengthOf(parameters, "parameters"),
  });
  if (!draws) throw invalidData("There are no draws. Give allocations, probabilities or parameters.");
  const observations = agree("observations", {
    allocations: allocations && lengthOf(allocations[0], "draw 1 of allocations"),
    probabilities: classes?.observations,
    data: data && lengthOf(data, "data"),
  });
  if (observations !== undefined && observations < 2) throw invalidData("There is one observation. Give at least 2.");
  const components =
    agree("components", {
      '"components"': given,
      parameters: parameters && lengthOf(parameters[0], "draw 1 of parameters"),
      probabilities: classes?.components,
    }) ?? largestLabel(allocations ?? []) + 1;
  if (!Number.isInteger(components) || components < 2 || components > MOST_COMPONENTS) {
    throw invalidData(
      `The number of components is ${describeValue(components)}. Relabelling needs from 2 to ${MOST_COMPONENTS}.`,
    );
  }
  return { draws, observations: observations ?? 0, components };
}

function readProbabilities(given: readonly Rows[] | ProbabilitySource, sizes: Sizes): ReadProbabilities {
  const { observations, components } = sizes;
  const cells = observations * components;
  if (isSource(given)) {
    const buffer = new Float64Array(cells);
    const checked = new Uint8Array(sizes.draws);
    return (draw) => {
      const values = given.read(draw);
      expectLength(values, cells, `draw ${draw + 1} of probabilities`, "values");
      buffer.set(values);
      if (!checked[draw]) checkProbabilities(buffer, components, draw);
      checked[draw] = 1;
      return buffer;
    };
  }
  const store = new Float64Array(sizes.draws * cells);
  const copies = given.map((rows, draw) => {
    const what = `draw ${draw + 1} of probabilities`;
    expectLength(rows, observations, what, "observations");
    const values = copyMatrix(rows, components, what, store.subarray(draw * cells, (draw + 1) * cells));
    checkProbabilities(values, components, draw);
    return values;
  });
  return (draw) => copies[draw];
}

function readParameters(given: readonly Rows[], { draws, components }: Sizes): Matrix {
  const width = lengthOf(given[0][0], "row 1 of draw 1 of parameters");
  const values = new Float64Array(draws * components * width);
  given.forEach((rows, draw) => {
    const what = `draw ${draw + 1} of parameters`;
    expectLength(rows, components, what, "components");
    copyMatrix(rows, width, what, values, draw * components * width);
  });
  return { values, width };
}

function readData(given: ArrayLike<number> | Rows): Matrix {
  const rows = isList(given[0]) ? (given as Rows) : Array.from(given as ArrayLike<number>, (value) => [value]);
  const width = lengthOf(rows[0], "row 1 of data");
  return { values: copyMatrix(rows, width, "data", new Float64Array(rows.length * width)), width };
}

const FIELDS = ["allocations", "probabilities", "parameters", "data", "components"];

export function readProblem(input: MixtureDraws): Problem {
  const given: unknown = input;
  if (typeof given !== "object" || given === null || Object.keys(given).some((name) => !FIELDS.includes(name))) {
    throw invalidData(`Found ${describeValue(given)} as the draws. Give an object with some of: ${FIELDS.join(", ")}.`);
  }
  const sizes = findSizes(input);
  const { allocations, probabilities, parameters, data } = input;
  return {
    ...sizes,
    allocations: allocations && copyLabels(allocations, sizes.observations, sizes.components, "allocations"),
    probabilities: probabilities && readProbabilities(probabilities, sizes),
    parameters: parameters && readParameters(parameters, sizes),
    data: data && readData(data),
  };
}
