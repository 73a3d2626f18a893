import { transformRows } from "@thetakit/core";
import { Random } from "@thetakit/distributions";
import { expectClose, readFixture } from "@thetakit/test-kit";
import { expect, test } from "vitest";
import { nearest } from "../src/outputs/clustering/k-means.js";
import { massInside, neymanScottCentres, thomasLogDensity } from "../src/outputs/clustering/neyman-scott.js";
import { silhouettes, spectralClusters, standardize } from "../src/outputs/clustering/spectral.js";
import { obliminTransform } from "../src/outputs/oblimin.js";
import { matchConfigurations } from "../src/identify/procrustes.js";

const flat = (rows) => Float64Array.from(rows.flat());
const byFirstAppearance = (labels) => labels.map((label) => [...new Set(labels)].indexOf(label) + 1);
const clustering = readFixture(import.meta.url, "clustering");

function transformed(rows, matrix) {
  const points = flat(rows);
  transformRows(points, matrix, rows[0].length);
  return points;
}

/** The target comes first, and must stay where it is. */
function matched(rows, target, translates) {
  const tracks = rows.map((row, point) => row.map((value, axis) => Float64Array.of(target[point][axis], value)));
  matchConfigurations(tracks, 0, translates);
  return [0, 1].map((place) => tracks.map((track) => track.map((along) => along[place])));
}

test.each(readFixture(import.meta.url, "procrustes").cases)("Procrustes matching, case %#", (given) => {
  const mirrored = given.X.map(([first, ...rest]) => [-first, ...rest]);
  for (const rows of [given.X, mirrored]) {
    expectClose(matched(rows, given.target, false), [given.target, given.matched], 1e-12);
    expectClose(matched(rows, given.target, true), [given.target, given.with_translation.matched], 1e-12);
  }
});

test.each(readFixture(import.meta.url, "oblimin").cases)("oblimin, case %#", (given) => {
  const transform = obliminTransform(flat(given.w), 2);
  expectClose(transformed(given.w, transform), given.w_rotated, 1e-6);
  expectClose(transformed(given.z, transform), given.z_rotated, 1e-6);
});

test("spectral clustering finds the peer's silhouettes and labels", () => {
  const { silhouette_k_2_to_19: widths, labels } = clustering.spectral;
  // With more clusters, both sides' k-means end in local optima that depend on the seed.
  expectClose(silhouettes(standardize(clustering.w), new Random(1))[1], widths[1], 1e-9);
  for (const seed of [1, 2, 3]) {
    expect(labels).toContainEqual(byFirstAppearance(spectralClusters(clustering.w, new Random(seed))));
  }
});

test("the density of a Thomas process", () => {
  const { points, centres, mu, omega, mass, log_density } = clustering.thomas;
  const state = { centres, size: mu, spread: omega };
  expectClose(massInside(state), mass, 1e-12);
  expectClose(thomasLogDensity(points, state), log_density, 1e-12);
});

function blobs(count, random) {
  const centres = [
    [0.2, 0.2],
    [0.8, 0.3],
    [0.5, 0.8],
  ];
  const truth = Array.from({ length: count }, (_, place) => (place % 3) + 1);
  return { truth, points: truth.map((label) => centres[label - 1].map((value) => value + 0.03 * random.normal())) };
}

test("both methods recover three plain clusters", () => {
  const random = new Random(1);
  const many = blobs(150, random);
  expect(byFirstAppearance(spectralClusters(many.points, random))).toEqual(many.truth);
  const { points, truth } = blobs(24, random);
  const { best } = neymanScottCentres(points, 15, 4000, random);
  expect(byFirstAppearance(points.map((point) => nearest(point, best)))).toEqual(truth);
});
