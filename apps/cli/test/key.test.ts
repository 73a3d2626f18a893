import { writeFileSync } from "node:fs";
import { Random } from "@thetakit/distributions";
import { beforeAll, describe, expect, test } from "vitest";
import { read, run, succeed, useScratchFolder } from "./helpers.js";

useScratchFolder();

const KEY = ["A", "C", "B", "D", "A"];
const ITEMS = KEY.map((_, item) => `q${item + 1}`);
const QUICK = "--method map --seed 1 --no-report --force";

const random = new Random(1);
const abilities = Array.from({ length: 60 }, () => random.normal());
const letters = abilities.map((ability) =>
  KEY.map((right) => (ability + random.normal() > 0.3 ? right : "ABCD"[Math.floor(4 * random.uniform())])),
);
const ratings = abilities.map((ability) =>
  KEY.map(() => Math.min(4, Math.max(1, Math.round(2.5 + ability + 0.6 * random.normal())))),
);
const marks = letters.map((row) => row.map((letter, item) => Number(letter === KEY[item])));

function writeWide(path: string, rows: readonly (string | number)[][]): void {
  writeFileSync(path, [["id", ...ITEMS], ...rows.map((row, person) => [`p${person}`, ...row])].join("\n"));
}

async function summaryOf(line: string, out = "fit"): Promise<string> {
  await succeed(`fit ${line} ${QUICK} --out ${out}`);
  return read(`${out}/summary.csv`);
}

describe("--key", () => {
  let marked: string;
  beforeAll(async () => {
    writeWide("letters.csv", letters);
    writeWide("marks.csv", marks);
    writeWide(
      "numbers.csv",
      letters.map((row) => row.map((letter) => "ABCD".indexOf(letter) + 1)),
    );
    const long = letters.flatMap((row, person) => row.map((letter, item) => `p${person},${ITEMS[item]},${letter}`));
    writeFileSync("long.csv", ["person,item,answer", ...long].join("\n"));
    writeFileSync("key.csv", ["item,key", ...KEY.map((right, item) => `${ITEMS[item]},${right}`)].join("\n"));
    marked = await summaryOf("1pl marks.csv", "marked");
  });

  test.each([
    "letters.csv --key A,C,B,D,A",
    "letters.csv --key acbda",
    "long.csv --key key.csv",
    "numbers.csv --key 1,3,2,4,1",
  ])("%s gives the fit of the marked answers", async (line) => {
    expect(await summaryOf(`1pl ${line}`)).toBe(marked);
  });

  test("--missing-code finds a number among letters", async () => {
    writeWide("coded.csv", letters.with(0, letters[0].with(1, "1")));
    writeWide("blank.csv", letters.with(0, letters[0].with(1, "")));
    expect(await summaryOf("1pl coded.csv --key ACBDA --missing-code 1")).toBe(
      await summaryOf("1pl blank.csv --key ACBDA"),
    );
  });

  test("new answers are marked as the fit's were, and marked ones are refused", async () => {
    await summaryOf("1pl letters.csv --key key.csv");
    writeFileSync("new.csv", "q5,q1,q2\nF,a,B");
    writeFileSync("new-marks.csv", "q5,q1,q2\n0,1,0");
    expect((await succeed("score fit new.csv")).stdout).toBe((await succeed("score marked new-marks.csv")).stdout);
    expect((await run("score fit new-marks.csv")).stderr).toContain("Give unmarked answers");
  });

  test.each([
    ["letters.csv", "--key"],
    ["letters.csv --key A,C,B", "Found 3 answers for 5 items"],
    ["letters.csv --key 1,3,2,4,1", "Write the key as the answers are written"],
    ["letters.csv --key V,W,X,Y,Z", "No answer matches"],
    ["letters.csv --key A,C,B,D,-", 'The answers to "q5" are words'],
    ["numbers.csv --key 1,3,2,4,-", "The item has no key"],
    ["letters.csv --key k.csv", "no such file"],
    ["letters.csv --key ACBDA --yea 1", "Leave out --yea and --nay"],
  ])("%s is refused with its cause", async (line, message) => {
    expect(await run(`fit 2pl ${line} ${QUICK}`)).toMatchObject({
      status: 2,
      stderr: expect.stringContaining(message) as string,
    });
  });
});

test("--reverse is the cure of a reversed item, in the fit and in new data", async () => {
  writeWide("ratings.csv", ratings);
  writeWide(
    "reversed.csv",
    ratings.map((row) => row.with(1, 5 - row[1])),
  );
  expect((await succeed(`fit rsm reversed.csv ${QUICK}`)).stderr).toMatch(/"q2" run against.*--reverse/s);
  expect(await summaryOf("rsm reversed.csv --reverse q2")).toBe(await summaryOf("rsm ratings.csv", "plain"));
  expect((await succeed("score fit reversed.csv")).stdout).toBe((await succeed("score plain ratings.csv")).stdout);
});
