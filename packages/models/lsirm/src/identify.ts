// The posterior is the same under any rotation or reflection of the map, so its draws must be matched.
import { crossProduct, findLabel, symmetricEigen, transformRows, transposeMatrix } from "@thetakit/core";
import type { Journal } from "@thetakit/mcmc";
import type { Values } from "@thetakit/posterior";
import { meanOf } from "./prepare/advice.js";
import type { SampledFit } from "./data.js";
import { elementDraws } from "./outputs/points.js";
import { matchConfigurations, type Track, transformTracks } from "./identify/procrustes.js";

function tracksOf(fit: SampledFit, name: string): Track[] {
  const { dims } = fit.options;
  return Array.from({ length: fit.draws.parameters[name].labels.length / dims }, (_, unit) =>
    Array.from({ length: dims }, (_unused, axis) => elementDraws(fit, name, unit * dims + axis)),
  );
}

/** The turn to the principal axes of the items' mean positions, so that the map does not depend on the seed. */
function orientation({ data, options: { dims, positive } }: SampledFit, mean: Values, journal: Journal): Float64Array {
  const { vectors } = symmetricEigen(crossProduct(mean.itemPosition, mean.itemPosition, dims, dims), dims);
  const turn = transposeMatrix(vectors, dims);
  const points = positive === undefined ? mean.itemPosition : mean.personPosition;
  const labels = positive === undefined ? data.responses.items : data.responses.people;
  transformRows(points, vectors, dims);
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
  const { dims, matchTranslation } = fit.options;
  const tracks = [...tracksOf(fit, "personPosition"), ...tracksOf(fit, "itemPosition")];
  matchConfigurations(tracks, targetDraw, matchTranslation);
  const mean = Float64Array.from(tracks.flat(), meanOf);
  const split = dims * fit.data.responses.people.length;
  const turn = orientation(
    fit,
    { personPosition: mean.subarray(0, split), itemPosition: mean.subarray(split) },
    journal,
  );
  const total = fit.draws.chains * fit.draws.length;
  transformTracks(
    tracks,
    Array.from(turn, (value) => new Float64Array(total).fill(value)),
  );
}
