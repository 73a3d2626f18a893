import { createResponses, toResponses } from "@thetakit/core";
import { fitGrm, fitIrt, fitPcm, fitRpcm, irtItemFit, irtModel, judgeIrt, simulateIrt } from "@thetakit/irt";
import { pointEstimates } from "@thetakit/posterior";
import { describe, expect, it } from "vitest";
import { SHORT, withDetails } from "./helpers.js";

const MML = { method: "mml" };
const TABLES = [
  "reliability",
  "precision",
  "classical",
  "s-x2",
  "q3",
  "srmsr",
  "parallel-analysis",
  "person-fit",
  "sum-scores",
];

function simulate(seed, { items = 10, people = 800, families = "pcm" } = {}) {
  const { values } = toResponses(simulateIrt({ seed, people, items, families }).data.observed);
  return Array.from({ length: people }, (_, person) =>
    Array.from(values.subarray(person * items, (person + 1) * items)),
  );
}

const [ROWS, STRANGERS] = [simulate(1), simulate(2)];
const flagged = (rows) => rows.filter((row) => row.flagged);
const labelsOf = (rows) => flagged(rows).map(({ label }) => label);
const valuesOf = (fit) => judgeIrt(fit, "reliability").map(({ value }) => value);
const lastItem = (fit) => fit.data.observed.items.at(-1);

function heard(fit, table) {
  const messages = [];
  const journal = { note: (text) => messages.push(text), warn: (_code, text) => messages.push(text), drop() {} };
  return { rows: judgeIrt(fit, table, {}, journal), said: messages.join("\n") };
}

describe("faults", () => {
  it("finds none in answers from the model", async () => {
    const fit = await fitPcm(ROWS, MML);
    for (const table of ["classical", "s-x2", "q3", "srmsr", "parallel-analysis", "sum-scores"])
      expect(flagged(judgeIrt(fit, table)), table).toEqual([]);
    expect(flagged(irtItemFit(fit))).toEqual([]);
  });

  it("catches a random item", async () => {
    const rows = ROWS.map((row, person) => [...row, STRANGERS[person][0]]);
    const [fixed, free] = [await fitPcm(rows, MML), await fitGrm(rows, MML)];
    expect(labelsOf(irtItemFit(fixed))).toEqual([lastItem(fixed)]);
    expect(labelsOf(judgeIrt(fixed, "s-x2"))).toContain(lastItem(fixed));
    // A free slope fits it with a flat curve.
    expect(labelsOf(judgeIrt(free, "classical"))).toEqual([lastItem(free)]);
  });

  it("catches a duplicated item", async () => {
    const fit = await fitPcm(
      ROWS.map((row) => [...row, row[2]]),
      MML,
    );
    const pairs = flagged(judgeIrt(fit, "q3")).map(({ first, second }) => [first, second]);
    expect(pairs).toEqual([[fit.data.observed.items[2], lastItem(fit)]]);
  });

  it("catches a second dimension", async () => {
    const fit = await fitGrm(
      ROWS.map((row, person) => [...row, ...STRANGERS[person].slice(0, 4)]),
      MML,
    );
    expect(flagged(judgeIrt(fit, "parallel-analysis")).map(({ component }) => component)).toEqual([2]);
    expect(judgeIrt(fit, "srmsr")[0].flagged).toBe(true);
  });

  it("catches someone who answers at both extremes", async () => {
    const [lowest, highest] = [Math.min(...ROWS.flat()), Math.max(...ROWS.flat())];
    const fit = await fitPcm([ROWS[0].map((_, item) => (item % 2 ? lowest : highest)), ...ROWS], MML);
    expect(judgeIrt(fit, "person-fit")[0].flagged).toBe(true);
  });
});

