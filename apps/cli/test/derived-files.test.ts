import {
  appendFileSync,
  cpSync,
  existsSync,
  mkdirSync,
  readdirSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from "node:fs";
import { beforeAll, expect, test } from "vitest";
import { read, run, succeed, useScratchFolder } from "./helpers.js";
import { prepareModel } from "./models.js";

useScratchFolder();

let fit: string;

beforeAll(async () => {
  fit = `${await prepareModel("mixture", succeed)} --warmup 20 --draws 20`;
  await succeed(`${fit} --out drawn`);
  await succeed("plot drawn");
  await succeed("export drawn --format bayesbinmix");
  for (const seed of [2, 3]) await succeed(`${fit.replace("--seed 1", `--seed ${seed}`)} --out seed-${seed}`);
  writeFileSync("jobs.csv", "model,data,out,max-clusters,warmup,draws\nmixture,mixture.csv,batch,4,20,20\n");
});

function copyOfDrawn(name: string): string {
  cpSync("drawn", name, { recursive: true });
  return name;
}

test.each([
  ["fit", () => `${fit} --out fit --force`],
  ["resume", () => "resume resume --draws 30 --threads 1 --no-report"],
  ["merge", () => "merge seed-2 seed-3 --out merge --force --threads 1 --no-report"],
  ["batch", () => "batch jobs.csv --force --threads 1 --no-report"],
])("%s removes the figures and exports of the fit that it replaces", async (name, command) => {
  copyOfDrawn(name);
  const { stderr } = await succeed(command());
  expect(readdirSync(name).sort()).toEqual(readdirSync("seed-2").sort());
  expect(stderr).not.toContain("before this fit");
});

test("files that the user added, edited or placed stay, and figures among them are named", async () => {
  const path = copyOfDrawn("own");
  const [edited, copied] = readdirSync("own/plots");
  appendFileSync(`own/plots/${edited}`, "<!-- mine -->");
  cpSync(`own/plots/${copied}`, "own/plots/copy.svg");
  cpSync("own/bayesbinmix", "own/saved", { recursive: true });
  writeFileSync("own/bayesbinmix/notes.txt", "mine");
  await succeed(`plot own --out own/paper --figure ${copied.replace(".svg", "")}`);
  const { stderr } = await succeed(`${fit} --out ${path} --force`);
  expect(readdirSync("own/plots").sort()).toEqual([edited, "copy.svg"].sort());
  expect(readdirSync("own/bayesbinmix")).toEqual(["notes.txt"]);
  expect(readdirSync("own/saved")).toEqual(readdirSync("drawn/bayesbinmix"));
  expect(readdirSync("own/paper")).toEqual([copied]);
  expect(stderr).toMatch(/before this fit.*"plots\/copy.svg"/);
});

test("figures with no record are kept and named", async () => {
  rmSync(`${copyOfDrawn("unrecorded")}/.thetakit-derived`);
  expect((await succeed(`${fit} --out unrecorded --force`)).stderr).toContain("before this fit");
  expect(readdirSync("unrecorded/plots")).toEqual(readdirSync("drawn/plots"));
});

test("a refit that fails keeps the figures", async () => {
  expect((await run(`${fit} --out ${copyOfDrawn("failed")} --force --keep nothing`)).status).toBe(2);
  expect(readdirSync("failed/plots")).toEqual(readdirSync("drawn/plots"));
});

test("a record leads to nothing outside the folder", async () => {
  cpSync("drawn/plots", "outside", { recursive: true });
  mkdirSync("linked");
  symlinkSync("../outside", "linked/plots", "junction");
  const record = read("drawn/.thetakit-derived");
  writeFileSync("linked/.thetakit-derived", record + record.replaceAll("plots/", "../outside/"));
  await succeed(`${fit} --out linked --force`);
  expect(readdirSync("outside")).toEqual(readdirSync("drawn/plots"));
  expect(existsSync("linked/.thetakit-derived")).toBe(false);
});
