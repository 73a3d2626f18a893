import { describe, expect, test } from "vitest";
import { advisedFlags, caseFile, contents, drawLevels, fitQuickly, names, writeRows } from "./files.js";
import { run, succeed, useScratchFolder } from "./helpers.js";

useScratchFolder();

const codesOf = ({ fit }) => fit.warnings.map(({ code }) => code);

async function followError(model, ...words) {
  const refusal = await run(`fit ${model} --method map`, ...words);
  expect(refusal.status).toBe(2);
  const flags = advisedFlags(refusal.stderr);
  return { ...(await fitQuickly(model, ...words, ...flags)), flags: flags.join(" ") };
}

describe("files with a quirk give the clean file's data", () => {
  const clean = async (name, model) => contents(await fitQuickly(model, caseFile(name, "clean.csv")));

  test.each([
    ["missing-code-read-as-wrong", "1pl", "--missing-code -1"],
    ["missing-code-ignored", "2pl", "--missing-code 99"],
    ["one-two-coding", "2pl", ""],
    ["long-read-as-wide", "ideal", ""],
    ["long-numeric-ids", "ideal", ""],
    ["vote-words", "ideal", ""],
    ["vote-words", "ideal", "--yea for --nay Against"],
    ["worded-items-dropped", "rsm", ""],
    ["worded-items-dropped", "rsm", "--answers Never,Rarely,Sometimes,Often,Always"],
    ["quiz-average-row", "2pl", ""],
    ["quiz-average-row", "2pl", "--no-row-labels"],
    ["two-header-rows", "rsm", ""],
    ["repeated-unused-name", "rsm", "--columns Q5_1:Q5_5"],
    ["repeated-unused-name", "rsm", ""],
  ])("%s by %s %s", async (name, model, flags) => {
    const read = await fitQuickly(`${model} ${flags}`, caseFile(name));
    expect(contents(read)).toEqual(await clean(name, model));
    if (model !== "ideal") expect(read.stdout + read.stderr).not.toMatch(/\b(yea|nay)\b/);
    for (const item of read.items) expect(read.stdout.split("\n\n")[0]).toContain(item);
  });

  test.each([
    ["pattern-counts", "1pl", "--frequencies freq"],
    ["changed-vote", "ideal", "--repeats last"],
    ["missing-code-ignored", "2pl", "--missing 99"],
  ])("%s by %s, on the error's advice", async (name, model, flags) => {
    const read = await followError(model, caseFile(name));
    expect([read.flags, contents(read)]).toEqual([flags, await clean(name, model)]);
  });

  test("a -1 that may be either draws a warning with the cure", async () => {
    const name = "missing-code-read-as-wrong";
    const { stderr } = await fitQuickly("1pl", caseFile(name));
    expect(contents(await fitQuickly("1pl", caseFile(name), ...advisedFlags(stderr)))).toEqual(
      await clean(name, "1pl"),
    );
  });

  test("two chambers keep their shared bills", async () => {
    const read = await fitQuickly(
      "ideal",
      ...["house.csv", "senate.csv"].map((file) => caseFile("shared-bills", file)),
    );
    expect(contents(read)).toEqual(await clean("shared-bills", "ideal"));
  });

  test("a row of question texts describes the items", async () => {
    const { fit } = await fitQuickly("rsm", caseFile("two-header-rows"));
    expect(fit.data.responses.itemDetails.columns[0].values[1]).toBe("Statement number 2 suits me.");
  });
});

const marks = drawLevels(60, 7, 2, 1);
const ratings = drawLevels(80, 6, 4, 2).map((row) => row.map((level) => level + 1));
const [ITEMS, RATED] = [names("m", 7), names("r", 6)];
const [MARKS, RATINGS] = [contents({ items: ITEMS, rows: marks }), contents({ items: RATED, rows: ratings })];
const sum = (row) => row.reduce((total, value) => total + value);
const long = (rows, toLine) => rows.flatMap((row, person) => row.map((cell, item) => toLine(person, item, cell)));
const mean = (rows, item) => (sum(rows.map((row) => row[item])) / rows.length).toFixed(2);

