// `npm run calibrate -- [FILE]...` calibrates samplers and rewrites their part of `results/`.
import { readdirSync, writeFileSync } from "node:fs";
import { calibrate, gewekeTest } from "@thetakit/mcmc/testing";
import { writePage } from "./page.js";

const files = readdirSync(new URL("cases", import.meta.url)).map((name) => name.replace(/\.js$/, ""));
const requests = process.argv.length > 2 ? process.argv.slice(2) : files;

for (const file of requests) {
  if (!files.includes(file)) throw new Error(`There is no file "${file}". Choose from ${files.join(", ")}.`);
  const { default: cases } = await import(`./cases/${file}.js`);
  const results = [];
  for (const { name, model, planted = false, geweke, ...settings } of cases) {
    const { options, input, size, sampler } = settings;
    const ranks = calibrate(model, settings);
    const joint = geweke && gewekeTest(model, { options, input, size, sampler, ...geweke });
    const passed = ranks.passed && (joint?.passed ?? true);
    if (passed === planted) process.exitCode = 1;
    const outcome = planted ? (passed ? "MISSED" : "caught") : passed ? "passed" : "FAILED";
    const figures = (test) => `p = ${test.pValue.toPrecision(2)} (${test.worst})`;
    console.log(`${outcome}  ${name}: ranks ${figures(ranks)}${joint ? `, joint ${figures(joint)}` : ""}`);
    if (passed === planted) console.log(`        ranks by tenth: ${ranks.histogram.join(" ")}`);
    results.push({ name, planted, outcome, ...ranks, gewekePValue: joint?.pValue });
  }
  const rounded = (key, value) => (/pValue$/i.test(key) && value ? Number(value.toPrecision(2)) : value);
  writeFileSync(new URL(`../results/${file}.json`, import.meta.url), `${JSON.stringify(results, rounded)}\n`);
}
writePage();
