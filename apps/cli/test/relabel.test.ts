import { existsSync, writeFileSync } from "node:fs";
import { beforeAll, expect, test } from "vitest";
import { read, run, succeed, useScratchFolder } from "./helpers.js";

useScratchFolder();

// One state under five numberings, of which the last two are 3-cycles and so differ from their inverses.
const orders = [
  [1, 2, 3],
  [1, 2, 3],
  [1, 2, 3],
  [2, 3, 1],
  [3, 1, 2],
];
const labels = [1, 1, 2, 2, 3, 3];
const means = [0, 5, 10];
const lines = (rows) => `${rows.map((row) => row.join(",")).join("\n")}\n`;

function drawsText(name, { first = 1, numberings = orders } = {}) {
  const variables = { mean: 3, variance: 3, z: 6 };
  const header = Object.entries(variables).flatMap(([stem, size]) =>
    Array.from({ length: size }, (_, place) => name(stem, place + first)),
  );
  const rows = numberings.map((order, draw) => {
    const byOld = (values) => values.map((_, old) => values[order.indexOf(old + 1)]);
    return [-draw - 1, ...byOld(means), ...byOld([1, 1.5, 2]), ...labels.map((label) => order[label - 1] - 1 + first)];
  });
  return lines([["lp__", ...header], ...rows]);
}

const brackets = (stem, index) => `${stem}[${index}]`;
const dots = (stem, index) => `${stem}.${index}`;
const settled = orders.map(() => orders[0]);
const permutations = lines([["label1", "label2", "label3"], ...orders]);
const NAMED = "--allocations z --parameters mean,variance";

beforeAll(() => {
  writeFileSync("draws.csv", drawsText(brackets));
  writeFileSync("x.csv", "name,x\na,0.1\nb,-0.2\nc,5.1\nd,4.8\ne,10.3\nf,9.9\n");
  writeFileSync("given.csv", permutations);
});

test.each([
  "ecr --pivot 2",
  "ECR",
  "ecr-iterative-1",
  "ecr-iterative-2 --data x.csv --family normal",
  "stephens --data x.csv --family normal",
  "pra --pivot 1",
  "aic --constraint variance",
  "sjw --data x.csv --family normal-sd",
  "data-based --data x.csv",
  "user-perm --permutations given.csv",
])("--method %s undoes 3-cycles", async (method) => {
  await succeed(`relabel draws.csv ${NAMED} --out each --force --method ${method}`);
  expect(read("each/permutations.csv")).toBe(permutations);
  expect(read("each/draws.csv")).toBe(drawsText(brackets, { numberings: settled }));
  expect(read("each/clusters.csv").match(/\d$/gm).map(Number)).toEqual(labels);
});

test.each([
  ["dots", dots, 1],
  ["bare digits", (stem, index) => stem + index, 1],
  ["indices and labels from 0", brackets, 0],
])("it reads %s", async (_name, name, first) => {
  writeFileSync("named.csv", drawsText(name, { first }));
  const { stderr } = await succeed(`relabel named.csv ${NAMED} --method ecr --pivot 1 --out named --force`);
  expect(read("named/permutations.csv")).toBe(permutations);
  expect(read("named/draws.csv")).toBe(drawsText(name, { first, numberings: settled }));
  expect(stderr.includes("start at 0")).toBe(first === 0);
});

test("--pivot counts rows from 1", async () => {
  await succeed(`relabel draws.csv ${NAMED} --method ecr --pivot 4 --out fourth`);
  expect(read("fourth/permutations.csv").split("\n")[4]).toBe("1,2,3");
});

test("Stan's files, with comments and no allocations, are joined and clustered", async () => {
  writeFileSync(
    "stan.csv",
    `# model = mix\n${drawsText(dots).replace("\n", "\n# Adaptation, terminated\n")}# Elapsed\n`,
  );
  await succeed("relabel stan.csv stan.csv --parameters mean,variance --data x.csv --family normal --out stan");
  expect(read("stan/clusters.csv")).toBe("observation,cluster\na,1\nb,1\nc,2\nd,2\ne,3\nf,3\n");
  expect(read("stan/draws.csv").split("\n")[10]).toMatch(/^2,-5,0,5,10,1,1.5,2,/);
});

