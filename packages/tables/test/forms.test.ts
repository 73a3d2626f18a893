import { gzipSync } from "node:zlib";
import { findColumn, toRows } from "@thetakit/core";
import { decodeText, readResponses, readTable } from "@thetakit/tables";
import { zipSync } from "fflate";
import { describe, expect, test } from "vitest";
import writeWorkbook from "write-excel-file/node";

const CLEAN = "name,q1,q2,q3\nJosé,1,0,1\nO’Neil,0,,1\n007,1,1,0\n";
const EXPECTED = {
  people: ["José", "O’Neil", "007"],
  items: ["q1", "q2", "q3"],
  values: Float64Array.of(1, 0, 1, 0, NaN, 1, 1, 1, 0),
};
const ROWS = [
  ["name", "q1", "q2", "q3"],
  ["José", 1, 0, 1],
  ["O’Neil", 0, null, 1],
  ["007", 1, 1, 0],
];
const workbook = (sheets) => writeWorkbook(sheets).toBuffer();
const utf16 = (text) => Buffer.from(text, "utf16le");
const column = async (text, options) => [...(await readTable(text, options)).columns.at(-1).values];

test.each(
  Object.entries({
    "plain text": CLEAN,
    "UTF-8 with a mark": Buffer.from(`\uFEFF${CLEAN}`),
    "UTF-16 with a mark": utf16(`\uFEFF${CLEAN}`),
    "big-endian UTF-16 without a mark": utf16(CLEAN).swap16(),
    "Windows-1252": Buffer.from(CLEAN.replace("’", "\x92"), "latin1"),
    "decomposed accents": CLEAN.normalize("NFD"),
    gzip: gzipSync(CLEAN),
    zip: zipSync({ "a.csv": Buffer.from(CLEAN), "__MACOSX/._a.csv": Buffer.from("x") }),
    "mixed line ends": CLEAN.replace("\n", "\r\n"),
    "old Mac line ends": CLEAN.replaceAll("\n", "\r"),
    semicolons: CLEAN.replaceAll(",", ";"),
    tabs: CLEAN.replaceAll(",", "\t"),
    "a sep= line": `sep=:\n${CLEAN.replaceAll(",", ":")}`,
    "aligned spaces": " name   q1 q2  q3\nJosé 1  0 1 \nO’Neil 0 . 1\n007  1 1 0",
    "R's write.table": '"q1" "q2" "q3"\n"José" 1 0 1\n"O’Neil" 0 NA 1\n"007" 1 1 0\n',
    "R's write.csv": CLEAN.replace("name", '""'),
    "spaces around quotes": CLEAN.replace("q1,q2", ' "q1" , "q2"'),
    titles: `Survey of 2024\nWave 1, final\n\n${CLEAN}`,
    "padded titles": `Survey,,,\n,,,\n${CLEAN},,,\n`,
    "empty columns": CLEAN.replace(/^.+$/gm, ",$&,,"),
    "a delimiter after each row": CLEAN.replace(/(,[01])\n/g, "$1,\n"),
    "a repeated header": CLEAN.replace("007", "name,q1,q2,q3\n007"),
    "a row of units": CLEAN.replace("José", ",-,(points),-\nJosé"),
    "survey wording": CLEAN.replace("José", 'Name,Do you?,Will you?,Did you?\n"{""ImportId"":""a""}",b,c,d\nJosé'),
    "a total": `${CLEAN}Total,2,1,2\n`,
    "a duplicate row": `${CLEAN}José,1,0,1\n`,
    words: "name,q1,q2,q3\nJosé,Yes,NO,TRUE\nO’Neil,n,N/A,true\n007,yea,Y,False",
    "decimal commas": "name;q1;q2;q3\nJosé;1,0;0,0;1,0\nO’Neil;0,0;;1,0\n007;1,0;1,0;0,0",
    "labels last": "q1,q2,q3,name\n1,0,1,José\n0,,1,O’Neil\n1,1,0,007",
    "long form":
      "item,person,response\nq1,José,1\nq1,O’Neil,0\nq1,007,1\nq2,José,0\nq2,007,1\nq3,007,0\nq3,José,1\nq3,O’Neil,1",
  }),
)("reads %s", async (_, content) => {
  expect(await readResponses(content)).toMatchObject(EXPECTED);
});

describe("workbooks", () => {
  const sheets = [
    { sheet: "About", data: [["A survey"]] },
    { sheet: "Data", data: ROWS },
    {
      sheet: "Other",
      data: [
        ["id", "z"],
        ["a", 5],
      ],
    },
  ];

  test("the first table is read, and another can be picked", async () => {
    const bytes = await workbook(sheets);
    expect(await readResponses(bytes)).toMatchObject({ ...EXPECTED, warnings: [{ code: "several-sheets" }] });
    for (const sheet of ["other", "3"]) expect(await column(bytes, { sheet })).toEqual([5]);
    await expect(readTable(bytes, { sheet: "x" })).rejects.toThrow(/"About", "Data", "Other"/);
    await expect(readTable(bytes, { maxCells: 10 })).rejects.toThrow(/16 cells/);
    await expect(readTable(bytes.subarray(0, 500))).rejects.toThrow(/damaged/);
  });
});

