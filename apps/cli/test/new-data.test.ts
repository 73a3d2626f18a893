import { join } from "node:path";
import { createResponses, readingOf } from "@thetakit/core";
import { Random } from "@thetakit/distributions";
import { fitOnePl, onePlModel, scoreRasch } from "@thetakit/rasch";
import { createRollcall } from "@thetakit/rollcall";
import { loadFit } from "@thetakit/store";
import { readingForNew, readInput } from "@thetakit/tables";
import { describe, expect, test } from "vitest";
import { BUILT_INS } from "../src/built-ins.js";
import { loadBuiltIn, MODEL_NAMES } from "../src/models.js";
import { drawLevels, names, writeRows } from "./files.js";
import { run, succeed, useScratchFolder } from "./helpers.js";

useScratchFolder();

const ITEMS = names("q", 6);
const SHORT = "--chains 1 --draws 20 --warmup 20 --seed 1 --no-report --force --quiet";

const wide = (rows, cellOf, first) => [
  ["id", ...ITEMS],
  ...rows.map((row, person) => [`p${first + person}`, ...row.map(cellOf)]),
];

/** Each has the flags of the fit, and writes levels from 0, with null for a missing one. */
const CODINGS = {
  plain: { flags: "", write: (rows, first) => wide(rows, (level) => level ?? "", first) },
  missing: { flags: "--missing -1", write: (rows, first) => wide(rows, (level) => level ?? -1, first) },
  words: {
    flags: (levels) => `--answers ${["lo", "mid", "hi"].slice(0, levels).join()} --missing skip`,
    write: (rows, first) => wide(rows, (level) => ["lo", "mid", "hi"][level] ?? "skip", first),
    isFromOne: true,
  },
  long: {
    flags: "--person-column b --item-column a --response-column c",
    write: (rows, first) => [
      ["a", "c", "b"],
      ...rows.flatMap((row, person) => row.map((level, item) => [ITEMS[item], level ?? "", `p${first + person}`])),
    ],
  },
  details: {
    flags: "--omit site",
    write: (rows, first) => [
      [...ITEMS, "age", "site", "name"],
      ...rows.map((row, person) => [
        ...row.map((level) => level ?? "NA"),
        30 + person,
        person % 2,
        `p${first + person}`,
      ]),
    ],
  },
  turned: {
    levels: 2,
    flags: "--yea 2 --nay 1",
    write: (rows, first) => wide(rows, (level) => (level === null ? 9 : level + 1), first),
  },
  signs: {
    levels: 2,
    flags: "--yea 1 --nay -1",
    write: (rows, first) => wide(rows, (level) => (level === null ? 0 : 2 * level - 1), first),
  },
  named: {
    levels: 2,
    flags: "--yea up --nay down",
    write: (rows, first) => wide(rows, (level) => ["down", "up"][level] ?? "absent", first),
  },
};

async function score(folder, rows, ...flags) {
  const { stdout } = await succeed(`score ${folder} --json`, writeRows("new.csv", rows), ...flags);
  return JSON.parse(stdout);
}

function expectSame(found, expected) {
  expect(found).toHaveLength(expected.length);
  expected.forEach((row, place) => {
    for (const [name, value] of Object.entries(row)) {
      // A grid of abilities may be laid out for the batch, which moves an integral by its own small error.
      if (typeof value === "number") expect(found[place][name], name).toBeCloseTo(value, 3);
      else expect(found[place][name]).toEqual(value);
    }
  });
}

const scoring = [];
for (const name of MODEL_NAMES) if ((await loadBuiltIn(name)).outputs?.score) scoring.push(name);

test("the models that score are found", () => {
  expect(scoring).toEqual(expect.arrayContaining(["ideal", "ggum", "lsirm", "1pl", "rsm", "grm", "mixture"]));
});

test.each(scoring)("%s scores a person alike alone, in a batch and under any coding", async (model) => {
  const { data } = BUILT_INS.find(({ name }) => name === model);
  const levels = ["ratings", "counts"].includes(data) ? 3 : 2;
  const random = new Random(scoring.indexOf(model));
  const blank = (rows) => rows.map((row) => row.map((level) => (random.uniform() < 0.1 ? null : level)));
  const fitted = [...drawLevels(1, 6, levels, 9), ...blank(drawLevels(59, 6, levels, 3))];
  const extremes = [0, levels - 1].map((level) => ITEMS.map((_, item) => (item === 2 ? null : level)));
  const batch = [...blank(drawLevels(2, 6, levels, (random.uniform() * 1e6) >> 0)), ...extremes];
  let expected;
  for (const [name, { flags, write, levels: own = levels, isFromOne }] of Object.entries(CODINGS)) {
    if (own !== levels || (isFromOne && ["rpcm", "ideal"].includes(model))) continue;
    if (name === "details" && model === "rpcm") continue;
    await succeed(
      `fit ${model} ${writeRows("old.csv", write(fitted, 1))} ${typeof flags === "string" ? flags : flags(levels)} ${SHORT} --out fit`,
    );
    const together = await score("fit", write(batch, 100));
    expectSame(together, (expected ??= together));
    for (const [person, row] of batch.entries()) {
      const label = `p${100 + person}`;
      expectSame(
        await score("fit", write([row], 100 + person)),
        expected.filter((other) => [other.label, other.person].includes(label)),
      );
    }
  }
});