describe("kinds of fit", () => {
  it("judges a sampled fit much as a maximum", async () => {
    const [sampled, maximum] = [await fitPcm(ROWS, SHORT), await fitPcm(ROWS, MML)];
    // The SD of abilities has a posterior SD near 0.04, and reliability moves by a fifth of its error.
    valuesOf(sampled).forEach((value, place) => expect(value).toBeCloseTo(valuesOf(maximum)[place], 2));
    for (const table of TABLES) expect(judgeIrt(sampled, table).length, table).toBeGreaterThan(0);
  });

  it("gives a Rasch sum the score of the people who have it", async () => {
    const fit = await fitPcm(ROWS, MML);
    const bySum = new Map(judgeIrt(fit, "sum-scores").map(({ sum, estimate }) => [sum, estimate]));
    pointEstimates(fit, "ability").forEach((ability, person) =>
      expect(bySum.get(ROWS[person].reduce((sum, code) => sum + code))).toBeCloseTo(ability, 4),
    );
  });

  it("counts a weight as so many people", async () => {
    const weightOf = (person) => (ROWS[person][0] > ROWS[0][0] ? 3 : 1);
    const weighted = await fitPcm(withDetails(ROWS, { weight: weightOf }), { ...MML, weights: "weight" });
    const repeated = await fitPcm(
      ROWS.flatMap((row, person) => Array(weightOf(person)).fill(row)),
      MML,
    );
    valuesOf(weighted).forEach((value, place) => expect(value).toBeCloseTo(valuesOf(repeated)[place], 3));
    for (const table of ["q3", "srmsr"])
      expect(judgeIrt(weighted, table)[0][table]).toBeCloseTo(judgeIrt(repeated, table)[0][table], 4);
  });

  it("judges each scale by itself", async () => {
    const data = createResponses(ROWS.map((row, person) => [...row.slice(0, 6), ...STRANGERS[person].slice(0, 4)]));
    const { items } = data;
    const fit = await fitPcm(data, { ...MML, scales: `A=${items[0]}:${items[5]},B=${items[6]}:${items[9]}` });
    const alone = valuesOf(
      await fitPcm(
        STRANGERS.map((row) => row.slice(0, 4)),
        MML,
      ),
    );
    const second = judgeIrt(fit, "reliability").filter(({ scale }) => scale === "B");
    second.forEach(({ value }, place) => expect(value).toBeCloseTo(alone[place], 2));
    expect(second).toHaveLength(3);
    expect(judgeIrt(fit, "q3")).toHaveLength(15 + 6);
    for (const table of TABLES) expect(new Set(judgeIrt(fit, table).map(({ scale }) => scale)).size, table).toBe(2);
  });

  it("pools groups, unless their items differ", async () => {
    const data = withDetails(ROWS, { half: (person) => (person % 2 ? "odd" : "even") });
    const pooled = valuesOf(await fitPcm(data, { ...MML, group: "half" }));
    valuesOf(await fitPcm(ROWS, MML)).forEach((value, place) => expect(pooled[place]).toBeCloseTo(value, 2));
    const split = await fitPcm(data, { ...MML, group: "half", differ: [data.items[0]] });
    const firsts = judgeIrt(split, "s-x2").filter(({ label }) => label.includes("("));
    expect(firsts.map(({ scale, people }) => [scale, people])).toEqual([
      ["even", 400],
      ["odd", 400],
    ]);
  });

  it("says whom S-X2 leaves out, and what mostly missing cells rule out", async () => {
    const gapped = await fitPcm(
      ROWS.map((row, person) => (person < 30 ? [null, ...row.slice(1)] : row)),
      MML,
    );
    expect(heard(gapped, "s-x2").said).toMatch(/leaves out 30 of 800/);
    const scattered = ROWS.map((row, person) =>
      row.map((code, item) => (((person * 37) >> item) & 1 && (person + item) % 4 ? code : null)),
    );
    const sparse = await fitPcm(scattered, MML);
    const { rows, said } = heard(sparse, "reliability");
    expect(rows.map(({ name }) => name)).toEqual(["empirical"]);
    expect(said).toMatch(/Most cells are missing/);
    expect(() => judgeIrt(sparse, "s-x2")).toThrow(/50 people who answered the same/);
    expect(() => judgeIrt(sparse, "sum-scores")).toThrow(/most cells are missing/);
    expect(judgeIrt(sparse, "q3").length).toBeGreaterThan(30);
  });

  it("refuses what unordered answers and counts do not have", async () => {
    const nominal = await fitIrt(ROWS, { ...MML, families: "nominal" });
    for (const table of ["classical", "q3", "srmsr", "parallel-analysis", "sum-scores"])
      expect(() => judgeIrt(nominal, table), table).toThrow(/have no order/);
    expect(heard(nominal, "reliability").said).toMatch(/no alpha/);
    expect(flagged(judgeIrt(nominal, "s-x2"))).toEqual([]);
    const counts = await fitRpcm(simulate(3, { families: "rpcm", people: 300, items: 6 }), MML);
    for (const table of ["s-x2", "srmsr", "sum-scores"])
      expect(() => judgeIrt(counts, table), table).toThrow(/hold counts/);
    expect(flagged(judgeIrt(counts, "q3"))).toEqual([]);
    // At 1%, more than 10 of 300 has a chance of 0.0003.
    expect(flagged(judgeIrt(counts, "person-fit")).length).toBeLessThanOrEqual(10);
  });

  it("draws observed points on the curves of a true model, and each item beside the people", async () => {
    const figures = irtModel.figures(await fitIrt(ROWS, { ...MML, families: "pcm" }));
    const { rows, points } = figures.find(({ name }) => name === "observed-curves");
    for (const { x, y, panel } of points) {
      const line = rows.filter((row) => row.panel === panel);
      const right = line.findIndex((row) => row.x > x);
      const [from, to] = [line[right - 1], line[right]];
      // Four standard errors of a mean of 80 answers whose SD is at most 1.2.
      expect(Math.abs(y - from.y - ((to.y - from.y) * (x - from.x)) / (to.x - from.x))).toBeLessThan(0.54);
    }
    expect(figures.find(({ name }) => name === "person-item-map").rows).toHaveLength(10 + 5);
  });
});
