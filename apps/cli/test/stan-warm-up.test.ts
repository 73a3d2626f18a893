import { readFileSync, writeFileSync } from "node:fs";
import { gzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { launch, read, run, succeed, useScratchFolder } from "./helpers.js";

useScratchFolder();

const SAMPLE = readFileSync(new URL("fixtures/stan-warm-up.csv", import.meta.url), "utf8");
const rowsOf = (path) => read(path).trim().split("\n").slice(1);

test("CmdStan's saved warm-up is left out, from a plain, packed or piped file", async () => {
  writeFileSync("input.csv", SAMPLE);
  writeFileSync("input.csv.gz", gzipSync(SAMPLE));
  const flags = "--method pra --parameters mu,weight --force";
  const { stderr } = await succeed(`relabel input.csv ${flags} --out plain`);
  expect(stderr).toMatch(/Left out 20 rows of saved warm-up[^]*pivot is row 1,/);
  expect(rowsOf("plain/draws.csv").map((row) => Math.floor(row.split(",")[2]))).toEqual(Array(20).fill(5));
  await succeed(`relabel input.csv.gz ${flags} --out packed`);
  const { child, ended } = launch(`relabel - ${flags} --out piped`);
  child.stdin.end(SAMPLE);
  await ended;
  for (const out of ["packed", "piped"]) expect(read(`${out}/draws.csv`)).toBe(read("plain/draws.csv"));
});

const HEADER = "lp__,mu.1,mu.2";
const WARMUP = ["-90,7,8", "-80,7,8", "-70,7,8"];
const DRAWS = ["-1,0,5", "-2,5,0"];
const RSTAN = ["# iter=13", "# warmup=7", "# save_warmup=1", "# thin=3", "# sampler_t=NUTS(diag_e)", "#"];
const cmdStan = (saved, algorithm = "hmc (Default)") =>
  ["num_warmup = 7", `save_warmup = ${saved}`, "thin = 3", `algorithm = ${algorithm}`].map((line) => `#     ${line}`);
const CHAIN = [...RSTAN, HEADER, ...WARMUP, "# Adaptation terminated", "# 1, 1", ...DRAWS, "#  Elapsed Time: 1"];

async function kept(lines, flags = "") {
  writeFileSync("chain.csv", lines.join("\r\n"));
  await succeed(`relabel chain.csv --parameters mu --out kept --force ${flags}`);
  return rowsOf("kept/draws.csv");
}

test.each([
  ["rstan's", CHAIN],
  ["rstan's, under a title", ["My draws", ...CHAIN]],
  ["rstan's, with no end of adaptation", [...RSTAN, HEADER, ...WARMUP, ...DRAWS]],
  ["an old CmdStan's, with no adaptation", [...cmdStan(1), HEADER, ...WARMUP, ...DRAWS]],
  ["a new CmdStan's, with no adaptation", [...cmdStan(true), HEADER, ...WARMUP, ...DRAWS]],
  ["one without saved warm-up", [...cmdStan("0 (Default)"), HEADER, ...DRAWS]],
  ["one that says so in a word", [...cmdStan("false (Default)"), HEADER, "# Adaptation terminated", ...DRAWS]],
  ["one with fixed parameters", [...cmdStan(1, "fixed_param"), HEADER, ...DRAWS]],
])("a thinned run keeps its draws and no more: %s", async (_, lines) => {
  expect(await kept(lines)).toEqual(["-1,0,5", "-2,0,5"]);
});

test("each chain loses its own warm-up, in one file or several, and the pivot counts what is left", async () => {
  expect(await kept([...CHAIN, ...CHAIN], "--pivot 2")).toEqual(["-1,5,0", "-2,5,0", "-1,5,0", "-2,5,0"]);
  writeFileSync("second.csv", [HEADER, ...DRAWS].join("\n"));
  expect(await kept(CHAIN, "second.csv")).toEqual(["1,-1,0,5", "1,-2,0,5", "2,-1,0,5", "2,-2,0,5"]);
});

test.each([0, 3])("given permutations may have %i rows for the warm-up", async (extra) => {
  writeFileSync("given.csv", ["label1,label2", ...Array(extra).fill("1,2"), "2,1", "1,2"].join("\n"));
  expect(await kept(CHAIN, "--method user-perm --permutations given.csv")).toEqual(["-1,5,0", "-2,5,0"]);
});

test("a run that stopped in warm-up is refused", async () => {
  writeFileSync("early.csv", [...cmdStan(1), HEADER, ...WARMUP.slice(1)].join("\n"));
  const { status, stderr } = await run("relabel early.csv --parameters mu");
  expect([status, stderr]).toEqual([2, expect.stringContaining("early.csv holds only 2 rows of warm-up")]);
});
