import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { toResponses, toRows } from "@thetakit/core";
import { loadRollcall } from "@thetakit/datasets";
import { formatCsv, readInput, readResponses, readTable } from "@thetakit/tables";
import { readInputFile } from "@thetakit/tables/node";
import { afterAll, describe, expect, test } from "vitest";

describe("readResponses", () => {
  test.each([
    ["1,0,1\n0,1,1", {}, ["Person 1", "Person 2"], ["Item 1", "Item 2", "Item 3"]],
    ["Ann,1,0\nBo,0,1\nCy,1,1", {}, ["Ann", "Bo", "Cy"], ["Item 1", "Item 2"]],
    ["who,1,2,3\nAnn,1,2,2\nBo,3,1,2", {}, ["Ann", "Bo"], ["1", "2", "3"]],
    ["a,b\n1,3\n2,1\n3,2", {}, ["Person 1", "Person 2", "Person 3"], ["a", "b"]],
    ["code,b\n101,3\n205,1\n007,2", {}, ["101", "205", "007"], ["b"]],
    ["a,b\n1,0\n0,1", { personColumn: "b" }, ["0", "1"], ["a"]],
    ["id,b\n1,0\n0,1", { rowLabels: false }, ["Person 1", "Person 2"], ["id", "b"]],
    ["id,age,q1,q2\nAnn,30,1,0", { columns: ["q1:q2"] }, ["Ann"], ["q1", "q2"]],
    ["name,icpsr,party,q1\nAnn,30,D,1\nBo,31,R,0", {}, ["Ann", "Bo"], ["q1"]],
    ["s,t,u\nAnn,q1,1\nAnn,q2,0\nBo,q1,0\nBo,q2,1", {}, ["Ann", "Bo"], ["q1", "q2"]],
    [
      "u,s,t,w\n1,Ann,q1,5\n0,Bo,q1,6",
      { personColumn: "s", itemColumn: "t", responseColumn: "u" },
      ["Ann", "Bo"],
      ["q1"],
    ],
  ])("finds the labels of %j", async (text, options, people, items) => {
    expect(await readResponses(text, options)).toMatchObject({ people, items });
  });

  test.each([
    ["id,a,b\nAnn,Low,HIGH\nBo,high,skip", { answers: ["low", "high"], missing: ["skip"] }, [1, 2, 2, NaN]],
    ["id,a,b\nAnn,T,F\nBo,NA,T", {}, [1, 0, NaN, 1]],
    ["id,a\nAnn,Yea\nBo,Not Voting", {}, [1, NaN]],
    ["id,a,b\nAnn,no,0.0\nBo,0,yes", { missing: ["0"] }, [0, NaN, NaN, 1]],
    ["id,a,b\n9,9,2", { missing: ["9"] }, [NaN, 2]],
    ["item,Ann,Bo,Cy\nq1,1,2,3\nq2,4,5,6", { transpose: true }, [1, 4, 2, 5, 3, 6]],
  ])("reads the cells of %j", async (text, options, values) => {
    expect([...(await readResponses(text, options)).values]).toEqual(values);
  });

  test("words and named columns become details", async () => {
    const read = await readResponses("id,sex,age,q\nAnn,F,30,1\nBo,M,40,0", { detailColumns: ["age"] });
    expect(toRows(read.personDetails)).toEqual([
      { sex: "F", age: 30 },
      { sex: "M", age: 40 },
    ]);
    expect(read.notes.join()).toContain('"sex" as details');
  });

  test("a long table's other columns go to whom they describe", async () => {
    const read = await readResponses(
      "person,item,response,age,topic,time\nA,q,1,30,x,1\nA,r,0,30,z,2\nB,q,1,40,x,3\nB,q,1,40,x,4",
    );
    expect([toRows(read.personDetails), toRows(read.itemDetails)]).toEqual([
      [{ age: 30 }, { age: 40 }],
      [{ topic: "x" }, { topic: "z" }],
    ]);
    expect(read.notes.join()).toContain('Left out "time"');
    expect(read.warnings[0].message).toContain("line 5 repeats line 4");
  });

  test("labels that differ only in case are pointed out", async () => {
    expect((await readResponses("person,item,response\nAnn,q,1\nANN,r,0")).warnings[0].code).toBe("similar-labels");
  });

  test("details join by id rather than by R's row numbers", async () => {
    const personDetails = await readTable(",id,party\n1,2,R\n2,1,D");
    expect(toRows((await readResponses("id,q\n1,1\n2,0", { personDetails })).personDetails)[0].party).toBe("D");
  });

  test("details join by label, in any order", async () => {
    const personDetails = await readTable("party,id\nR,8\nD,007\nI,5");
    const read = await readResponses("id,q\n007,1\n8,0\n9,1", {
      personDetails,
      itemDetails: [{ item: "q", period: 1999 }],
    });
    expect(toRows(read.personDetails)).toEqual([{ party: "D" }, { party: "R" }, { party: null }]);
    expect([toRows(read.itemDetails), read.warnings[0].code]).toEqual([[{ period: 1999 }], "missing-details"]);
  });

  test.each([
    ["id,a\nAnn,1\nBo,1x\nCy,0", {}, /Line 3 has "1x" in "a"/],
    ["id,a\nAnn,1\nAnn,0", {}, /Lines 2 and 3 have the label "Ann"/],
    ["id,a\nAnn,present\nBo,absent", {}, /"answers"/],
    ["person,item,response\nA,q,1\nA,q,0", {}, /Lines 2 and 3 give different responses/],
    ["a,b\n1,2", { layout: "long" }, /"itemColumn"/],
    ["id,a\nAnn,1", { personDetails: [{ id: "Bo" }] }, /No column of the details/],
    [
      "id,a\nAnn,1",
      {
        personDetails: [
          { id: "Ann", x: 1 },
          { id: "Ann", x: 2 },
        ],
      },
      /row 1 and row 2/,
    ],
  ])("refuses %j", async (text, options, message) => {
    await expect(readResponses(text, options)).rejects.toThrow(message);
  });
});

