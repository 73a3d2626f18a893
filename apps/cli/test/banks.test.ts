import { writeFileSync } from "node:fs";
import { loadResponses } from "@thetakit/datasets";
import { summarize } from "@thetakit/posterior";
import { loadFit } from "@thetakit/store";
import { expectClose } from "@thetakit/test-kit";
import { beforeAll, expect, test } from "vitest";
import { readJson, run, succeed, useScratchFolder } from "./helpers.js";

useScratchFolder();

const WORDS = ["Never", "Rarely", "Often", "Always"];
const scores = async (line) =>
  JSON.parse((await succeed(`score ${line} --json`)).stdout).map(({ answers, estimate, sd, lower, upper }) => [
    answers,
    estimate,
    sd,
    lower,
    upper,
  ]);
const abilities = async (fit, parameter = "ability") => summarize(await loadFit(fit), parameter);

beforeAll(async () => {
  const { values } = await loadResponses("science");
  const rows = Array.from({ length: 392 }, (_, person) => [0, 2, 3, 6].map((item) => values[7 * person + item]));
  function write(name, cellOf, blank = "") {
    const cells = rows.map((row, person) =>
      row.map((code, item) => ((person + item) % 23 ? cellOf(code, item) : blank)),
    );
    writeFileSync(
      `${name}.csv`,
      ["id,q1,q2,q3,q4,town", ...cells.map((row, person) => `p${person},${row},T${person % 40}x`)].join("\n"),
    );
    const long = cells.flatMap((row, person) => row.map((cell, item) => `p${person},q${item + 1},${cell}`));
    writeFileSync(`${name}-long.csv`, ["who,what,said", ...long].join("\n"));
  }
  write("codes", (code, item) => (item === 1 ? 5 - code : code), "99");
  write("words", (code) => WORDS[code - 1], "Skip");
  write("letters", (code) => "ABCC"[code - 1]);
  write("twos", (code) => (code > 2 ? 2 : 1));
  write("votes", (code) => (code > 2 ? "Yes" : "No"));
  write("sides", (code) => (code > 2 ? "Pass" : "Fail"));
});

test.each([
  ["grm", "codes.csv", "--missing-code 99 --reverse q2"],
  ["rsm", "codes.csv", "--missing 99 --reverse q2"],
  ["gpcm", "codes-long.csv", "--missing 99 --reverse q2 --person-column who --item-column what --response-column said"],
  ["grsm", "words.csv", `--answers ${WORDS} --missing Skip`],
  ["pcm", "words.csv", `--answers ${WORDS} --missing Skip --reverse q1:q4`],
  ["nominal", "letters.csv", ""],
  ["2pl", "letters.csv", "--key C,C,C,C"],
  ["3pl", "letters.csv", "--key C,C,C,B|C --use-priors"],
  ["1pl", "twos.csv", ""],
  ["2pl", "twos.csv", "--yea 1 --nay 2"],
  ["irt", "twos.csv", ""],
  ["1pl", "votes.csv", "--reverse q1:q4"],
  ["2pl", "sides.csv", "--yea Pass --nay Fail"],
  ["1pl", "sides.csv", "--answers Fail,Pass"],
])("a bank of %s on %s %s scores as its fit does, and holds its items", async (model, file, flags) => {
  const fit = `fit ${model} ${file} --method mml --no-report --force`;
  await succeed(`${fit} ${flags} --out fit`);
  await succeed("export fit --format bank --out bank --force");
  for (const estimator of ["eap", "wle"]) {
    const rest = `${file} --estimator ${estimator}`;
    // The error of a WLE is a second difference of the information, and has five digits.
    expectClose(await scores(`bank/bank.json ${rest}`), await scores(`fit ${rest}`), estimator === "eap" ? 1e-6 : 5e-5);
  }
  const fitted = (await abilities("fit")).map(({ estimate }) => estimate);
  expectClose(
    (await scores(`bank ${file}`)).map((row) => row[1]),
    fitted,
    1e-6,
  );

  // At the fit's own items, the maximum is its own population. The bank's key and reversals need no flags.
  await succeed(
    `${fit} ${flags.replace(/--(key|reverse) \S+|--use-priors/g, "")} --fix-items bank/bank.json --out held`,
  );
  expect(readJson("held/fit.json").details.parameterCount).toBe(2);
  if (model !== "3pl")
    expectClose(
      (await abilities("held")).map(({ estimate }) => estimate),
      fitted,
      1e-3,
    );
  await succeed("export held --format bank --out again --force");
  // These two use different grids, between whose nodes the limits are interpolated.
  expectClose(await scores(`again ${file}`), await scores(`held ${file}`), 1e-5);
});

test("a table becomes a bank, which links to another and holds items under mcmc", async () => {
  writeFileSync("old.csv", "item;a;b\nq1;1,0;-2\nq2;0,5;-1\n");
  writeFileSync("new.csv", '"","a1","d","g","u"\n"q1",3.4,5.1,0,1\n"q2",1.7,1.7,0,1\n"q3",1,0,0,1\n');
  expect((await succeed("bank old.csv --scaling 1.7 --out old.json")).stderr).toMatch(/multiplied by 1.7/);
  expect((await succeed("bank new.csv --out new.json")).stderr).toMatch(/--scaling 1.7/);
  const { slope, intercept } = JSON.parse((await succeed("link new.json old.json --out linked.json --json")).stdout);
  expectClose([slope, intercept], [2, 1], 1e-5);
  expectClose(Object.values(readJson("linked.json").items[2].parameters), [0.5, 1], 1e-5);

  await succeed(
    "fit 2pl votes.csv --fix-items old.json --out drawn --warmup 60 --draws 60 --chains 2 --threads 1 --seed 1",
  );
  expect((await abilities("drawn", "easiness"))[0]).toMatchObject({ estimate: expect.closeTo(3.4, 9) });
  expect((await abilities("drawn", "abilityMean"))[0].sd).toBeGreaterThan(0);
});

test("bad answers and bad banks are named", async () => {
  const items = [{ label: "q1", family: "2pl", parameters: { discrimination: 1, difficulty: 0 } }];
  writeFileSync("one.json", JSON.stringify({ format: "thetakit-bank", version: 1, items }));
  writeFileSync("cut.json", '{"format": "thetakit-bank", "vers');
  writeFileSync("far.csv", "id,q1\nAnn,1\nBo,7\n");
  const problem = async (line) => (await run(line)).stderr;
  expect(await problem("score one.json far.csv")).toMatch(/"Bo".*"q1" has the answer 7/);
  expect(await problem("score one.json twos.csv")).toMatch(/no item "q2".*--omit q2,q3,q4/);
  expect(await problem("score cut.json far.csv")).toMatch(/cut.json: The bank is not whole JSON/);
  writeFileSync("odd.json", JSON.stringify({ ...readJson("one.json"), file: { columns: [null] } }));
  expect(await problem("score odd.json far.csv")).toMatch(/damaged "columns"/);
  expect(await problem("score none.json far.csv")).toMatch(/Could not read "none.json"/);
});
