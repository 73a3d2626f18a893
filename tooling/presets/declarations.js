#!/usr/bin/env node
// Writes the declarations of the package in the working folder, against its siblings' built declarations.
import { spawnSync } from "node:child_process";
import { createRequire } from "node:module";

const compiler = createRequire(import.meta.url).resolve("typescript/bin/tsc");
const flags = "--paths null --noEmit false --noCheck --declaration --emitDeclarationOnly --rootDir src --outDir dist";
process.exitCode = spawnSync(process.execPath, [compiler, ...flags.split(" ")], { stdio: "inherit" }).status ?? 1;
