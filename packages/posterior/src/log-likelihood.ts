import { describeValue, option, parseOptions, type Responses, ThetakitError } from "@thetakit/core";
import { isList, toNumbers } from "./checks.js";
import { createValues, type Draws, getParameter, type Shape, type Values } from "./draws.js";
import type { Fit, PreparedData } from "./fit.js";
import {
  describeObservation,
  groupCells,
  type Grouping,
  type ObservationKeys,
  type ObservationUnit,
} from "./observations.js";
import { requireDraws, unpack } from "./source.js";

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

/** The cells of a fit, once it is known that the model can give their log-likelihoods. */
export function checkPointwise(model: PointwiseModel, fit: Fit): Responses {
  const { responses } = unpack(fit).data;
  if (model.name !== fit.model) {
    throw new ThetakitError(
      "invalid-option",
      `The fit is of the model "${fit.model}", but the model given is ${describeValue(model.name)}. Give the model that made the fit.`,
    );
  }
  if (!model.pointwise || !responses) {
    throw new ThetakitError(
      "unsupported",
      `The model "${model.name}" has no log-likelihood by person and item, which WAIC, LOO and DIC need. Give them a matrix of log-likelihoods instead.`,
    );
  }
  requireDraws(fit);
  return responses;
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
  const { keys, ofCell, by, responses } = grouping;
  const context = { details: fit.details, by, responses };
  const evaluate = (model as Required<PointwiseModel>).pointwise(fit.data, fit.options, context);
  const declared = Object.keys(model.parameters?.(fit.data, fit.options) ?? {});
  const buffers = Array.from({ length: DRAWS_PER_READ }, () => createBuffer(draws, declared));
  const row = new Float64Array(grouping.responses.items.length);

  const fill = (values: Values, draw: number, from: number, target: Float64Array): void => {
    target.fill(0);
    for (let person = keys.person[from]; person <= keys.person[from + target.length - 1]; person++) {
      evaluate(values, person, row, draw);
      for (let item = 0, cell = person * row.length; item < row.length; item++, cell++) {
        const place = ofCell[cell] - from;
        if (place >= 0 && place < target.length) target[place] += row[item];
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
  return groupedLogLikelihood(model, fit, groupCells(checkPointwise(model, fit), by, fit.data.periods), maxDraws);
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
