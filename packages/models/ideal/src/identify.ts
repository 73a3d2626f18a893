import { crossProduct, identityMatrix, multiplyMatrices, ThetakitError, transposeMatrix } from "@thetakit/core";
import type { Journal } from "@thetakit/mcmc";
import { createValues, type Draws, pointEstimates, readDraw, type Values, writeDraw } from "@thetakit/posterior";
import { affineMap, mapPoint, standardizing, whitening } from "./identify/affine.js";
import { dotRows } from "./sampler/conditional.js";
import { copyPoint, type IdealData, type Point, readValues, writeValues } from "./data.js";
import { nearestOrthogonal } from "./identify/orthogonal.js";

/** The map that standardises one draw, if asked, and then turns it to the target as far as the priors are silent. */
export function identifyingMap(people: Float64Array, { dims, normalize, symmetry, target }: IdealData): Float64Array {
  const width = dims + 1;
  const rescale = symmetry === "rotation" ? whitening : standardizing;
  const scaling = normalize === "draws" ? rescale(people, dims) : identityMatrix(width);
  if (symmetry === "none") return scaling;
  const whole = multiplyMatrices(crossProduct(target, people, width, width), transposeMatrix(scaling, width), width);
  const agreement = identityMatrix(dims).map((onDiagonal, entry) => {
    const product = whole[entry + Math.floor(entry / dims)];
    return symmetry === "rotation" ? product : onDiagonal * (product < 0 ? -1 : 1);
  });
  const turn = symmetry === "rotation" ? nearestOrthogonal(agreement, dims) : agreement;
  return multiplyMatrices(affineMap(turn, dims), scaling, width);
}

const scratchPoints = new WeakMap<IdealData, Point>();

/** Maps one draw in place, by a map that may depend on its positions. */
export function mapValues(
  values: Partial<Values>,
  data: IdealData,
  mapOf: (people: Float64Array) => Float64Array,
): void {
  const point = scratchPoints.get(data) ?? copyPoint(data.guide);
  scratchPoints.set(data, point);
  if (!values.discrimination || !values.difficulty) point.items.fill(0);
  readValues(values, data.dims, point);
  mapPoint(point, mapOf(point.people), data.dims);
  writeValues(point, data.dims, values);
}

export function identify(values: Values, data: IdealData): void {
  if (data.normalize === "draws" || data.symmetry !== "none")
    mapValues(values, data, (people) => identifyingMap(people, data));
}

export function mapDraws(draws: Draws, data: IdealData, mapOf: (people: Float64Array) => Float64Array): void {
  const values = createValues(draws.parameters);
  for (let draw = 0; draw < draws.chains * draws.length; draw++) {
    mapValues(readDraw(draws, draw, values), data, mapOf);
    writeDraw(draws, draw, values);
  }
}

/** The one map that remains once the estimates are known, if any: to standardise them, or to honour `positive`. */
export function closingMap(position: Float64Array, data: IdealData, journal: Journal): Float64Array | undefined {
  const { dims, positive, normalize } = data;
  const { people } = readValues({ position }, dims, copyPoint(data.guide));
  const map = normalize === "means" ? standardizing(people, dims) : identityMatrix(dims + 1);
  if (positive !== undefined && dotRows(map, 0, people, positive, dims + 1) < 0) {
    journal.warn(
      "weak-sign",
      `"${data.responses.people[positive]}" is too near the centre to set the sign safely. Name someone more extreme as "positive".`,
    );
    return map.map((entry, place) => (place <= dims ? -entry : entry));
  }
  return normalize === "means" ? map : undefined;
}

export function finish({ draws, data }: { draws: Draws; data: IdealData }, { journal }: { journal: Journal }): void {
  if (data.normalize !== "means" && data.positive === undefined) return;
  if (data.normalize === "means") checkMappable(draws);
  if (!Object.hasOwn(draws.parameters, "position")) return;
  const map = closingMap(pointEstimates(draws, "position"), data, journal);
  if (map) mapDraws(draws, data, () => map);
}

/** A map is found from the positions, and moves a difficulty by its discrimination. */
export function checkMappable({ parameters }: Draws): void {
  const has = (name: string): boolean => Object.hasOwn(parameters, name);
  if (has("position") && (has("discrimination") || !has("difficulty"))) return;
  throw new ThetakitError(
    "invalid-option",
    `Rescaling needs the draws of "position", and of "discrimination" if "difficulty" is kept. Add them to "keep".`,
  );
}