// Placeholder members, in the layouts of the real files.
const FILES = {
  "S116_votes.csv.gz": gzipSync(
    "congress,chamber,rollnumber,icpsr,cast_code,prob\n116,Senate,1,11.0,1.0,N/A\n116,Senate,1,99.0,6.0,\n116,Senate,2,11.0,9.0,50.1\n",
  ),
  "S116_members.csv":
    'congress,chamber,icpsr,state_icpsr,district_code,party_code,bioname\n116,President,99,99,0.0,200,"ALPHA, A"\n116,Senate,11,41,0.0,100,"BETA, B"\n',
  "S116_rollcalls.csv": "congress,chamber,rollnumber,date\n116,Senate,1,2019-01-08\n116,Senate,2,2019-01-10\n",
  "sen105kh.ord": "1051000141 0ALABAMA 100  BETA       1\r\n1051000241 0ALABAMA 200  GAMMA      6\r\n",
  "105s.dtl": "   1    1 1      MAY 9, 1997\r\n",
  "court_votes.csv": "name,a,b\nAnn,1,2\nBo,2,1\n",
  "court_cases.csv": "case,period\nb,2001\na,2000\n",
  "other.csv": "name,a\nAnn,1\n",
  "other_people.csv": "who,age\nCy,3\n",
};
const file = (name) => ({ name, bytes: FILES[name] });

describe("readInput", () => {
  test("sorts Voteview's files by their content", async () => {
    const files = Object.values(FILES)
      .slice(0, 3)
      .reverse()
      .map((bytes) => ({ name: "upload", bytes }));
    const read = await readInput(files, { as: "responses" });
    expect([read.people, read.values.join(""), read.codes.nay]).toEqual([
      ["ALPHA (R USA)", "BETA (D AL)"],
      "6019",
      [4, 5, 6],
    ]);
    const without = await readInput(files, { as: "votes", dropPresidents: true });
    expect(without.dropped).toEqual([{ unit: "person", reason: "as president", labels: ["ALPHA (R USA)"] }]);
  });

  test("the Senate as a wide file gives the same votes", async () => {
    const senate = await loadRollcall("s109");
    const columns = senate.items.map((name, item) => ({
      name,
      values: senate.values.filter((_, cell) => cell % 645 === item),
    }));
    const bytes = formatCsv({ columns: [{ name: "name", values: senate.people }, ...columns] });
    const read = await readInput({ name: "s109.csv", bytes }, { as: "votes" });
    expect([read.people, read.codes, read.values.join()]).toEqual([senate.people, senate.codes, senate.values.join()]);
  });

  test.each([
    [["court_votes.csv"], {}, /Cannot tell which codes/],
    [["S116_members.csv"], {}, /Give the file with the votes/],
    [["other.csv", "sen105kh.ord"], {}, /differ in format/],
    [["sen105kh.ord"], { transpose: true }, /Leave out "transpose"/],
    [["sen105kh.ord"], { yea: "for", nay: "against" }, /codes 0 to 9/],
    [["sen105kh.ord"], { as: "table" }, /fixed-width/],
  ])("refuses %j with %j", async (names, options, message) => {
    await expect(readInput(names.map(file), { as: "votes", ...options })).rejects.toThrow(message);
  });
});

describe("readInputFile", () => {
  const folder = mkdtempSync(join(tmpdir(), "thetakit-tables-"));
  for (const [name, bytes] of Object.entries(FILES)) writeFileSync(join(folder, name), bytes);
  afterAll(() => rmSync(folder, { recursive: true }));
  const read = (name, options) => readInputFile(join(folder, name), { as: "votes", ...options });

  test("finds companions, and says so", async () => {
    expect((await read("S116_votes.csv.gz")).notes[0]).toContain('"S116_members.csv", "S116_rollcalls.csv"');
    expect((await read("S116_votes.csv.gz", { siblings: false })).people).toEqual(["11", "99"]);
    expect(toRows((await read("sen105kh.ord")).itemDetails)[0].date).toBe("1997-05-09");
    const court = await read("court_votes.csv", { yea: [2], nay: [1] });
    expect([[...toResponses(court).values], toRows(court.itemDetails)]).toEqual([
      [0, 1, 1, 0],
      [{ period: 2000 }, { period: 2001 }],
    ]);
  });

  test("a companion that does not fit is a warning, unless it was asked for", async () => {
    expect((await read("other.csv")).warnings[0].code).toBe("sibling-unused");
    await expect(read("other.csv", { members: [join(folder, "other_people.csv")] })).rejects.toThrow(/No column/);
  });

  test("names what is wrong with a path", async () => {
    await expect(read("absent.csv")).rejects.toMatchObject({ code: "file-system", message: /no such file/ });
    await expect(read(".")).rejects.toThrow(/folder/);
    await expect(read("other.csv", { maxBytes: 5 })).rejects.toThrow(/13 bytes.*"maxBytes"/);
  });
});
