// Measures the built packages, and rewrites the table at the end of the guide to installing.
import { readdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { build } from "vite";
import { markdownTable } from "../test-kit/results-page.js";
import { listPackages, ROOT } from "./packages.js";

const packages = listPackages();
const kilobytes = (bytes) => `${Math.round(bytes / 1000).toLocaleString("en-US")} kB`;

function siblingsOf(name) {
  const found = new Set([name]);
  for (const next of found) {
    const { dependencies = {} } = packages.find(({ shortName }) => shortName === next).manifest;
    for (const key of Object.keys(dependencies)) if (key.startsWith("@thetakit/")) found.add(key.split("/")[1]);
  }
  return [...found].slice(1).sort();
}

async function bundledSize(folder) {
  const rollupOptions = { input: join(folder, "dist/index.js"), preserveEntrySignatures: "strict" };
  const { output } = await build({
    root: folder,
    configFile: false,
    logLevel: "silent",
    build: { write: false, rollupOptions },
  });
  return output.filter(({ type }) => type === "chunk").reduce((sum, { code }) => sum + gzipSync(code).length, 0);
}

const rows = [];
for (const { folder, shortName } of packages) {
  const files = readdirSync(join(folder, "dist")).filter((file) => file.endsWith(".js"));
  const alone = files.reduce((sum, file) => sum + statSync(join(folder, "dist", file)).size, 0);
  const bundled = ["store", "queue"].includes(shortName) ? "Node only" : kilobytes(await bundledSize(folder));
  rows.push([`\`${shortName}\``, kilobytes(alone), bundled, siblingsOf(shortName).join(", ")]);
}
const page = join(ROOT, "apps/docs/guide/installing.md");
const text = readFileSync(page, "utf8").split("\n| Package")[0].trimEnd();
writeFileSync(page, `${text}\n\n${markdownTable(["Package", "Alone", "Bundled", "Needs"], rows)}\n`);
