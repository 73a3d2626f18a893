// `npm run bench -- [FILE[:BENCHMARK]]...` runs benchmarks and rewrites their part of `results/`.
import { existsSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { cpus } from "node:os";
import { writePage } from "./page.js";
import { verdictOf } from "./rows.js";

const files = readdirSync(new URL("cases", import.meta.url)).map((name) => name.replace(/\.js$/, ""));
const requests = process.argv.length > 2 ? process.argv.slice(2) : files;
const rounded = (_, value) => (typeof value === "number" ? Number(value.toPrecision(5)) : value);

for (const request of requests) {
  const [file, only] = request.split(":");
  if (!files.includes(file)) throw new Error(`There is no benchmark file "${file}". Choose from ${files.join(", ")}.`);
  const { default: benchmarks } = await import(`./cases/${file}.js`);
  if (only && !benchmarks[only]) throw new Error(`Choose from ${Object.keys(benchmarks).join(", ")}, not "${only}".`);
  const path = new URL(`../results/${file}.json`, import.meta.url);
  for (const name of only ? [only] : Object.keys(benchmarks)) {
    console.error(`Running ${file}:${name}`);
    const rows = JSON.parse(JSON.stringify(await benchmarks[name](), rounded));
    const results = existsSync(path) ? JSON.parse(readFileSync(path, "utf8")) : {};
    results[name] = {
      machine: `${cpus()[0].model.trim()}, ${cpus().length} cores, Node ${process.versions.node}`,
      rows,
    };
    console.table(
      rows.map(({ note, target, limit, ...row }) => ({
        ...row,
        verdict: verdictOf({ ...row, target, limit }),
        noted: Boolean(note),
      })),
    );
    for (const note of new Set(rows.map((row) => row.note))) if (note) console.log(note);
    const current = Object.keys(benchmarks).flatMap((key) => (results[key] ? [[key, results[key]]] : []));
    writeFileSync(path, `${JSON.stringify(Object.fromEntries(current), null, 2)}\n`);
  }
}
writePage();
