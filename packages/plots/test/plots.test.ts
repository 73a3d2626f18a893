import { createResponses, toSparse } from "@thetakit/core";
import { Random } from "@thetakit/distributions";
import { densityRegionFigure, diagnosticFigures, estimatesFigure, paletteColours, plotFigure } from "@thetakit/plots";
import { renderReport, renderSvg } from "@thetakit/plots/node";
import { assessConvergence, createDraws, labelledShape } from "@thetakit/posterior";
import { DOMParser, parseHTML } from "linkedom";
import { describe, expect, test } from "vitest";

const HOSTILE = ["</script><b>x", "A & B", '"__proto__'];
const frame = { name: "figure", title: HOSTILE[0], xLabel: "Across", yLabel: "Up" };
const each = (make) => HOSTILE.map(make);
const textsOf = (svg) =>
  [...new DOMParser().parseFromString(svg, "image/svg+xml").querySelectorAll("text")].map((node) => node.textContent);

const FIGURES = {
  intervals: { rows: each((label, place) => ({ label, estimate: place, lower: place - 1, upper: place + 1 })) },
  lines: {
    rows: [0, 1].flatMap((x) => each((label, y) => ({ x, y, label, lower: y - 1, upper: y + 1 }))),
    diagonal: true,
  },
  points: {
    rows: each((text, x) => ({ x, y: x * x, text })),
    cuts: [{ xSlope: 1, ySlope: 0, offset: 1 }],
    cloud: each((_, x) => ({ x, y: x })),
    equalScales: true,
  },
  bars: { rows: each((x, y) => ({ x, y })), curve: each((x, y) => ({ x, y })) },
  boxes: {
    rows: each((label) => ({ label, lower: 0, firstQuartile: 1, median: 2, thirdQuartile: 3, upper: 4, observed: 2 })),
  },
  heatmap: { valueLabel: "Value", rows: each((x, value) => ({ x, y: x, value })) },
};

function makeFit(shift = 0) {
  const random = new Random(1);
  const draws = createDraws({ position: labelledShape(HOSTILE, "person") }, 2, 400);
  draws.parameters.position.values.forEach(
    (_, place, values) => (values[place] = random.normal() + (place < 400 ? shift : 0)),
  );
  const tempering = { ladder: [1, 0.5], swapAttempts: [9], swapRates: [0.25], roundTrips: 3 };
  return {
    model: "toy",
    method: "mcmc",
    seed: 1,
    options: { positive: HOSTILE[0] },
    run: { warmup: 10, thin: 1, sampler: "exact" },
    data: {
      responses: createResponses([[1], [0], [null]], {
        people: HOSTILE,
        personDetails: [{ party: "R" }, { party: "D" }, { party: "R" }],
      }),
    },
    draws,
    converged: shift === 0,
    convergence: assessConvergence(draws, ["position"]),
    chains: [0, 1].map(() => ({ logLikelihood: -1, statistics: {}, tempering })),
    notes: [HOSTILE[0]],
    warnings: [],
    dropped: [{ unit: "item", reason: "unanimous", labels: HOSTILE }],
    details: {},
  };
}

describe.each(Object.entries(FIGURES))("%s", (kind, content) => {
  test("shows labels as typed", () => {
    const svg = renderSvg({ ...frame, kind, ...content });
    expect(svg).not.toMatch(/<b>|<\/script|& |NaN/);
    for (const label of [...HOSTILE, "Across"]) expect(textsOf(svg).join("\n")).toContain(label);
  });

  test("draws with no rows", () => {
    expect(renderSvg({ ...frame, kind, valueLabel: "Value", rows: [] })).toMatch(/^<svg(?!.*NaN)/);
  });
});

test("a House of 450 is named in full, in order, with room for each name", () => {
  const rows = Array.from({ length: 450 }, (_, place) => ({
    label: `Member ${place}`,
    estimate: place,
    lower: place,
    upper: place + 1,
  }));
  const svg = renderSvg({ ...frame, kind: "intervals", rows });
  expect(textsOf(svg).filter((text) => text.startsWith("Member"))).toEqual(rows.map(({ label }) => label).reverse());
  expect(Number(/viewBox="0 0 \d+ (\d+)"/.exec(svg)[1])).toBeGreaterThan(450 * 11);
});

