import { writeFileSync } from "node:fs";
import { listDatasets } from "@thetakit/datasets";
import { expect, test } from "vitest";
import { read, run, succeed, useScratchFolder } from "./helpers.js";

useScratchFolder();

const summarize = async (line, ...rest) => JSON.parse((await succeed(`rollcall --json ${line}`, ...rest)).stdout);

test("rollcall summarises and filters the Senate", async () => {
  expect((await succeed("rollcall s109")).stdout).toContain("102 people, 645 votes");
  expect(await summarize("s109 --lop 0")).toMatchObject({ personCount: 102, itemCount: 544 });
  const democrats = await summarize("s109 --keep-people-where party=D --lop 0");
  expect(democrats).toMatchObject({ personCount: 45, itemCount: 398 });
  expect(democrats.dropped[0].reason).toBe("by --keep-people-where party=D");
  expect((await summarize("s109 --drop-people-where party=D|Indep,state!=USA")).personCount).toBe(56);
  expect((await run("rollcall s109 --drop-people-where age>3")).stderr).toMatch(
    /no column "age" about the people. There are .*"party"/,
  );
});

test("rollcall merges and converts, and what it writes reads back the same", async () => {
  writeFileSync("votes.csv", 'name,a,b,c\n"Al, D",7,0,0\n"Al, R",0,3,7\nBea,3,3,0\nCy,0,0,7\n');
  const merged = await succeed("rollcall votes.csv --yea 7 --nay 3 --table votes --merge", '[["Al, D","Al, R"]]');
  expect(merged.stdout).toBe('person,a,b,c\n"Al, R",1,0,1\nBea,0,0,\nCy,,,1\n');
  expect((await summarize("votes.csv --yea 7 --nay 3 --preprocess")).byPerson.map(({ label }) => label)).toEqual([
    "Al, R",
    "Bea",
  ]);
  expect((await summarize("votes.csv --yea 7 --nay 3 --drop-people", String.raw`Al\, D,Cy`)).personCount).toBe(2);
  expect((await run("rollcall votes.csv")).stderr).toMatch(/Name the codes with --yea and --nay/);
  await succeed("rollcall sc9497 --out court.csv");
  expect((await succeed("rollcall court.csv --table votes")).stdout).toBe(read("court.csv"));
});

test("reading flags act on an example, which keeps its details", async () => {
  const summary = await summarize("s109 --yea 6 --nay 1 --drop-presidents");
  expect(summary).toMatchObject({
    personCount: 101,
    codes: { yea: [6] },
    personDetailNames: expect.arrayContaining(["party"]),
  });
});

test("datasets lists every example with its credit, and prints one", async () => {
  const { stdout } = await succeed("datasets");
  for (const text of listDatasets().flatMap(({ name, credit }) => [name, credit])) expect(stdout).toContain(text);
  expect((await succeed("datasets bioChemists")).stdout.split("\n")).toHaveLength(917);
  expect((await run("datasets other")).status).toBe(2);
});

test.each([
  ["lsat", "item1,item2", "0,0", "1pl"],
  ["iqitems", "reason.4,reason.16", "3,3", "rsm"],
  ["bfi", "A1,A2", "2,4", "rsm"],
  ["science", "Comfort,Environment", "4,4", "rsm"],
])("the example %s is printed and fitted by name", async (name, items, first, model) => {
  expect((await succeed(`datasets ${name}`)).stdout).toMatch(new RegExp(`^person,${items},.*\\np1,${first},`));
  await succeed(`fit ${model} ${name} --method map --no-report --out ${name}-fit`);
  expect(read(`${name}-fit/fit.json`)).toContain(items.split(",")[1]);
});

test("simulate gives the same data for a seed, with the true values", async () => {
  const line = "simulate TOY --people 2 --items 3 --seed 4 --parameters";
  const { stdout } = await succeed(line, '{"level":[100,-100]}');
  expect(stdout).toMatch(/^person,Item 1,Item 2,Item 3\nPerson 1,(9\d|10\d)\./);
  await succeed(line, '{"level":[100,-100]}', "--out", "simulated");
  expect(read("simulated/data.csv")).toBe(stdout);
  expect(read("simulated/truth.csv")).toContain("parameter,label,index,value\nlevel,Person 1,,100\n");
});
