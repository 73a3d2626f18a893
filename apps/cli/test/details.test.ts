import { join } from "node:path";
import { findColumn, toResponses } from "@thetakit/core";
import { responsesOf } from "@thetakit/posterior";
import { loadFit } from "@thetakit/store";
import { describe, expect, test } from "vitest";
import { drawLevels, names, writeRows } from "./files.js";
import { read, run, succeed, useScratchFolder } from "./helpers.js";

useScratchFolder();

const MODEL = join(import.meta.dirname, "details-model.js");
const SHORT = "--chains 1 --draws 20 --warmup 20 --seed 1 --no-report --force --out fit";
const ITEMS = names("q", 6);
const ratings = drawLevels(60, 6, 4, 3).map((row) => row.map((level) => level + 1));
const ageOf = (person) => (person === 1 ? NaN : 9 + person);
const sexOf = (person) => 1 + (person % 2);
const cell = (value) => (Number.isNaN(value) ? "NA" : value);
const everyone = [...ratings.keys()];

const wide = (rows = ratings) => [
  ["id", "sex", ...ITEMS, "age"],
  ...rows.map((row, person) => [`p${person}`, sexOf(person), ...row, cell(ageOf(person))]),
];
const long = (rows = ratings) => [
  ["person", "item", "score", "sex", "response"],
  ...rows.flatMap((row, person) =>
    row.map((answer, item) => [`p${person}`, ITEMS[item], cell(ageOf(person)), sexOf(person), answer]),
  ),
];

async function fitAny(model, file, flags) {
  const output = await succeed(`fit ${model} ${file} ${SHORT} ${flags}`);
  const fit = await loadFit("fit");
  const data = toResponses(responsesOf(fit.data));
  return { ...output, ...data, fit, detail: (name) => Array.from(findColumn(data.personDetails, name).values) };
}

const fitToy = (file, flags) => fitAny(MODEL, file, flags);

describe("columns that a model's options name", () => {
  test("are details of a wide table, to which missing codes do not apply, and are stored", async () => {
    const { items, detail, stdout } = await fitToy(writeRows("wide.csv", wide()), "--by sex,age --missing 9");
    expect(items).toEqual(ITEMS);
    expect(detail("sex")).toEqual(everyone.map(sexOf));
    expect(detail("age")).toEqual(everyone.map(ageOf));
    expect(stdout).toContain('Kept 9 in "age"');
    expect(read("fit/person-details.csv")).toMatch(/^label,sex,age\np0,1,9\n/);
  });

  test("are read beside --columns, and take a missing code in words for a blank among numbers", async () => {
    const rows = wide().map((row) => row.map((value) => (value === "NA" ? "refused" : value)));
    const { items, detail } = await fitToy(
      writeRows("words.csv", rows),
      "--by age --read-columns q1:q3 --missing refused",
    );
    expect(items).toEqual(ITEMS.slice(0, 3));
    expect(detail("age")).toEqual(everyone.map(ageOf));
  });

  test("label the people only if their name says so", async () => {
    const rows = (name) => [[name, ...ITEMS], ...ratings.map((row, person) => [100 + person, ...row])];
    const guessed = await fitToy(writeRows("income.csv", rows("income")), "--by income");
    expect([guessed.people[0], guessed.detail("income")[0]]).toEqual(["Person 1", 100]);
    const named = await fitToy(writeRows("id.csv", rows("id")), "--by id");
    expect([named.people[0], named.detail("id")[0]]).toEqual(["100", 100]);
  });

  test("leave the other demographics details", async () => {
    const { items } = await fitToy(writeRows("wide.csv", wide()), "--by age");
    expect(items).toEqual(ITEMS);
  });

  test("are details of a long table, even under a name for responses, and may be filled in once", async () => {
    const rows = long().map((row) => (row[1] === "q3" || row[1] === "item" ? row : row.with(3, "")));
    const { values, detail } = await fitToy(writeRows("long.csv", rows), "--by score,sex");
    expect([...values]).toEqual(ratings.flat());
    expect(detail("score")).toEqual(everyone.map(ageOf));
    expect(detail("sex")).toEqual(everyone.map(sexOf));
  });

  test("may not vary within a person", async () => {
    const rows = long();
    rows[3][3] = 2;
    const { stderr } = await run(`fit ${MODEL} ${writeRows("varies.csv", rows)} --by sex`);
    expect(stderr).toContain(
      '"sex" must be the same in all rows of a person, but "p0" has 1 on line 2 and 2 on line 4',
    );
  });

  test("must exist, in the data or in a table about the people", async () => {
    const file = writeRows("wide.csv", wide());
    expect((await run(`fit ${MODEL} ${file} --by aeg`)).stderr).toContain(
      'no column "aeg" about the people. Did you mean "age"?',
    );
    writeRows("towns.csv", [
      ["id", "town"],
      ...everyone.toReversed().map((person) => [`p${person}`, `t${person % 3}`]),
    ]);
    const { detail } = await fitToy(file, "--by town --person-details towns.csv");
    expect(detail("town").slice(0, 4)).toEqual(["t0", "t1", "t2", "t0"]);
  });

  test("follow the people whom frequencies repeat and filters drop", async () => {
    const rows = [
      ["sex", "q1", "q2", "n"],
      [1, 1, 2, 2],
      [2, 1, 1, 1],
      [3, 2, 2, 3],
    ];
    const flags = "--by sex --frequencies n --drop-people-where sex=2";
    const { detail, values } = await fitToy(writeRows("counted.csv", rows), flags);
    expect(detail("sex")).toEqual([1, 1, 3, 3, 3]);
    expect([...values]).toEqual([1, 2, 1, 2, 2, 2, 2, 2, 2, 2]);
  });

  test("are details of new data in another layout, which may also lack them", async () => {
    await fitToy(writeRows("long.csv", long()), "--by sex,score");
    const file = writeRows("new.csv", [
      ["sex", ...ITEMS],
      [2, ...ratings[0]],
    ]);
    expect((await succeed(`score fit ${file} --model ${MODEL}`)).stdout).toBe("items,sex\n6,2\n");
  });
});

describe("filters on people's details", () => {
  const marks = ratings.map((row) => row.map((rating) => Number(rating > 2)));
  test.each([
    ["rsm", wide, ratings, ""],
    ["grm", wide, ratings, ""],
    ["grm", long, ratings, "--response-column response"],
    ["2pl", wide, marks, ""],
    ["2pl", wide, ratings, "--key 2,2,2,3,3,3"],
  ])("work for %s (case %#)", async (model, layout, cells, flags) => {
    const file = writeRows("filtered.csv", layout(cells));
    const { people, items, values, fit, stdout } = await fitAny(
      model,
      file,
      `--keep-people-where sex=2 --drop-people p59 ${flags}`,
    );
    const kept = everyone.filter((person) => sexOf(person) === 2 && person !== 59);
    expect([people, items]).toEqual([kept.map((person) => `p${person}`), ITEMS]);
    if (!flags.includes("key")) expect([...values]).toEqual(kept.flatMap((person) => cells[person]));
    expect(fit.dropped.map(({ labels }) => labels.length)).toEqual([1, 30]);
    expect(stdout).toContain("by --keep-people-where sex=2");
  });

  test("say when they drop nobody, and whom a blank spared", async () => {
    const flags = "--drop-people-where sex=male --keep-people-where age>20";
    const { stdout, stderr } = await fitToy(writeRows("wide.csv", wide()), flags);
    expect(stdout).toContain("Nothing was dropped by --drop-people-where sex=male");
    expect(stderr).toContain('--keep-people-where read a blank detail for "p1"');
  });
});