test("variables with two indices are permuted along the right one", async () => {
  const header = "p.1.1,p.2.1,p.1.2,p.2.2,mu.1.1,mu.1.2,mu.2.1,mu.2.2";
  const [straight, swapped] = ["0.9,0.2,0.1,0.8,1,2,3,4", "0.1,0.8,0.9,0.2,2,1,4,3"];
  writeFileSync("wide.csv", [header, straight, straight, swapped].join("\n"));
  await succeed("relabel wide.csv --probabilities p --parameters mu --component-index 2 --out wide");
  expect(read("wide/draws.csv")).toBe(`${[header, straight, straight, straight].join("\n")}\n`);
});

test("several methods are aligned with a truth and compared", async () => {
  writeFileSync("truth.csv", "class\n2\n2\n3\n3\n1\n3\n");
  const { stdout } = await succeed(`relabel draws.csv ${NAMED} --method ecr,aic --truth truth.csv --out both --json`);
  expect(JSON.parse(stdout).similarity).toEqual({
    names: ["ecr", "aic", "truth"],
    values: [
      [1, 1, 5 / 6],
      [1, 1, 5 / 6],
      [5 / 6, 5 / 6, 1],
    ],
  });
  expect(read("both/clusters.csv")).toMatch(/^observation,cluster,aic\n1,2,2\n/);
  expect(read("both/draws-aic.csv")).toBe(read("both/draws.csv"));
  expect((await run(`relabel draws.csv ${NAMED} --out both`)).stderr).toMatch(/already exists/);
});

test.each([
  ["", (text) => text, /Name the variables/],
  [`${NAMED} --method best`, (text) => text, /no method "best"/],
  [`${NAMED} --method stephens`, (text) => text, /stephens needs --probabilities or --family/],
  [`${NAMED} --method ecr --pivot 6`, (text) => text, /--pivot is 6, but there are 5 draws/],
  [`${NAMED} --method ecr`, (text) => text.replace("lp__", "other"), /ecr needs --pivot/],
  [`${NAMED} --method aic --constraint 3`, (text) => text, /--constraint is "3"/],
  ["--allocations y", (text) => text, /no column is named like y\[1\].*"mean"/],
  [NAMED, (text) => text.replace("z[2]", "z[9]"), /skip or repeat/],
  [NAMED, (text) => text.replace("variance[3]", "other"), /3 components, but "variance" has 2/],
  [NAMED, (text) => text.replace(/2\n$/, "4\n"), /4 in row 5, column "z\[6\]".*1 to 3/],
  [NAMED, (text) => text.replace(/2\n$/, "0\n"), /0 in row 5, column "z\[6\]"/],
  [NAMED, (text) => text.replace("-2,0,", "-2,NA,"), /blank in row 2, column "mean\[1\]"/],
  [`${NAMED} --method user-perm --permutations bad.csv`, (text) => text, /Row 1 of "bad.csv"/],
  ["--parameters mean --data x.csv --family normal", (text) => text, /needs 2 values per component/],
])("bad input %# ends with status 2 and writes nothing", async (flags, change, message) => {
  writeFileSync("bad.csv", change(drawsText(brackets)));
  const { status, stderr } = await run(`relabel bad.csv --out never ${flags}`);
  expect(stderr).toMatch(message);
  expect([status, existsSync("never")]).toEqual([2, false]);
});

test("names match in any case, unless two variables differ only in that", async () => {
  writeFileSync("upper.csv", drawsText(brackets).toUpperCase());
  await succeed(`relabel upper.csv ${NAMED} --method ecr,aic --constraint Mean --out upper`);
  expect(read("upper/permutations.csv")).toBe(permutations);
  writeFileSync("twins.csv", drawsText(brackets).replaceAll("variance", "Mean"));
  await succeed("relabel twins.csv --parameters mean,Mean --method aic --out twins");
  expect((await run("relabel twins.csv --parameters MEAN --method aic --out none")).stderr).toMatch(/"mean".*"Mean"/);
});

test("a row that starts with a spreadsheet's error is no comment", async () => {
  writeFileSync("error.csv", drawsText(brackets).replace("\n-1,", "\n#DIV/0!,"));
  expect((await run(`relabel error.csv ${NAMED} --method ecr --out none`)).stderr).toMatch(/"#DIV\/0!" in row 1/);
});