describe("other files of those kinds", () => {
  test.each([
    ["codes 0 and 5", "2pl", [ITEMS, ...marks.map((row) => row.map((mark) => 5 * mark))]],
    [
      "points that differ by item, a grade and an average",
      "1pl",
      [
        ["Surname", "Grade", ...ITEMS],
        ...marks.map((row, person) => {
          const points = row.map((mark, item) => mark * (item % 2 ? 1.25 : 2));
          return [`S${person}`, sum(points), ...points];
        }),
        ["Overall", 5.1, ...ITEMS.map((_, item) => 0.61 + item / 10)],
      ],
    ],
    [
      "each answer before its mark",
      "1pl",
      [
        ITEMS.flatMap((item) => [item, "1.0"]),
        ...marks.map((row, person) => row.flatMap((mark, item) => ["ABCD"[(person * item + person) % 4], mark])),
      ],
    ],
    ["right and wrong", "2pl", [ITEMS, ...marks.map((row) => row.map((mark) => (mark ? "Right" : "wrong")))]],
    [
      "a percent, a gender and a weight",
      "2pl",
      [
        ["percent", ...ITEMS, "gender", "weight"],
        ...marks.map((row, person) => [((100 * sum(row)) / 7).toFixed(1), ...row, 1 + (person % 2), 0.5 + person / 77]),
      ],
    ],
    [
      "a class first, and sums above",
      "1pl",
      [
        ["class", ...ITEMS],
        ["All", ...ITEMS.map((_, item) => sum(marks.map((row) => row[item])))],
        ...marks.map((row, person) => [["7a", "7b"][person % 2], ...row]),
      ],
    ],
    [
      "a long table with row numbers and times",
      "1pl",
      [
        ["", "task", "seconds", "ok", "learner_key"],
        ...long(marks, (person, item, mark) => [
          7 * person + item,
          ITEMS[item],
          3 + ((person * item) % 41),
          mark,
          900 + person,
        ]),
      ],
    ],
    [
      "votes in German, sorted by motion",
      "ideal",
      [
        ["motion", "title", "deputy", "stimme"],
        ...long(marks, (person, item, mark) => [
          ITEMS[item],
          `On ${item}`,
          `D${person}`,
          mark ? "Dafür" : "Dagegen",
        ]).sort(),
      ],
    ],
  ])("%s", async (_, model, rows) => {
    expect(contents(await fitQuickly(model, writeRows("other.csv", rows)))).toEqual(MARKS);
  });

  const AGREEMENT = ["", "Strongly disagree", "Disagree", "Agree", "Strongly Agree"];
  const worded = (words) =>
    ratings.map((row, person) => [20 + (person % 37), person % 3, ...row.map((level) => words[level])]);

  test.each([
    ["agreement beside numbers", [["age", "children", ...RATED], ...worded(AGREEMENT)]],
    [
      "question texts over words",
      [
        ["A", "B", ...RATED],
        ["Your age?", "Children?", ...RATED.map((item) => `I like ${item}.`)],
        ...worded(AGREEMENT),
      ],
    ],
    [
      "subscale sums among the items, and means and deviations below",
      [
        ["who", ...RATED.slice(0, 3), "first", ...RATED.slice(3), "second", "notes"],
        ...ratings.map((row, person) => [
          `P${person}`,
          ...row.slice(0, 3),
          sum(row.slice(0, 3)),
          ...row.slice(3),
          sum(row.slice(3)),
          "",
        ]),
        ["M", ...[0, 1, 2, 0, 3, 4, 5, 0].map((item) => mean(ratings, item)), ""],
        ["SD", ...Array.from({ length: 8 }, () => 0.93), ""],
      ],
    ],
    [
      "a time for each item",
      [
        RATED.flatMap((item) => [item, `${item}_ms`]),
        ...ratings.map((row, person) => row.flatMap((level, item) => [level, 900 + 13 * person + item])),
      ],
    ],
    ["a repeated name among details", [["note", ...RATED, "note"], ...ratings.map((row) => ["a b", ...row, "c d"])]],
  ])("%s", async (_, rows) => {
    expect(contents(await fitQuickly("rsm", writeRows("other.tsv", rows, "\t")))).toEqual(RATINGS);
  });

  test("unknown words ask for their order, which is all that is needed", async () => {
    const words = ["", "cold", "cool", "warm", "hot"];
    const file = writeRows("heat.csv", [["age", "children", ...RATED], ...worded(words)]);
    expect((await run("fit rsm", file)).stderr).toMatch(/6 columns hold the words .*--answers/);
    expect(contents(await fitQuickly("rsm --answers cold,cool,warm,hot", file))).toEqual(RATINGS);
  });

  test("any words can be named as votes, and others count as none", async () => {
    const rows = marks.map((row) => row.map((mark) => (mark ? "uphold" : "reverse")));
    const file = writeRows("court.csv", [ITEMS, ...rows, ITEMS.map((_, item) => (item ? "recused" : "uphold"))]);
    expect((await run("fit ideal", file)).stderr).toMatch(/--yea and --nay/);
    expect((await run("fit ideal --yea up --nay down", file)).stderr).toMatch(/No cell holds "up", "down"/);
    const read = await fitQuickly("ideal --yea uphold --nay reverse", file);
    expect([read.rows.slice(0, -1), read.rows.at(-1).slice(0, 2)]).toEqual([marks, [1, NaN]]);
    expect(codesOf(read)).toContain("unlisted-codes");
  });

  test("letters beside Y and N, and passes beside 1 and -1, are offered as no vote", async () => {
    const gapped = (cells) => [
      ITEMS,
      ...marks.map((row) => row.map((mark) => cells[mark])),
      ...marks.map((row) => row.map((_, item) => cells[item ? 2 : 1])),
    ];
    for (const cells of [
      ["N", "Y", "E"],
      [-1, 1, 0],
    ]) {
      const { rows } = await followError("ideal", writeRows("gaps.csv", gapped(cells)));
      expect([rows.slice(0, 60), rows[60][1]]).toEqual([marks, NaN]);
    }
  });

  test("rows of bills draw the advice to transpose", async () => {
    const court = writeRows("justices.csv", [
      ["term", ...["Ash", "Birch", "Cedar", "Elm", "Fir", "Oak", "Yew"]],
      ...marks.map((row, vote) => [1990 + (vote >> 2), ...row]),
    ]);
    expect((await fitQuickly("ideal", court)).stderr).toMatch(/use --transpose/);
    expect((await fitQuickly("ideal --transpose", court)).people).toHaveLength(7);
    const rows = ITEMS.map((item, place) => [item, ...marks.map((row) => row[place])]);
    const file = writeRows("bills.csv", [["Bill No", ...names("s", 60)], ...rows]);
    expect((await fitQuickly("ideal", file)).stderr).toMatch(/use --transpose/);
    expect(contents(await fitQuickly("ideal --transpose", file))).toEqual(MARKS);
  });

  test("counts that come first are not taken for ids", async () => {
    const patterns = [0, 1, 2, 3, 4, 5, 6, 7].map((bits) => [
      [40, 3, 9, 12, 7, 15, 22, 61][bits],
      bits & 1,
      (bits >> 1) & 1,
      bits >> 2,
    ]);
    const read = await followError("1pl", writeRows("patterns.csv", [["persons", "a", "b", "c"], ...patterns]));
    expect([read.flags, read.rows.length, sum(read.rows.map(([first]) => first))]).toEqual([
      "--frequencies persons",
      169,
      91,
    ]);
  });

  test("a long table without telling names asks which column is which", async () => {
    const lines = long(marks, (person, item, mark) => [`s${person}`, `t${item}`, "2020", mark]);
    const read = await followError("1pl", writeRows("unnamed.csv", [["s", "t", "year", "z"], ...lines]));
    expect([read.flags, contents(read)]).toEqual(["--person-column s --item-column t --response-column z", MARKS]);
  });

  test("a long table that lacks one label is still known, and the line is named", async () => {
    const lines = long(marks, (person, item, mark) => [person + item ? 700 + item : "", `s${person}`, "x", mark]);
    const file = writeRows("gap.csv", [["rcid", "country", "note", "vote"], ...lines]);
    expect((await run("fit ideal", file)).stderr).toMatch(/Line 2 has no label in "rcid"/);
  });

  test("roll numbers that start again in a session are offered as part of the item", async () => {
    const lines = long(marks, (person, item, mark) => [`s${person}`, item % 4, 1 + (item >> 2), mark]);
    const read = await followError(
      "ideal",
      writeRows("sessions.csv", [["member", "rollcall", "session", "vote"], ...lines]),
    );
    expect([read.flags, contents(read)]).toEqual(["--item-column session,rollcall", MARKS]);
  });

  test("the last of changed votes goes by their times", async () => {
    const lines = long(marks, (person, item, mark) => [`s${person}`, ITEMS[item], mark, "2021-03-02 10:00"]);
    const file = writeRows("times.csv", [
      ["voter", "item", "vote", "created"],
      ...lines,
      ["s0", "m1", 1 - marks[0][0], "2021-03-01 09:00"],
    ]);
    expect(contents(await followError("ideal", file))).toEqual(MARKS);
    expect((await fitQuickly("ideal --repeats first", file)).rows[0][0]).toBe(1 - marks[0][0]);
  });

  test("further attempts under one id are each a person, or the last counts", async () => {
    const file = writeRows("attempts.csv", [
      ["id", ...ITEMS],
      ...marks.map((row, person) => [`s${person % 55}`, ...row]),
    ]);
    expect(contents(await followError("1pl", file))).toEqual(MARKS);
    expect((await fitQuickly("1pl --repeats last", file)).rows).toEqual([...marks.slice(55), ...marks.slice(5, 55)]);
  });

  test("a gender on the items' scale is named, with the cure", async () => {
    const file = writeRows("gender.csv", [
      ["gender", ...RATED],
      ...ratings.map((row, person) => [1 + (person % 2), ...row]),
    ]);
    const read = await fitQuickly("rsm", file);
    expect(codesOf(read).filter((code) => code === "odd-item")).toHaveLength(1);
    expect(contents(await fitQuickly("rsm", file, ...advisedFlags(read.stderr)))).toEqual(RATINGS);
  });

  test("roll numbers stay apart across sessions and chambers, and one test's items join across classes", async () => {
    const part = (file, stem, first, rows) =>
      writeRows(file, [["name", ...names(stem, 7)], ...rows.map((row, person) => [`s${first + person}`, ...row])]);
    const [early, late] = [marks.slice(0, 30), marks.slice(30)];
    const count = async (model, ...files) => (await fitQuickly(model, ...files)).items.length;
    expect(await count("ideal", part("a.csv", "bill", 0, early), part("b.csv", "bill", 5, late))).toBe(14);
    const chambers = [part("a.csv", "V", 0, early), part("b.csv", "V", 30, late)];
    const apart = await fitQuickly("ideal", ...chambers);
    expect([apart.items.length, apart.stdout]).toEqual([14, expect.stringContaining("use --shared-items")]);
    expect(contents(await fitQuickly("ideal --shared-items", ...chambers))).toEqual(MARKS);
    expect(contents(await fitQuickly("2pl", ...chambers))).toEqual(MARKS);
  });

  test("namesakes in a long table are told apart by their first names", async () => {
    const lines = long(marks, (person, item, mark) => [`F${person}`, `L${person % 59}`, ITEMS[item], mark]);
    const file = writeRows("namesakes.csv", [["First Name", "member", "item", "vote"], ...lines]);
    expect(contents(await followError("ideal", file))).toEqual(MARKS);
  });

  test("rows are labelled by the words that repeat least", async () => {
    const rows = marks.map((row, person) => [`L${person % 20}`, `u${person % 59}@example.com`, ...row]);
    expect(
      (await fitQuickly("1pl --repeats last", writeRows("class.csv", [["Surname", "Email", ...ITEMS], ...rows])))
        .people,
    ).toHaveLength(59);
  });

  test("a party that goes with the votes is named by its name and place", async () => {
    const votes = drawLevels(40, 31, 2, 7);
    const file = writeRows("party.csv", [
      ["name", "party", ...names("rc", 30)],
      ...votes.map((row, person) => [`s${person}`, ...row]),
    ]);
    expect((await fitQuickly("ideal", file)).stderr).toMatch(/"party" is named unlike.*--omit party/);
  });

  test("files of ratings are joined, and two classes' ids are kept apart on request", async () => {
    const part = (file, items, rows) =>
      writeRows(file, [["id", ...items], ...rows.map((row, person) => [person + 1, ...row])]);
    const turned = ratings.slice(40).map((row) => row.toReversed());
    const joined = await fitQuickly(
      "rsm",
      part("a.csv", RATED, ratings.slice(0, 40)),
      part("b.csv", RATED.toReversed(), turned),
    );
    expect([contents(joined), codesOf(joined)]).toEqual([RATINGS, expect.arrayContaining(["repeated-labels"])]);
    const classes = [part("a.csv", ITEMS, marks.slice(0, 30)), part("b.csv", ITEMS, marks.slice(30))];
    expect((await fitQuickly("1pl", ...classes)).stderr).toMatch(/different people took one test, use --shared-items/);
    expect(contents(await fitQuickly("1pl --shared-items", ...classes))).toEqual(MARKS);
  });

  test("a label may hold a comma", async () => {
    const file = writeRows("commas.csv", [
      ["I trust them, mostly", ...RATED],
      ...ratings.map((row) => [5 - row[0], ...row]),
    ]);
    expect(contents(await fitQuickly("rsm", file, "--omit", "I trust them, mostly"))).toEqual(RATINGS);
    expect((await fitQuickly("rsm", file, "--reverse", "I trust them, mostly")).rows[0][0]).toBe(ratings[0][0]);
  });

  test("an ordered response in words draws a warning until its order is given", async () => {
    const rows = ratings.map(([first, second]) => [["low", "mid", "high", "top"][first - 1], second]);
    const line = `fit glm ${writeRows("ordered.csv", [["y", "x"], ...rows])} --formula y~x --dist ordered`;
    expect((await succeed(line)).stderr).toMatch(/dictionary order.*--levels/);
    expect((await succeed(`${line} --levels {"y":["low","mid","high","top"]}`)).stderr).toBe("");
  });

  test("side files are matched in any case", async () => {
    const votes = writeRows("v.csv", [["name", ...ITEMS], ...marks.map((row, person) => [`s${person}`, ...row])]);
    writeRows("periods.csv", [["PERIOD", "Item"], ...ITEMS.map((item, place) => [1 + (place >> 2), item])]);
    writeRows("who.csv", [["Name", "PARTY"], ...marks.map((_, person) => [`s${person}`, "DR"[person % 2]])]);
    const line = `fit ideal-dynamic ${votes} --periods periods.csv --members who.csv --keep-people-where party=D`;
    expect((await succeed(`${line} --chains 1 --draws 5 --warmup 5`)).stdout).toMatch(/30 people/);
  });

  test("notes stay short however many codes there are", async () => {
    const rows = marks.map((row, person) => row.map((mark, item) => ((person + item) % 9 ? mark : 100 + person)));
    const { fit } = await fitQuickly("ideal --yea 1 --nay 0", writeRows("codes.csv", [ITEMS, ...rows]));
    for (const text of [...fit.notes, ...fit.warnings.map(({ message }) => message)])
      expect(text.length).toBeLessThan(300);
  });
});