describe("encodings", () => {
  test("a guess warns, and the option settles it", async () => {
    const bytes = Buffer.from("a\nDvo\xF8\xE1k", "latin1");
    expect((await decodeText(bytes)).warnings[0].message).toMatch(/"Dvoøák" on line 2/);
    expect(await decodeText(bytes, { encoding: "windows-1250" })).toEqual({ text: "a\nDvořák", warnings: [] });
  });

  test("Cyrillic is told from Western text", async () => {
    const text = "вопрос о том что это было решение по проекту закона";
    const bytes = Uint8Array.from(text, (letter) => (letter === " " ? 32 : letter.charCodeAt(0) - 0x350));
    expect((await decodeText(bytes)).text).toBe(text);
  });
});

describe("readTable", () => {
  test("types each column and gives each row's line", async () => {
    const table = await readTable('y,n,ok,note\n1.5,NA,TRUE,"two\nlines"\n\n-2e3,4,false,\n');
    expect(toRows(table)).toEqual([
      { y: 1.5, n: NaN, ok: true, note: "two\nlines" },
      { y: -2000, n: 4, ok: false, note: null },
    ]);
    expect([...table.lines]).toEqual([2, 5]);
  });

  test.each([
    ["y,n\n1,2", {}, [2]],
    ["a;b\n1;1.234,5\n2;2", {}, [1234.5, 2]],
    ['a,b\n1,"1,234.5"\n2,−2', {}, [1234.5, -2]],
    ['a,b\n1,"1,234"', { decimal: "," }, [1.234]],
    ["a b\n1,5 2,5\n3,5 4", {}, [2.5, 4]],
    ["a,b\n1,0x1F\n2,0b1", {}, ["0x1F", "0b1"]],
    ["a,b\n1,Yes\n2,YES\n3,no", {}, ["Yes", "Yes", "no"]],
    ["a,b\n1,-99.0\n2,3", { missing: ["-99"] }, [NaN, 3]],
    ["a,b,c,d\n1,2,3,4", { columns: ["a:c"], omit: ["C"] }, [2]],
    ["x,y\na,b\n1,2", { skip: 1 }, [2]],
    ["q1,q2\nAnn,Agree,Disagree\nBo,NA,Disagree", {}, ["Disagree", "Disagree"]],
  ])("reads %j", async (text, options, expected) => {
    expect(await column(text, options)).toEqual(expected);
  });

  test("text far down a column keeps earlier spellings, and warns", async () => {
    const table = await readTable(`a,b\n${"1,01\n".repeat(300)}1,1O\n`);
    expect(findColumn(table, "b").values[0]).toBe("01");
    expect(table.warnings[0].message).toMatch(/line 302 has "1O"/);
  });

  test.each([
    ["", {}, /empty/],
    ["a,b\n", {}, /no rows/],
    ["a,b,c\n1,2,3\n4,5,6\n7,8\n", { name: "f.csv" }, /f\.csv: Line 4 has 2 cells, but the header on line 1 has 3/],
    ['a,b\n1,2\n3,4\n"x,2\n', {}, /Line 4 has a quote/],
    ['a,b\n1,"1,234"', {}, /Line 2 has "1,234".*"decimal"/],
    ["a,b\n1,2", { omit: ["z"] }, /"z", which is no column/],
    ["<!DOCTYPE html>", {}, /web page/],
    [Buffer.from("$FL2@(#)"), {}, /SPSS/],
    [gzipSync(CLEAN).subarray(0, 30), {}, /cut short/],
    [Buffer.from("a"), { encoding: "klingon" }, /encoding "klingon"/],
  ])("refuses bad file %#", async (content, options, message) => {
    await expect(readTable(content, options)).rejects.toThrow(message);
  });

  test("a repeated name stands for neither column", async () => {
    const { columns, warnings } = await readTable("a,b,a\n1,2,3");
    expect([columns.map(({ name }) => name), warnings[0].code]).toEqual([
      ["a (column 1)", "b", "a (column 3)"],
      "repeated-names",
    ]);
    await expect(readTable("a,b,a\n1,2,3", { columns: ["a"] })).rejects.toThrow(/repeats.*"a \(column 3\)"/);
  });

  test.each([
    ["size", Buffer.from(CLEAN), { maxBytes: 10 }],
    ["unpacked gzip", gzipSync(Buffer.alloc(1e6, 49)), { maxBytes: 1e4 }],
    ["unpacked zip", zipSync({ "a.csv": Buffer.alloc(1e6, 49) }), { maxBytes: 1e4 }],
    ["nesting", [1, 2, 3, 4].reduce((bytes) => gzipSync(bytes), CLEAN), {}],
    ["cells", CLEAN, { maxCells: 11 }],
  ])("keeps the limit on %s", async (_, content, options) => {
    await expect(readTable(content, options)).rejects.toMatchObject({ code: "limit-exceeded" });
  });
});
