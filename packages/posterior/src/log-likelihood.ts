import {
  compressResponses,
  describeValue,
  option,
  parseOptions,
  type Responses,
  type SparseResponses,
  ThetakitError,
  toResponses,
} from "@thetakit/core";
import { isList, toNumbers } from "./checks.js";
import { createValues, type Draws, getParameter, type Shape, type Values } from "./draws.js";
import type { Fit, PreparedData } from "./fit.js";
import type { ItemNesting } from "./nesting.js";
import {
  describeObservation,
  groupCells,
  type Grouping,
  type ObservationKeys,
  type ObservationUnit,
} from "./observations.js";
import { checkOrigin } from "./origin.js";
import { requireDraws, responsesOf, unpack } from "./source.js";

/** What a model needs to know if a person's cells are not independent given a draw's values. */
export interface PointwiseContext<Details = object> {
  details: Details;
  by: ObservationUnit;
  /** The fit's responses, with the cells that are not scored made missing. */
  responses: Responses;
}

/** As much of a model as the information criteria need. */
export interface PointwiseModel {
  name: string;
  parameters?(data: PreparedData, options: object): Record<string, Shape>;
  pointwise?(
    data: PreparedData,
    options: object,
    context: PointwiseContext,
  ): (values: Values, person: number, row: Float64Array, draw: number) => void;
  pointwiseObserved?(
    data: PreparedData,
    options: object,
    context: Omit<PointwiseContext, "responses">,
  ): (values: Values, person: number, cells: Float64Array, draw: number) => void;
  continuous?(data: PreparedData, options: object): boolean;
  nesting?(data: PreparedData, options: object): ItemNesting[];
}

/** Pointwise log-likelihoods, computed on demand. */
export interface LogLikelihood {
  chains: number;
  /** Draws per chain. */
  length: number;
  observations: number;
  keys?: ObservationKeys;
  /** Names an observation for a message. */
  describe?(observation: number): string;
  /** Visits each draw, chain after chain, with observations `from` up to `to` in a buffer that is then reused. */
  scan(from: number, to: number, visit: (values: Float64Array, draw: number) => void): void;
}

/** The lazy form, or a matrix indexed `[draw][observation]`. */
export type LogLikelihoodSource = LogLikelihood | readonly ArrayLike<number>[];

export interface PointwiseOptions {
  /** Default `cell`. A person's log-likelihood is the sum over their cells. */
  by?: ObservationUnit;
  /** Uses at most so many draws in all, evenly spaced within each chain. */
  maxDraws?: number;
}

export const pointwiseOptions = {
  by: option.choice("What counts as one observation.", ["cell", "person", "person-period"], { default: "cell" }),
  maxDraws: option.integer("Use at most so many draws, evenly spaced.", { min: 2 }),
};

/** An element's draws lie together, so reading several at once saves most of the cache misses. */
const DRAWS_PER_READ = 16;

/** A buffer for one draw. A parameter that was not kept explains itself if the model asks for it. */
function createBuffer(draws: Draws, declared: readonly string[]): Values {
  const values = createValues(draws.parameters);
  for (const name of declared.filter((candidate) => !Object.hasOwn(values, candidate))) {
    Object.defineProperty(values, name, { get: () => getParameter(draws, name) });
  }
  return values;
}

function readDraws(draws: Draws, wanted: Int32Array, buffers: readonly Values[]): void {
  const stride = draws.chains * draws.length;
  for (const [name, { labels, values }] of Object.entries(draws.parameters)) {
    const targets = buffers.map((buffer) => buffer[name]);
    for (let element = 0; element < labels.length; element++) {
      for (let slot = 0; slot < wanted.length; slot++) targets[slot][element] = values[element * stride + wanted[slot]];
    }
  }
}

function thinEvenly({ chains, length }: Draws, maxDraws = Infinity): Int32Array {
  const kept = Math.min(length, Math.floor(maxDraws / chains));
  if (kept === 0 && length > 0) {
    throw new ThetakitError(
      "invalid-option",
      `Option "maxDraws" is ${maxDraws}. Give at least ${chains}, one per chain.`,
    );
  }
  return new Int32Array(chains * kept).map(
    (_, place) => Math.floor(place / kept) * length + Math.floor((((place % kept) + 1) * length) / kept) - 1,
  );
}

export function checkModel(model: PointwiseModel, fit: Fit): void {
  if (model.name !== fit.model) {
    throw new ThetakitError(
      "invalid-option",
      `The fit is of the model "${fit.model}", but the model given is ${describeValue(model.name)}. Give the model that made the fit.`,
    );
  }
  checkOrigin(model, fit);
}

/** The cells of a fit, once it is known that the model can give their log-likelihoods. */
export function checkPointwise(model: PointwiseModel, fit: Fit): Responses | SparseResponses {
  const responses = responsesOf(unpack(fit).data);
  checkModel(model, fit);
  if (!(model.pointwise ?? model.pointwiseObserved) || !responses) {
    throw new ThetakitError(
      "unsupported",
      `The model "${model.name}" has no log-likelihood by person and item, which WAIC, LOO and DIC need. Give them a matrix of log-likelihoods instead.`,
    );
  }
  requireDraws(fit);
  return responses;
}

/** The full table, with the cells that are not scored made missing. */
function scoredResponses(fit: Fit, { observed, ofCell }: Grouping): Responses {
  const { people, items, starts, columns } = observed;
  const whole = fit.data.responses ?? toResponses(observed);
  if (!ofCell.includes(-1)) return whole;
  const values = whole.values.slice();
  for (let person = 0; person < people.length; person++) {
    for (let cell = starts[person]; cell < starts[person + 1]; cell++)
      if (ofCell[cell] < 0) values[person * items.length + columns[cell]] = NaN;
  }
  return { ...whole, values };
}

