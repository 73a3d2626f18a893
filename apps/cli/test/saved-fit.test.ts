import { existsSync, writeFileSync } from "node:fs";
import { loadFit } from "@thetakit/store";
import { beforeAll, expect, test } from "vitest";
import { read, run, succeed, useScratchFolder } from "./helpers.js";

useScratchFolder();

let printed;
beforeAll(async () => {
  printed = (await succeed("fit TOY data.csv --seed 1 --chains 2 --draws 300 --threads 1 --out fit")).stdout;
  await succeed("fit TOY data.csv --seed 1 --prior-sd 0.05 --draws 100 --threads 1 --no-report --out tight");
});

test("summary shows what fit showed, or the parameters asked for", async () => {
  expect((await succeed("summary fit")).stdout).toBe(printed);
  expect((await succeed("summary fit --csv")).stdout).toBe(read("fit/summary.csv"));
  const { summary } = JSON.parse((await succeed("summary fit --parameter first --level 0.5 --by-chain --json")).stdout);
  expect(summary.map(({ chain }) => chain)).toEqual([1, 2]);
  // The quartiles of a normal with SD 0.5 are 0.67 apart.
  expect(summary[0].upper - summary[0].lower).toBeCloseTo(0.67, 0.5);
});

test("export prints the draws in the layout of R's posterior, with every digit", async () => {
  const lines = (await succeed("export fit --parameter level,first")).stdout.trimEnd().split("\n");
  expect(lines[0]).toBe('.chain,.iteration,.draw,level[Ann],"level[Bo, Jr]",level[=Cy],first');
  expect(lines).toHaveLength(601);
  const { values } = (await loadFit("fit")).draws.parameters.level;
  const row = [2, 1, 301, values[300], values[900], values[1500], values[300]];
  expect(lines[301].split(",").map(Number)).toEqual(row);
  expect(JSON.parse((await succeed("export fit --json")).stdout).rows[300]).toEqual(row);
});

test("a model's tables take their own flags and new data", async () => {
  const expected = async (line) => JSON.parse((await succeed(`${line} --model TOY --json`)).stdout)[0].expected;
  expect(await expected("predict --times-by 2 fit")).toBe(2 * (await expected("export fit --table predict")));
  writeFileSync("new.csv", "name;q1;q2\nDi;1,5;-99\n");
  const scored = await succeed("score fit new.csv --missing -99 --model TOY");
  expect(scored).toMatchObject({ stdout: "label,sum\nDi,1.5\n", stderr: expect.stringContaining("Scored 1 people") });
});

test("files are written where asked, and not over others", async () => {
  await succeed("export fit --format plain --model TOY");
  expect(read("fit/plain/labels.txt")).toContain("Bo, Jr");
  await succeed("export fit --parameter first --out out/first.csv");
  expect(await run("export fit --out out/first.csv")).toMatchObject({
    status: 2,
    stderr: expect.stringContaining("--force"),
  });
  await succeed("export fit --parameter level --out out/first.csv --force");
  expect(read("out/first.csv")).toContain("level[Ann]");
});

test("plot and report draw the model's figures, and the common ones without its code", async () => {
  expect(read("fit/report.html")).toContain("Levels");
  await succeed("plot fit --figure levels --model TOY");
  expect(read("fit/plots/levels.svg")).toMatch(/<svg[^]*Bo, Jr/);
  const common = JSON.parse((await succeed("plot fit --list --json")).stdout).map(({ name }) => name);
  expect(common.length).toBeGreaterThan(0);
  expect(common).not.toContain("levels");
  expect(existsSync("tight/report.html")).toBe(false);
  await succeed("report tight");
  expect(read("tight/report.html")).toContain("--prior-sd 0.05");
});

test("plot takes a model's own figure options, and a look", async () => {
  await succeed("simulate gum --people 80 --items 4 --seed 1 --out answers.csv");
  await succeed("fit gum answers.csv --method mml --no-report --out unfolded");
  await succeed("plot unfolded --figure category-curves --answers --category-names a,b,c,d --colours tango");
  expect(read("unfolded/plots/category-curves.svg")).toMatch(/Ticks are answers[^]*#cc0000[^]*3: d/);
});

test("compare ranks the fits, and refuses those of other cells", async () => {
  const { rows } = JSON.parse((await succeed("compare tight fit --by member --model TOY --json")).stdout);
  expect(rows.map(({ criterion, name }) => `${criterion} ${name}`)).toEqual([
    "waic fit",
    "waic tight",
    "loo fit",
    "loo tight",
  ]);
  await succeed("fit TOY data.csv --omit q3 --draws 10 --threads 1 --no-report --out fewer");
  expect(await run("compare fit fewer --model TOY")).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(/q3[^]*--common/),
  });
  expect((await succeed("compare fit fewer --common --criterion waic --model TOY")).stdout).toMatch(
    /5 observations[^]*WAIC +fewer/,
  );
});

test.each([
  ["summary nowhere", /no folder "nowhere"/],
  ["summary data.csv", /is a file/],
  ["summary fit --parameter levl", /no parameter "levl"/],
  ["export fit --parameter levl", /no draws of "levl"/],
  ["export fit --table other --model TOY", /offers no "other".*"predict", "score"/],
  ["export fit --format other --model TOY", /no format "other"/],
  ["export fit --parameter level --format plain", /Give one of them/],
  ["score fit --model TOY", /needs new data/],
  ["predict fit data.csv --model TOY", /takes no new data/],
  ["plot fit --figure other", /no figure "other"/],
])("%s is refused", async (line, message) => {
  expect(await run(line)).toMatchObject({ status: 2, stdout: "", stderr: expect.stringMatching(message) });
});
