import { compressResponses, createResponses, markAnswers, recodeOptions, type Responses } from "@thetakit/core";
import { readingFor, readInput, readResponses } from "@thetakit/tables";
import { describe, expect, test } from "vitest";

const read = (text: string, options = {}): Promise<Responses> => readResponses(text, { unordered: true, ...options });

/** The cells as words again, a row to a text. */
function spell({ people, items, values, answerLabels }: Responses): string[] {
  const wordOf = (code: number, item: string): string =>
    Number.isNaN(code) ? "_" : (answerLabels?.[item]?.[code - 1] ?? `#${code}`);
  return people.map((_, row) => items.map((item, at) => wordOf(values[row * items.length + at], item)).join(" "));
}

describe("unordered answers", () => {
  test.each([
    ["wide", "id,q1,q2,q3\nAnn,B,c,1\nBo,A,C,0\nCy,,D,yes", {}],
    ["transposed", "item,Ann,Bo,Cy\nq1,B,A,\nq2,c,C,D\nq3,1,0,yes", { transpose: true }],
    ["long", "id,item,answer\nAnn,q1,B\nAnn,q2,c\nAnn,q3,1\nBo,q3,0\nBo,q1,A\nBo,q2,C\nCy,q2,D\nCy,q3,yes", {}],
    ["spaced", "id q1 q2 q3\nAnn B c 1\nBo A C 0\nCy NA D yes", {}],
  ])("are coded item by item in a %s table", async (_, text, options) => {
    const responses = await read(text, options);
    expect(responses.answerLabels).toEqual({ q1: ["A", "B"], q2: ["C", "D"] });
    expect([...responses.values]).toEqual([2, 1, 1, 1, 1, 0, NaN, 2, 1]);
  });

  test.each([
    ["A,B,A\nB,B,A\nA,C,A", ["A B A", "B B A", "A C A"]],
    ["A C B\nB B A", ["A C B", "B B A"]],
    ["Ann,D,B,C\nBo,B,A,A", ["D B C", "B A A"]],
    ["Ann,cat,red\nBo,cat,blue\nCy,dog,red", ["cat red", "cat blue", "dog red"]],
    ["who,A,B,C\nAnn,A,B,B\nBo,B,B,C", ["A B B", "B B C"]],
    ["who,sum,city\nAnn,10,Rome\nBo,9,Paris\nCy,none,Rome", ["10 Rome", "9 Paris", "none Rome"]],
    ["id,a,b\n1,T,-\n2,F,A", ["#1 _", "#0 A"]],
  ])("keep every row and item of %j", async (text, rows) => {
    expect(spell(await read(text))).toEqual(rows);
  });

  test("under a first line of rising letters say that it was taken for names", async () => {
    const { items, notes } = await read("A,B,C\nB,B,A\nA,C,A");
    expect([items, notes?.[0]]).toEqual([["A", "B", "C"], expect.stringContaining('"header"')]);
  });

  const rows = Array.from({ length: 12 }, (_, row) => `Pupil ${row},${row % 2 ? "Male" : "Female"},${"ABC"[row % 3]}`);
  const sheet = `who,sex,q1,q2,q3\n${rows.map((row, at) => `${row},${"AB"[at % 2]},${"CBDA"[at % 4]}`).join("\n")}`;

  test("leave names and words of another kind as labels and details", async () => {
    const { people, items, personDetails, notes } = await read(sheet);
    expect([people[0], items, personDetails?.columns[0].name]).toEqual(["Pupil 0", ["q1", "q2", "q3"], "sex"]);
    expect(notes?.join()).toContain('Kept "sex" as details');
    expect((await read(sheet, { columns: ["sex:q3"] })).items).toHaveLength(4);
  });

  test("among numbers are letters, and not a sex or a party", async () => {
    const lines = rows.map(
      (_, row) => `${row},${"MF"[row % 2]},${row % 3 ? "Left" : "Right"},${"ABC"[row % 3]},1,0,2,1`,
    );
    expect((await read(`id,sex,party,q1,q2,q3,q4,q5\n${lines.join("\n")}`)).items).toEqual([
      "q1",
      "q2",
      "q3",
      "q4",
      "q5",
    ]);
  });

  test("are one word however it is typed, and a constant remark is no item", async () => {
    const typed = ["New York", "new york.", "New\u00A0York", "Ｎｅｗ  Ｙｏｒｋ", "x2", "x²", "x2", "x2"];
    const { items, values } = await read(`id,q1,remark\n${typed.map((word, row) => `${row},${word},seen`).join("\n")}`);
    expect([items, [...values]]).toEqual([["q1"], [1, 1, 1, 1, 2, 3, 2, 2]]);
  });

  test.each([
    ["id,q1,q2\nAnn,A,B\nBo,#REF!,B\nCy,B,A", "Line 3 has the spreadsheet error"],
    ["item,answer\nq1,A\nq2,B\nq1,B", "no people"],
  ])("are refused in %j", async (text, message) => {
    await expect(read(text)).rejects.toThrow(message);
  });

  test("point out a double mark, which the option missing then removes", async () => {
    const text = sheet.replace("Female,A,A,C", "Female,AB,A,C");
    expect((await read(text)).warnings?.[0].message).toContain('"AB" (line 2, "q1")');
    const mended = await read(text, { missing: ["AB"] });
    expect([spell(mended)[0], mended.warnings]).toEqual(["_ A C", []]);
  });

  test("are refused unless asked for, with the key as a cure", async () => {
    await expect(readResponses(sheet)).rejects.toThrow('the option "key"');
  });

  test("of one new person are read as the fit's were", async () => {
    const knownItems = { city: ["Paris", "Rome"], letter: ["E", "F"], sum: ["9", "none"], marked: [] };
    const responses = await read("city,sex,letter,sum,marked\nRome,M,F,9,T", { knownItems, rowLabels: false });
    expect(spell(responses)).toEqual(["Rome F 9 #1"]);
  });
});