/** From either hook, makes a function that gives the log-likelihoods of a person's observed cells, in a reused buffer. */
function createEvaluator(
  model: PointwiseModel,
  fit: Fit,
  grouping: Grouping,
): (values: Values, person: number, draw: number) => Float64Array {
  const { items, starts, columns } = grouping.observed;
  const context = { details: fit.details, by: grouping.by };
  const buffer = new Float64Array(items.length);
  const sparse = model.pointwiseObserved?.(fit.data, fit.options, context);
  if (sparse) {
    const views: (Float64Array | undefined)[] = [];
    return (values, person, draw) => {
      const length = starts[person + 1] - starts[person];
      const cells = (views[length] ??= buffer.subarray(0, length));
      sparse(values, person, cells, draw);
      return cells;
    };
  }
  const responses = scoredResponses(fit, grouping);
  const dense = (model as Required<PointwiseModel>).pointwise(fit.data, fit.options, { ...context, responses });
  const row = new Float64Array(items.length);
  return (values, person, draw) => {
    dense(values, person, row, draw);
    const [from, to] = [starts[person], starts[person + 1]];
    for (let cell = from; cell < to; cell++) buffer[cell - from] = row[columns[cell]];
    return buffer;
  };
}

/** The grouping may leave out cells that the fit has. */
export function groupedLogLikelihood(
  model: PointwiseModel,
  fit: Fit,
  grouping: Grouping,
  maxDraws?: number,
): LogLikelihood {
  const draws = requireDraws(fit);
  const chosen = thinEvenly(draws, maxDraws);
  const { keys, ofCell, observed } = grouping;
  const evaluate = createEvaluator(model, fit, grouping);
  const declared = Object.keys(model.parameters?.(fit.data, fit.options) ?? {});
  const buffers = Array.from({ length: DRAWS_PER_READ }, () => createBuffer(draws, declared));

  const fill = (values: Values, draw: number, from: number, target: Float64Array): void => {
    target.fill(0);
    for (let person = keys.person[from]; person <= keys.person[from + target.length - 1]; person++) {
      const first = observed.starts[person];
      const end = observed.starts[person + 1];
      if (first === end) continue;
      const cells = evaluate(values, person, draw);
      for (let cell = first; cell < end; cell++) {
        const place = ofCell[cell] - from;
        if (place >= 0 && place < target.length) target[place] += cells[cell - first];
      }
    }
  };
  return {
    chains: draws.chains,
    length: chosen.length / draws.chains,
    observations: keys.person.length,
    keys,
    describe: (observation) => describeObservation(grouping, observation),
    scan(from, to, visit) {
      const target = new Float64Array(to - from);
      for (let draw = 0; draw < chosen.length; draw++) {
        if (draw % DRAWS_PER_READ === 0) readDraws(draws, chosen.subarray(draw, draw + DRAWS_PER_READ), buffers);
        fill(buffers[draw % DRAWS_PER_READ], chosen[draw], from, target);
        visit(target, draw);
      }
    },
  };
}

/** The log-likelihood of a fit's observed cells under each draw, for `waic`, `loo` and `dic`. Nothing is stored. */
export function pointwiseLogLikelihood(model: PointwiseModel, fit: Fit, options?: PointwiseOptions): LogLikelihood {
  const { by, maxDraws } = parseOptions(pointwiseOptions, options);
  const observed = compressResponses(checkPointwise(model, fit));
  return groupedLogLikelihood(model, fit, groupCells(observed, by, fit.data.periods), maxDraws);
}

function fromMatrix(matrix: readonly ArrayLike<number>[], chains: number): LogLikelihood {
  const rows = matrix.map((row, draw) => (row instanceof Float64Array ? row : toNumbers(row, `draw ${draw + 1}`)));
  const observations = rows.at(0)?.length ?? 0;
  const ragged = rows.findIndex((row) => row.length !== observations);
  if (ragged >= 0) {
    throw new ThetakitError(
      "invalid-data",
      `Draw ${ragged + 1} has ${rows[ragged].length} observations but draw 1 has ${observations}. Give every draw the same ones.`,
    );
  }
  if (rows.length % chains !== 0) {
    throw new ThetakitError(
      "invalid-option",
      `${rows.length} draws do not make ${chains} equal chains. Check "chains".`,
    );
  }
  const scan: LogLikelihood["scan"] = (from, to, visit) => {
    for (const [draw, row] of rows.entries()) visit(row.subarray(from, to), draw);
  };
  return { chains, length: rows.length / chains, observations, scan };
}

export function toLogLikelihood(source: LogLikelihoodSource, chains = 1): LogLikelihood {
  const lazy = isList(source) ? fromMatrix(source as ArrayLike<number>[], chains) : (source as LogLikelihood);
  if (typeof (lazy as Partial<LogLikelihood> | null | undefined)?.scan !== "function") {
    throw new ThetakitError(
      "invalid-data",
      `Found ${describeValue(source)} as log-likelihoods. Give pointwiseLogLikelihood(model, fit), or one list per draw.`,
    );
  }
  if (lazy.chains * lazy.length < 2 || lazy.observations < 1) {
    throw new ThetakitError(
      "invalid-data",
      `There are ${lazy.chains * lazy.length} draws of ${lazy.observations} observations. Give at least 2 draws of at least 1.`,
    );
  }
  return lazy;
}

export function notFinite(source: LogLikelihood, observation: number, draw: number, value: number): ThetakitError {
  const where = source.describe?.(observation) ?? `observation ${observation + 1}`;
  return new ThetakitError(
    "numerical-failure",
    `The log-likelihood of ${where} is ${value} in draw ${draw + 1}. It must be finite: compute it on the log scale, and leave missing observations out.`,
  );
}
