// Within a package no file may reach itself through its imports, those of types included. The lint rule on the
// direction of imports rules out circles between packages.
import { readdirSync, readFileSync } from "node:fs";
import { join, posix } from "node:path";
import { fileURLToPath } from "node:url";
import ts from "typescript";
import { expect, test } from "vitest";

const ROOT = fileURLToPath(new URL("../../..", import.meta.url));

function listSources(parent) {
  return readdirSync(join(ROOT, parent))
    .filter((name) => readdirSync(join(ROOT, parent, name)).includes("src"))
    .flatMap((name) =>
      readdirSync(join(ROOT, parent, name, "src"), { recursive: true }).map(
        (file) => `${parent}/${name}/src/${file.replaceAll("\\", "/")}`,
      ),
    )
    .filter((file) => file.endsWith(".ts"));
}

function importsOf(file) {
  return ts
    .preProcessFile(readFileSync(join(ROOT, file), "utf8"))
    .importedFiles.filter(({ fileName }) => fileName.startsWith("."))
    .map(({ fileName }) => posix.join(posix.dirname(file), fileName).replace(/\.js$/, ".ts"));
}

/** At least one circle of each tangle, by depth-first search. */
function findCircles(graph) {
  const finished = new Set();
  function visit(file, path) {
    if (path.includes(file)) return [[...path.slice(path.indexOf(file)), file].join(" > ")];
    if (finished.has(file)) return [];
    const circles = (graph.get(file) ?? []).flatMap((next) => visit(next, [...path, file]));
    finished.add(file);
    return circles;
  }
  return [...graph.keys()].flatMap((file) => visit(file, []));
}

const files = ["packages", "packages/models", "apps"].flatMap(listSources);
const graph = new Map(files.map((file) => [file, importsOf(file)]));

test("no file imports itself by way of others", () => {
  expect(findCircles(graph)).toEqual([]);
});

test("a planted circle is found", () => {
  const planted = new Map(graph).set("apps/cli/src/flag-group.ts", ["apps/cli/src/flags.ts"]);
  expect(findCircles(planted)).toContainEqual(expect.stringContaining("flag-group.ts"));
});