describe("a file of right answers", () => {
  const frame = createResponses(
    [1, 2, 3].map((code) => [code, code, code]),
    { items: ["q1", "q2", "q3"] },
  );
  const letters = ["A", "B", "C"];
  const responses = compressResponses({ ...frame, answerLabels: { q1: letters, q2: letters, q3: letters } });

  test.each([
    "A,B|C,C",
    "AB|CC\n",
    "A B|C C",
    "A\nB|C\nC\n",
    "Key\r\na\r\nb|c\r\nc\r\n",
    "q3,C\nq1,A\nq2,B|C",
    "q3 C\nq1 A\nq2 B|C",
    "item;key\nq1;A\nq2;B|C\nq3;C",
    "Frage\tLösung\nq1\tA\nq2\tB|C\nq3\tC",
    "q2,q1,q3\nB|C,A,C",
    "Quiz 4,\nSpring,\nitem,key\nq1,A\nq2,B|C\nq3,C",
    "Quiz\nkey\nA\nB|C\nC",
    "key,remarks\nA,\nB|C,disputed\nC,",
    "question,answer\n1,A\n2,B|C\n3,C",
    "1. A\n2. B|C\n3. C.",
    "id,q1,q2,q3\nKEY,A,B|C,C",
  ])("may be %j", async (bytes) => {
    const key = await readInput({ name: "key.csv", bytes }, { as: "key" });
    expect(markAnswers(responses, key).key).toEqual({ q1: ["A"], q2: ["B", "C"], q3: ["C"] });
  });
});

test("readingFor follows the model and its key", () => {
  const votes = { input: "votes", options: recodeOptions } as const;
  expect(readingFor(votes)).toEqual({ as: "votes" });
  expect(readingFor(votes, { key: "AB" })).toEqual({ as: "responses", unordered: true });
  expect(readingFor({ options: { key: recodeOptions.reverse } }, { key: ["q1"] })).toEqual({ as: "responses" });
  const fitted = { items: ["a", "b", "c"], answerLabels: { a: ["x", "y"] }, key: { b: ["B"], c: [2] } };
  expect(readingFor({ sparse: true, unordered: true, options: {} }, {}, fitted)).toEqual({
    as: "sparse",
    unordered: true,
    knownItems: { a: ["x", "y"], b: ["B"], c: [] },
  });
});