describe("a fit in which 1 was a wrong answer", () => {
  const folder = join(import.meta.dirname, "cases/score-forgets-coding");
  const line = `fit 1pl ${join(folder, "input.csv")} --yea 2 --nay 1 --method mml --no-report --force --out coded`;
  const row = (cell) => [
    ["id", ...ITEMS],
    ["n", ...ITEMS.map(() => cell)],
  ];

  test("gives all wrong the lowest score, however that is written", async () => {
    await succeed(line);
    const [wrong] = JSON.parse((await succeed("score coded --json", join(folder, "new.csv"))).stdout);
    expect(wrong.estimate).toBeLessThan(-0.5);
    for (const other of [await score("coded", row("no")), await score("coded", row(0), "--yea", "1", "--nay", "0")])
      expect(other[0].estimate).toBe(wrong.estimate);
    expect((await score("coded", row(2)))[0].estimate).toBeGreaterThan(0.5);
  });

  test("asks about codes that it never saw", async () => {
    await succeed(line);
    const { stderr } = await run("score coded", writeRows("new.csv", [ITEMS, [0, 1, 1, 0, 1, 0]]));
    expect(stderr).toMatch(/hold 0, but the fit read 2 as yes and 1 as no.*--yea and --nay/);
  });

  test("does so in code too, and from the notes of a fit that has no reading", async () => {
    await succeed(line);
    const fit = await loadFit("coded");
    const file = { name: "new.csv", bytes: row(1).join("\n") };
    const [{ estimate }] = scoreRasch(fit, [[0, 0, 0, 0, 0, 0]]);
    const old = { ...fit, reading: undefined, notes: ["Read 2 as yea and 1 as nay. --yea and --nay change this."] };
    for (const own of [fit, old]) {
      for (const options of [{ as: "votes" }, { as: "responses" }, readingForNew(onePlModel, own)])
        expect(scoreRasch(own, await readInput(file, options))[0].estimate).toBe(estimate);
      expect(() => scoreRasch(own, [[1, 1, 1, 1, 1, 1]])).toThrow(/createRollcall/);
      expect(scoreRasch(own, createRollcall([[1, 1, 1, 1, 1, 1]], { yea: 2, nay: 1, items: ITEMS }))[0].estimate).toBe(
        estimate,
      );
    }
  });
});

test("the notes of the first release give its missing codes and worded answers", () => {
  const notes = [
    'a.csv: Read "-9", "skip" as missing, as --missing asks.',
    'a.csv: Read "High; very" as 3; "low", "LOW" as 1; "skip" as missing.',
  ];
  expect(readingOf({ notes })).toEqual({ missing: ["-9", "skip", "skip"], answers: ["low", "2", "High; very"] });
  expect(readingOf({ notes: ['Read "no" as 0; "yes" as 1.'] }).answers).toBeUndefined();
});

test("votes as 1 and 0 are still scored by a fit of Poole and Rosenthal's codes", async () => {
  const votes = drawLevels(30, 6, 2, 4);
  await succeed(
    `fit ideal ${writeRows(
      "old.csv",
      wide(votes, (vote) => (vote ? 1 : 6), 1),
    )} ${SHORT} --out senate`,
  );
  const newcomer = [[1, 0, 1, 1, 0, 1]];
  expectSame(
    await score("senate", wide(newcomer, String, 1)),
    await score(
      "senate",
      wide(newcomer, (vote) => (vote ? 1 : 6), 1),
    ),
  );
});

test("a missing code names a file's cells, and never the 0 that a nay becomes", async () => {
  const rows = drawLevels(30, 6, 2, 5).map((row, person) => row.map((mark, item) => (person === item ? 0 : mark + 1)));
  const fit = await fitOnePl(createRollcall(rows, { yea: 2, nay: 1, missing: 0 }), { missingCode: 0, method: "map" });
  expect(fit.data.responses.values).toEqual(
    createResponses(rows.map((row) => row.map((code) => (code ? code - 1 : null)))).values,
  );
  await expect(fitOnePl(createRollcall(rows, { yea: 2, nay: 1, missing: 0 }), { missingCode: 1 })).rejects.toThrow(
    /Read them again/,
  );
});

test("a regression's missing codes reach its predictions", async () => {
  const rows = Array.from({ length: 20 }, (_, row) => [row % 4, row === 3 ? -99 : row]);
  await succeed(
    `fit glm ${writeRows("counts.csv", [["y", "x"], ...rows])} --formula y~x --missing -99 --no-report --out counts`,
  );
  const predict = async (x) =>
    (
      await run(
        "predict counts",
        writeRows("new.csv", [
          ["x", "z"],
          [1, 1],
          [x, 1],
        ]),
      )
    ).stdout;
  expect(await predict(-99)).toBe(await predict(""));
  expect(await predict(-99)).not.toBe(await predict(-98));
});

test("new words never shift a fit's codes", async () => {
  const words = ["Never", "Rarely", "Often", "Always"];
  const levels = drawLevels(60, 6, 3, 6);
  await succeed(
    `fit rsm ${writeRows(
      "old.csv",
      wide(levels, (level) => words[level + 1], 1),
    )} ${SHORT} --out worded`,
  );
  await succeed(
    `fit rsm ${writeRows(
      "old.csv",
      wide(levels, (level) => level + 1, 1),
    )} ${SHORT} --out numbered`,
  );
  const file = writeRows(
    "new.csv",
    wide([[0, 1, 1, 0, 1, 1]], (level) => words[level], 1),
  );
  expect((await run("score worded", file)).stderr).toMatch(/The fit knows only "Rarely".*fit again/);
  expect((await run(`score worded --answers ${words.join()}`, file)).stderr).toMatch(
    /"Rarely" answer 2, but it was answer 1/,
  );
  expect((await run("score numbered --answers Never,Rarely", file)).stderr).toMatch(
    /codes 1 to 2, but the fit has 1 to 3/,
  );
  expect((await run("score numbered --answers Never,Rarely,Often", file)).status).toBe(0);
});
