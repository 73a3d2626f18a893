import { renameSync, rmSync, writeFileSync } from "node:fs";
import { loadFit } from "@thetakit/store";
import { expect, test } from "vitest";
import { withDraws } from "../src/recorded-command.js";
import { readJson, run, succeed, useScratchFolder } from "./helpers.js";

useScratchFolder();

const FIT = "fit TOY data.csv --warmup 20 --threads 1 --no-report";

/** Runs the folder's command once the folder and `others` are gone, and expects the same draws in `out`. */
async function expectRepeated(folder, out, others = []) {
  const [{ command }, { draws }] = [readJson(`${folder}/fit.json`), await loadFit(folder)];
  for (const path of [folder, ...others]) rmSync(path, { recursive: true });
  for (const step of command.split(" && ")) {
    const words = step.match(/'[^']*'|\S+/g).map((word) => word.replaceAll("'", ""));
    await succeed("", ...words.slice(1));
  }
  expect((await loadFit(out)).draws).toEqual(draws);
}

test("repeats a fit that was resumed from within its folder, as the report advises", async () => {
  await succeed(`${FIT} --draws=10 --out`, "my fit");
  process.chdir("my fit");
  await succeed("resume . --draws 30 --model TOY").finally(() => process.chdir(".."));
  await expectRepeated("my fit", "my fit");
});

test("repeats a fit that was moved, and went on by itself more than once", async () => {
  await succeed(`${FIT} --draws 10 --until-ess 30 --max-draws 20 --out first --force`);
  renameSync("first", "moved");
  for (const flags of ["--draws 25", "--until-ess 300", ""]) await succeed(`resume moved ${flags} --model TOY`);
  expect((await loadFit("moved")).draws.length).toBeGreaterThan(25);
  await expectRepeated("moved", "first");
});

test("repeats a merge of runs that had one name, and its resumption", async () => {
  for (const seed of [1, 2]) {
    await succeed(`${FIT} --chains 1 --draws ${10 * seed} --seed ${seed} --out run`);
    renameSync("run", `from${seed}`);
  }
  await succeed("resume from1 --draws 15 --model TOY");
  await succeed("merge from1 from2 --out both --model TOY");
  await succeed("resume both --draws 40 --model TOY");
  await expectRepeated("both", "both", ["from1", "from2"]);
});

test("drops the steps of resume from a stored record, and leaves quoted words whole", () => {
  const formula = String.raw`--positive 'O'\''Neil && --draws 5'`;
  expect(withDraws(`thetakit fit m d ${formula} --out f && thetakit resume . --draws 9`, 12)).toBe(
    `thetakit fit m d ${formula} --draws 12 --out f`,
  );
});

test("a batch knows its job's fit after a resume, but not another job's", async () => {
  const batch = async (flags) => {
    const job = { model: "1pl", data: "scores.csv", out: "job", warmup: 10, ...flags };
    writeFileSync("jobs.json", JSON.stringify([job]));
    return JSON.parse((await run("batch jobs.json --threads 1 --no-report --json")).stdout)[0].status;
  };
  writeFileSync("scores.csv", "name,a,b\nAnn,1,0\nBo,0,1\nCy,1,1\n");
  expect([await batch({ draws: 10 }), await batch({})]).toEqual(["fitted", "failed"]);
  await succeed("resume job --draws 20 --threads 1 --no-report");
  expect([await batch({ draws: 10 }), await batch({ draws: 30 })]).toEqual(["already fitted", "failed"]);
});
