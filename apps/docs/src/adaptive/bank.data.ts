// The bank of the live test. VitePress runs the guide's commands as it builds, and keeps only the result.
import { execFileSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import type { StoredBank } from "@thetakit/items";

const MAIN = fileURLToPath(new URL("../../../cli/dist/main.js", import.meta.url));

export declare const data: StoredBank;

export default {
  load(): StoredBank {
    const cwd = mkdtempSync(join(tmpdir(), "thetakit-bank-"));
    const run = (line: string): unknown => execFileSync(process.execPath, [MAIN, ...line.split(" ")], { cwd });
    try {
      run("fit grm verbal-aggression --method mml --out fit --quiet");
      run("export fit --format bank --out app --quiet");
      return JSON.parse(readFileSync(join(cwd, "app/bank.json"), "utf8")) as StoredBank;
    } finally {
      rmSync(cwd, { recursive: true, force: true });
    }
  },
};
