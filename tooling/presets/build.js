#!/usr/bin/env node
// Builds the package in the working folder: its vector kernels first, then its JavaScript.
import { existsSync, readdirSync, rmSync, statSync } from "node:fs";
import { build } from "tsup";
import { compileKernels } from "./kernels.js";

const ENTRY_NAMES = ["index", "node", "testing", "worker", "chain-thread", "main"];

await compileKernels();
const started = Date.now();
await build({
  config: false,
  entry: ENTRY_NAMES.map((name) => `src/${name}.ts`).filter(existsSync),
  format: "esm",
  target: "es2023",
  splitting: true,
  removeNodeProtocol: false,
  silent: true,
  // The shared tsconfig maps sibling packages to their source, which must not be bundled in.
  external: [/^@thetakit\//],
});

// Stale chunks go last, so that a running program never finds the folder empty.
for (const name of readdirSync("dist")) {
  if (name.endsWith(".js") && statSync(`dist/${name}`).mtimeMs < started) rmSync(`dist/${name}`);
}
