import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { defineModel } from "@thetakit/mcmc";
import { expect, onTestFinished, test } from "vitest";
import { difference, editionOf } from "../src/edition.js";
import { walkModel } from "./walk-model.js";

const { walk } = walkModel.samplers;

/** The walk as a model of the package "walks", installed within the package that `manifest` describes. */
function installed(manifest: object): object {
  const folder = mkdtempSync(join(tmpdir(), "thetakit-"));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  mkdirSync(join(folder, "dist"));
  writeFileSync(join(folder, "package.json"), JSON.stringify(manifest));
  return defineModel({ ...walkModel, package: "walks", worker: { module: pathToFileURL(join(folder, "dist/w.js")) } });
}

const compare = (client, worker): string | undefined => difference(editionOf(client, ["walk"]), editionOf(worker));

test("only the sampler in use must be the same", () => {
  expect(compare(walkModel, { ...walkModel, samplers: { walk, other: { ...walk, version: 3 } } })).toBeUndefined();
  expect(compare(walkModel, { ...walkModel, samplers: { walk: { ...walk, version: 2 } } })).toMatch(
    /version 2 .* not 1/,
  );
  expect(compare(walkModel, { ...walkModel, samplers: { other: walk } })).toBe('no sampler "walk"');
});

test("packages are compared where both sides know their versions", () => {
  const [first, second] = ["1.0.0", "1.1.0"].map((version) => installed({ name: "walks", version }));
  expect(compare(first, second)).toBe("walks 1.1.0, not 1.0.0");
  expect(compare(first, installed({ name: "bundle", version: "9.0.0" }))).toBeUndefined();
  expect(editionOf(first).packages["@thetakit/queue"]).toMatch(/^\d/);
});

test("a plug-in's file counts unless its chains are a package's", () => {
  const packaged = installed({ name: "walks", version: "1.0.0" });
  expect(compare({ ...walkModel, digest: "a" }, { ...walkModel, digest: "b" })).toContain("plug-in's file");
  expect(compare({ ...packaged, digest: "a" }, { ...packaged, digest: "b" })).toBeUndefined();
});

test("of a later protocol, nothing else is read", () => {
  expect(difference(editionOf(walkModel), { protocol: 99, model: "walk" })).toContain("version 99");
});
