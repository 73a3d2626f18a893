import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { listDatasets } from "@thetakit/datasets";
import { expect, test } from "vitest";
import { BUILT_INS, importBuiltIn } from "../src/built-ins.js";

const ROOT = join(import.meta.dirname, "../../..");

test("the list has each model that a package exports, once", async () => {
  const names = [];
  for (const folder of readdirSync(join(ROOT, "packages/models"))) {
    const exported = Object.values(await import(join(ROOT, "packages/models", folder, "dist/index.js")));
    names.push(...exported.filter(({ prepare }) => prepare).map(({ name }) => name));
  }
  expect(BUILT_INS.map(({ name }) => name).sort()).toEqual(names.sort());
});

test.each(BUILT_INS)("$name loads, has a page that the guide leads to, and real examples", async (entry) => {
  expect((await importBuiltIn(entry.name)).input === "table").toBe(entry.data === "table");
  expect(existsSync(join(ROOT, `apps/docs/models/${entry.page}.md`))).toBe(true);
  const links = readFileSync(join(ROOT, "apps/docs/guide/choosing.md"), "utf8").matchAll(/\[([^\]]*)\]\(([^)]*)\)/g);
  expect([...links].find(([, text]) => text.includes(`\`${entry.name}\``))?.[2]).toBe(`../models/${entry.page}.md`);
  expect(listDatasets().map(({ name }) => name)).toEqual(expect.arrayContaining(entry.playground?.examples ?? []));
});