test("a line with neither label nor group is drawn", () => {
  const rows = [0, 1, 2].map((x) => ({ x, y: x }));
  expect(renderSvg({ ...frame, kind: "lines", rows })).toMatch(/aria-label="line".*?<path[^>]* d="M[^"]*L[^"]*L/);
});

test("parties keep their colours", () => {
  const svg = renderSvg(estimatesFigure(makeFit()));
  expect(svg).toMatch(/fill="#0072b2"[^>]*><title>A &amp; B/);
  expect(svg.match(/<circle[^>]*#d55e00/g)).toHaveLength(2);
});

test("the rank plot shows a chain that sits apart", () => {
  const figures = diagnosticFigures(makeFit(100), { parameter: "position", labels: [0] });
  expect(figures.map(({ name }) => name)).toEqual([
    "trace",
    "density",
    "autocorrelation",
    "rank-plot",
    "shrink-factor",
    "swap-rates",
  ]);
  const shares = figures[3].rows.filter(({ group }) => group === "Chain 1").map(({ y }) => Math.round(100 * y));
  expect(shares).toEqual([...Array(10).fill(0), ...Array(10).fill(10)]);
});

test("a region is shaded between its limits", () => {
  const shaded = densityRegionFigure((value) => value, { lower: 1, upper: 2 }).rows.filter((row) => "lower" in row);
  expect([shaded[0].x, shaded.at(-1).x]).toEqual([1, 2]);
});

test("colours, dashes, the legend, columns, labels and a rug are drawn as asked", () => {
  const rows = ["a", "b"].flatMap((group) =>
    ["one", "two"].flatMap((panel) => [0, 1].map((x) => ({ x, y: x, group, panel }))),
  );
  const frame = { name: "f", title: "Title", xLabel: "x", yLabel: "y" };
  const lines = { ...frame, kind: "lines", rows };
  expect(paletteColours("tango", 7).slice(5)).toEqual(["#555753", "#cc0000"]);
  expect(renderSvg(lines, { colours: "tango" })).toMatch(/#cc0000[^]*#75507b/);
  expect(renderSvg(lines, { colours: ["teal", "#123"], dashes: ["solid", "dashed"] })).toMatch(
    /stroke-dasharray="6 3"[^]*teal/,
  );
  expect(() => renderSvg(lines, { colours: ["url(x)"] })).toThrow(/"colours"/);
  const count = (figure, options, pattern) => renderSvg(figure, options).split(pattern).length - 1;
  expect(["top", "bottom", "none"].map((legend) => count(lines, { legend }, ">a</text>"))).toEqual([1, 1, 0]);
  const height = (columns) => Number(/height="(\d+)"/.exec(renderSvg(lines, { columns }))[1]);
  expect(height(1)).toBeGreaterThan(height(2) + 140);
  const rug = [0.2, 0.4, 7].map((x) => ({ x, panel: "one", side: "top" }));
  expect(count({ ...lines, rug }, {}, "M0,-3L0,3")).toBe(2);
  const people = Array.from({ length: 40 }, (_, estimate) => ({
    label: `P${estimate}`,
    estimate,
    lower: 0,
    upper: 50,
  }));
  expect(count({ ...frame, kind: "intervals", rows: people }, { maxLabels: 5 }, /P\d+<\/text>/)).toBe(5);
});

test("a report opens with its verdict and keeps users' text as text", () => {
  const { document } = parseHTML(renderReport(makeFit(), { command: `thetakit fit toy '${HOSTILE[0]}'` }));
  expect(document.querySelector("h2").textContent).toBe("Converged");
  expect(document.querySelectorAll("b")).toHaveLength(0);
  expect(document.querySelector("#command").textContent).toContain(HOSTILE[0]);
  expect(JSON.parse(document.querySelector("#rows").textContent).rows.map((row) => row[1])).toEqual(HOSTILE);
  const apart = makeFit(3);
  expect(renderReport(apart)).not.toContain("thetakit resume");
  expect(renderReport({ ...apart, convergence: { ...apart.convergence, advisedDraws: 1200 } })).toMatch(
    /Not converged[^]*thetakit resume \. --draws 1200/,
  );
});

test("a report counts the cells of sparse data", () => {
  const observed = toSparse([
    [1, null],
    [0, 1],
  ]);
  expect(renderReport({ ...makeFit(), data: { observed } })).toContain(
    "2 people and 2 items: 3 responses, with 25.0% of cells missing",
  );
});

test("drawing without a document points to the Node entry", () => {
  expect(() => plotFigure({ ...frame, kind: "bars", rows: [] })).toThrow(/plots\/node/);
});

test("names that start with the same question keep what tells them apart", () => {
  const question = "How much do you agree with each of these statements about yourself? ";
  const rows = ["[I am calm]", "[I am tidy]"].map((end) => ({
    label: question + end,
    estimate: 0,
    lower: -1,
    upper: 1,
  }));
  expect(textsOf(renderSvg({ ...frame, kind: "intervals", rows }))).toEqual(
    expect.arrayContaining(["…calm]", "…tidy]"]),
  );
});
