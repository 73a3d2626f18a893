// Turns the guide to an orientation that depends on the data alone. Every draw is then matched to it.
import { crossProduct, findColumn, identityMatrix, type Responses, symmetricEigen } from "@thetakit/core";
import type { Journal } from "@thetakit/mcmc";
import { affineMap, mapPoint, moments, whitening } from "./affine.js";
import { copyPoint, type IdealData, type Point, type Problem } from "../data.js";

/** Each person's party, where the data say. */
export function partiesOf({ personDetails }: Responses): (string | undefined)[] | undefined {
  const column = findColumn(personDetails, "party");
  return (
    column && Array.from(column.values, (party) => (party === null || Number.isNaN(party) ? undefined : String(party)))
  );
}

/** The people whose mean is put above zero on one axis, and the rule in words. */
function chooseSide(responses: Responses, offsets: number[], axis: number, positive?: number): [number[], string] {
  const named = (person: number): string => `"${responses.people[person]}"`;
  if (axis === 0 && positive !== undefined) return [[positive], `${named(positive)} is above zero, as "positive" asks`];
  const parties = (axis === 0 ? partiesOf(responses) : undefined) ?? [];
  const republicans = parties.flatMap((party, person) => (/^(r|rep|republican|200)$/i.test(party ?? "") ? person : []));
  if (republicans.length > 0 && republicans.length < parties.length)
    return [republicans, "the Republicans' mean is above zero"];
  const extreme = offsets.reduce(
    (best, offset, person) => (Math.abs(offset) > Math.abs(offsets[best]) + 1e-9 ? person : best),
    0,
  );
  return [[extreme], `${named(extreme)}, the most extreme at the start, is above zero`];
}

/** Rotates to the axes along which the votes discriminate most, measured against the positions' own spread. */
function turnToPrincipalAxes(guide: Point, dims: number): void {
  const whitened = copyPoint(guide);
  mapPoint(whitened, whitening(guide.people, dims), dims);
  const { vectors } = symmetricEigen(crossProduct(whitened.items, whitened.items, dims + 1, dims), dims);
  mapPoint(guide, affineMap(vectors, dims), dims);
}

export function orientGuide(
  { responses, dims }: Problem,
  { guide, symmetry, positive }: Pick<IdealData, "guide" | "symmetry" | "positive">,
  journal: Journal,
): void {
  if (symmetry === "none") {
    journal.note("The sign is set by the anchors or the prior means.");
    return;
  }
  if (symmetry === "rotation" && dims > 1) {
    turnToPrincipalAxes(guide, dims);
    journal.note("Each draw is rotated to the same axes, ordered by how strongly the votes discriminate along them.");
  }
  const { mean } = moments(guide.people, dims);
  const signs = identityMatrix(dims);
  for (let axis = 0; axis < dims; axis++) {
    const offsets = responses.people.map((_, person) => guide.people[person * (dims + 1) + axis] - mean[axis]);
    const [people, rule] = chooseSide(responses, offsets, axis, positive);
    if (people.reduce((sum, person) => sum + offsets[person], 0) < 0) signs[axis * (dims + 1)] = -1;
    journal.note(`The sign${dims > 1 ? ` of dimension ${axis + 1}` : ""} is set so that ${rule}.`);
  }
  mapPoint(guide, affineMap(signs, dims), dims);
}
