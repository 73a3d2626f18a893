import { writeFileSync } from "node:fs";
import { loadBank, simulateAdaptiveTest, startAdaptiveTest } from "@thetakit/items";
import { beforeAll, expect, test } from "vitest";
import { readJson, run, succeed, useScratchFolder } from "./helpers.js";

const items = Array.from({ length: 12 }, (_, place) => ({
  label: `q${place}`,
  family: "2pl",
  content: place % 2 ? "odd" : "even",
  parameters: { discrimination: 2, difficulty: place / 4 - 1.4 },
}));
const stored = { format: "thetakit-bank", version: 1, items };

useScratchFolder();
beforeAll(() => writeFileSync("bank.json", JSON.stringify(stored)));

test("adaptive gives the simulator's figures", async () => {
  const line = "adaptive bank.json --standard-error 0.5 --cut 0 --people 50 --traits -1,1";
  const expected = simulateAdaptiveTest(loadBank(stored), { standardError: 0.5, cut: 0, people: 50, traits: [-1, 1] });
  expect(JSON.parse((await succeed(`${line} --json`)).stdout)).toEqual(expected);
  expect((await succeed(line)).stdout).toMatch(new RegExp(`population +${expected.overall.meanLength.toFixed(1)} `));
});

test("adaptive writes a design that starts a test", async () => {
  const line = "adaptive bank.json --max-items 4 --max-exposure 0.6 --people 100 --out design.json --content-shares";
  expect((await succeed(line, '{"odd":0.75,"even":0.25}')).stdout).toContain("even 25.0%, odd 75.0%");
  const { design } = startAdaptiveTest(loadBank(stored), readJson("design.json"));
  expect(Math.min(...Object.values(design.admission))).toBeLessThan(0.7);
});

test("adaptive names a bad design by its flags", async () => {
  const { status, stderr } = await run("adaptive bank.json --min-items 5 --max-items 4");
  expect(status).toBe(2);
  expect(stderr).toMatch(/--min-items is 5.*raise --max-items/);
});
