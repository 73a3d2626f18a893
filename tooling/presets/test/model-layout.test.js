// Whoever knows one model package knows the next, as long as the same names hold the same jobs.
import { existsSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { expect, test } from "vitest";

const MODELS = fileURLToPath(new URL("../../../packages/models", import.meta.url));

/** A job is a file, a folder, or a file with its parts in a folder of the same name. */
const JOBS = "options prepare data parameters prior likelihood identify review simulate model fit".split(" ");
const FOLDERS = ["sampler", "methods", "outputs", "figures", "generated"];
const ENTRIES = ["index.ts", "plug-in.ts", "worker.ts", "package.ts"];
const ALLOWED = new Set([...JOBS, ...JOBS.map((job) => `${job}.ts`), ...FOLDERS, ...ENTRIES]);

function straysOf(folder) {
  return readdirSync(folder).flatMap((name) => {
    if (ALLOWED.has(name)) return [];
    const isSecondModel = existsSync(join(folder, name, "model.ts"));
    return isSecondModel ? straysOf(join(folder, name)).map((stray) => `${name}/${stray}`) : [name];
  });
}

const packages = readdirSync(MODELS).filter((name) => existsSync(join(MODELS, name, "src/model.ts")));

test("every package but the seats-votes curve, which fits nothing, defines a model", () => {
  expect(readdirSync(MODELS).filter((name) => !packages.includes(name))).toEqual(["seats-votes"]);
});

test.each(packages)("%s has the common layout", (name) => {
  expect(straysOf(join(MODELS, name, "src"))).toEqual([]);
});
