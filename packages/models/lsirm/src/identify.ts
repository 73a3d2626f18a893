// The posterior is the same under any rotation or reflection of the map, so its draws must be matched.
import { findLabel } from "@thetakit/core";
import type { Journal } from "@thetakit/mcmc";
import { symmetricEigen } from "@thetakit/optimize";
import { createValues, readDraw, type Values, writeDraw } from "@thetakit/posterior";
import type { SampledFit } from "./data.js";
import { addCrossProduct, procrustesRotation, transformInPlace } from "./procrustes.js";

function positionBuffers({ draws: { parameters } }: SampledFit): Values {
  return createValues({ personPosition: parameters.personPosition, itemPosition: parameters.itemPosition });
}

/** One rotation per draw for people and items together, which keeps all distances; and the mean that results. */
function findRotations(fit: SampledFit, targetDraw: number): { rotations: Float64Array[]; mean: Values } {
  const {
    draws,
    options: { dims },
  } = fit;
  const total = draws.chains * draws.length;
  const target = readDraw(draws, targetDraw, positionBuffers(fit));
  const current = positionBuffers(fit);
  const mean = positionBuffers(fit);
  const names = Object.keys(current);
  const cross = new Float64Array(dims * dims);
  const rotations = Array.from({ length: total }, (_, draw) => {
    readDraw(draws, draw, current);
    cross.fill(0);
    for (const name of names) addCrossProduct(current[name], target[name], dims, cross);
    const rotation = procrustesRotation(cross, dims);
    for (const name of names) {
      const [points, sums] = [current[name], mean[name]];
      transformInPlace(points, rotation, dims);
      for (let place = 0; place < sums.length; place++) sums[place] += points[place] / total;
    }
    return rotation;
  });
  return { rotations, mean };
}

/** The turn to the principal axes of the items' mean positions, so that the map does not depend on the seed. */
function orientation({ data, options: { dims, positive } }: SampledFit, mean: Values, journal: Journal): Float64Array {
  const scatter = new Float64Array(dims * dims);
  addCrossProduct(mean.itemPosition, mean.itemPosition, dims, scatter);
  const { vectors } = symmetricEigen(scatter, dims);
  const turn = vectors.map((_, place) => vectors[(place % dims) * dims + Math.floor(place / dims)]);
  const points = positive === undefined ? mean.itemPosition : mean.personPosition;
  const labels = positive === undefined ? data.responses.items : data.responses.people;
  transformInPlace(points, turn, dims);
  const leaders = Array.from({ length: dims }, (_, axis) => {
    const along = points.filter((_value, place) => place % dims === axis);
    const farthest = along.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
    const leader =
      positive === undefined
        ? along.findIndex((value) => Math.abs(value) >= farthest / 2)
        : findLabel(labels, positive, "positive");
    if (along[leader] < 0) for (let row = 0; row < dims; row++) turn[row * dims + axis] *= -1;
    return `"${labels[leader]}" on axis ${axis + 1}`;
  });
  const rule =
    positive === undefined
      ? "the first item at least half as far out as the farthest"
      : 'the person named by "positive"';
  journal.note(
    `Positions were matched to the draw of highest density and turned to the items' principal axes. Above zero is ${rule}: ${leaders.join(", ")}.`,
  );
  return turn;
}

/** Matches the positions of all chains, in place, to those of one draw. */
export function matchPositions(fit: SampledFit, targetDraw: number, journal: Journal): void {
  const { dims } = fit.options;
  const { rotations, mean } = findRotations(fit, targetDraw);
  const turn = orientation(fit, mean, journal);
  const current = positionBuffers(fit);
  rotations.forEach((rotation, draw) => {
    transformInPlace(rotation, turn, dims);
    readDraw(fit.draws, draw, current);
    for (const points of Object.values(current)) transformInPlace(points, rotation, dims);
    writeDraw(fit.draws, draw, current);
  });
}
