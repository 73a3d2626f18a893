// What a page must download to score people from a bank.
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { runInNewContext } from "node:vm";
import { gzipSync } from "node:zlib";
import { build } from "vite";
import { expect, onTestFinished, test } from "vitest";

const PAGE = `
import { loadBank, scoreAnswers } from "@thetakit/items";
show(scoreAnswers(loadBank(bankText), { q1: 3 }));
`;

test("a page that loads a bank and scores a person takes at most 8 kB gzipped, and needs only JavaScript", async () => {
  const cache = fileURLToPath(new URL("../node_modules/.cache", import.meta.url));
  mkdirSync(cache, { recursive: true });
  const root = mkdtempSync(join(cache, "bank-"));
  onTestFinished(() => rmSync(root, { recursive: true }));
  const input = join(root, "page.js");
  writeFileSync(input, PAGE);
  const { output } = await build({
    root,
    configFile: false,
    logLevel: "silent",
    build: { write: false, rollupOptions: { input } },
  });
  expect(output).toHaveLength(1);
  expect(gzipSync(output[0].code).length).toBeLessThanOrEqual(8000);

  const items = [{ label: "q1", family: "grm", parameters: { discrimination: 1, difficulty: [-1, 1] } }];
  const bankText = JSON.stringify({ format: "thetakit-bank", version: 1, items });
  const shown = [];
  runInNewContext(output[0].code, { bankText, show: (score) => shown.push(score), WebAssembly: undefined });
  expect(shown[0].estimate).toBeGreaterThan(0);
});
