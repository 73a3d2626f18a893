import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { Random } from "@thetakit/distributions";
import { describe, expect, test } from "vitest";
import { read, run, succeed, useScratchFolder } from "./helpers.js";

useScratchFolder();

type Row = (number | null)[];
interface Printed {
  converged: boolean;
  convergence?: { advisedDraws?: number };
  warnings: { code: string; message: string }[];
  dropped: { unit: string; labels: string[] }[];
  summary: { parameter: string; label: string; estimate: number }[];
}

const caseFile = (name: string, file = "input.csv"): string => join(import.meta.dirname, "cases", name, file);
const MML = "--method mml";
const SHORT = "--chains 2 --warmup 100 --draws 100";
const range = (length: number): number[] => [...Array(length).keys()];

function write(name: string, rows: Row[]): string {
  const lines = rows.map((row, person) => [`r${person}`, ...row].join());
  writeFileSync(name, [["id", ...rows[0].map((_, item) => `v${item}`)].join(), ...lines].join("\n"));
  return name;
}

/** From a generalized rating scale model. Two levels are coded 0 and 1, and more from 1. */
function simulate(
  seed: number,
  { people = 200, items = 8, levels = 2, sd = 1, slope = (() => 1) as (item: number) => number, reach = 1.5 },
): Row[] {
  const random = new Random(seed);
  const difficulties = range(items).map(() => 0.5 * random.normal());
  const thresholds = range(levels - 1).map((step) => (levels === 2 ? 0 : reach * ((2 * step) / (levels - 2) - 1)));
  return range(people).map(() => {
    const ability = sd * random.normal();
    return difficulties.map((difficulty, item) => {
      let logit = 0;
      const logits = [0, ...thresholds.map((step) => (logit += slope(item) * (ability - difficulty - step)))];
      const noisy = logits.map((value) => value - Math.log(random.exponential()));
      return noisy.indexOf(Math.max(...noisy)) + Number(levels > 2);
    });
  });
}

/** Each block of rows on items of its own. */
function sideBySide(blocks: Row[][]): Row[] {
  return blocks.flatMap((rows, own) =>
    rows.map((row) => blocks.flatMap((other, block) => (block === own ? row : other[0].map(() => null)))),
  );
}

async function fit(model: string, file: string, flags = ""): Promise<Printed> {
  return JSON.parse((await succeed(`fit ${model} ${flags} --seed 1 --threads 1 --json`, file)).stdout) as Printed;
}

const codesOf = ({ warnings }: Printed): string[] => warnings.map(({ code }) => code);
const messageOf = ({ warnings }: Printed, code: string): string =>
  warnings.find((warning) => warning.code === code)?.message ?? "";
/** The first run of flags in a message, as a user would paste it. */
const cureIn = (message: string): string => /--[a-z][^,]*?(?=,? or |, |\.$|\.\n|\. )/.exec(message)?.[0] ?? "--no-cure";
const estimatesOf = ({ summary }: Printed, name: string): number[] =>
  summary.filter(({ parameter }) => parameter === name).map(({ estimate }) => estimate);

describe("groups that no item links", () => {
  const chamber = (seed: number, people: number): Row[] =>
    simulate(seed, { people, items: 15, slope: (item) => (item % 2 ? 2 : -2) });

  test.each([
    ["mirrored-chamber", 12, 12],
    ["disconnected-groups", 20, 12],
  ])("%s is not vouched for, and the cure fits one group", async (name, first, second) => {
    const whole = await fit("ideal", caseFile(name));
    expect(codesOf(whole)).toEqual(["disconnected"]);
    expect(whole.converged).toBe(false);
    expect(whole.convergence?.advisedDraws).toBeUndefined();
    const message = messageOf(whole, "disconnected");
    expect(message).toMatch(new RegExp(`group 1 has ${first} .* group 2 has ${second} `));
    const cured = await fit("ideal", caseFile(name), cureIn(message));
    expect(cured).toMatchObject({ converged: true, warnings: [] });
    expect(estimatesOf(cured, "position")).toHaveLength(first);
  });

  test("the table and the report rank within groups only", async () => {
    const { stdout } = await succeed(`fit ideal ${SHORT} --seed 1 --out apart`, caseFile("mirrored-chamber"));
    expect(stdout.match(/(?<=^position +)[HS]/gm)?.join("")).toBe("H".repeat(12) + "S".repeat(12));
    expect(stdout).not.toMatch(/^Converged|--draws/m);
    expect(read("apart/report.html")).toContain("Ideal points, group 2 of 2");
    expect(read("apart/report.html")).not.toContain("<h3>Ideal points</h3>");
  });

  test("a unanimous vote is no link, and a group is fitted as its own file is", async () => {
    const blocks = [chamber(1, 9), chamber(2, 14), chamber(3, 11)];
    const file = write(
      "three.csv",
      sideBySide(blocks).map((row) => [...row, 1]),
    );
    const { stderr } = await succeed(`fit pum ${file} ${SHORT} --seed 1 --out three`);
    expect(stderr).toContain("3 groups");
    const ranks = (await succeed("export three --table ranks")).stdout.trim().split("\n");
    const order = ranks[0].split(",").indexOf("order");
    expect(Math.max(...ranks.slice(1).map((line) => Number(line.split(",")[order])))).toBe(14);
    const chosen = await fit("ideal", file, "--method map --linked-group 3");
    const alone = await fit("ideal", write("alone.csv", blocks[0]), "--method map");
    expect(estimatesOf(chosen, "position")).toEqual(estimatesOf(alone, "position"));
  });

  test("only the prior links two forms of a test, or two anchored chambers", async () => {
    const forms = await fit("1pl", write("forms.csv", sideBySide([simulate(1, {}), simulate(2, {})])), MML);
    const anchors = `--anchors {"House0":-1,"House1":1,"Senate12":-1,"Senate13":1}`;
    const anchored = await fit("ideal", caseFile("mirrored-chamber"), `--method map ${anchors}`);
    for (const result of [forms, anchored]) {
      expect(messageOf(result, "disconnected")).toContain("Only the prior links them");
      expect(result.converged).toBe(true);
    }
  });

  test.each(["ideal-dynamic", "pum-dynamic"])(
    "%s links periods by people, and leaves out the silent",
    async (model) => {
      const rows = sideBySide([chamber(1, 10), chamber(2, 10)]);
      writeFileSync(
        "periods.csv",
        ["item,period", ...range(30).map((item) => `v${item},${item < 15 ? 1 : 2}`)].join("\n"),
      );
      const flags = `--periods periods.csv ${SHORT}`;
      const apart = await fit(model, write("terms.csv", rows), flags);
      const cured = await fit(model, "terms.csv", `${flags} ${cureIn(messageOf(apart, "disconnected"))}`);
      expect(estimatesOf(cured, "position")).toHaveLength(10);

      const staying = (count: number): Row[] =>
        rows.map((row, person) => (person < count ? row.map((vote, item) => vote ?? rows[10 + person][item]) : row));
      expect(codesOf(await fit(model, write("terms.csv", staying(1)), flags))).toContain("weakly-linked");
      const linked = await fit(model, write("terms.csv", [...staying(4), rows[0].map(() => null)]), flags);
      expect(codesOf(linked).join()).not.toMatch(/disconnected|weakly-linked|empty-person/);
      expect(linked.dropped).toMatchObject([{ unit: "person", labels: ["r20"] }]);
    },
  );
});

/** Follows the only warning's cure, and compares the result with the fit of the clean file. */
async function expectCure(model: string, input: string, clean: string, code: string, cure: string): Promise<void> {
  const faulty = await fit(model, input, MML);
  expect(codesOf(faulty)).toEqual([code]);
  expect(cureIn(messageOf(faulty, code))).toBe(cure);
  const cured = await fit(model, input, `${MML} ${cure}`);
  expect(cured.warnings).toEqual([]);
  expect(estimatesOf(cured, "ability")).toEqual(estimatesOf(await fit(model, clean, MML), "ability"));
}

describe("a suspicious code", () => {
  test.each(["rsm", "grm"])("zero-means-skipped, by %s", async (model) => {
    const [input, clean] = ["input.csv", "clean.csv"].map((file) => caseFile("zero-means-skipped", file));
    await expectCure(model, input, clean, "stray-answer", "--missing 0");
  });

  test.each([
    { code: 0, every: 13, model: "rsm" },
    { code: 5, every: 17, model: "pcm" },
    { code: 9, every: 101, model: "rsm" },
  ])("$code in every $every cells of ratings from 1 to 4", async ({ code, every, model }) => {
    const rows = simulate(4, { people: 300, items: 12, levels: 4 });
    const withSkips = (skip: number | null): Row[] =>
      rows.map((row, person) => row.map((answer, item) => ((person * 12 + item) % every === 0 ? skip : answer)));
    const [input, clean] = [write("coded.csv", withSkips(code)), write("blank.csv", withSkips(null))];
    // The levels between 4 and 9 have no finite thresholds, so that fit is also not converged.
    const faulty = await fit(model, input, MML);
    expect(cureIn(messageOf(faulty, "possible-missing-code"))).toBe(`--missing ${code}`);
    const cured = await fit(model, input, `${MML} --missing ${code}`);
    expect(cured.warnings).toEqual([]);
    expect(cured.summary).toEqual((await fit(model, clean, MML)).summary);
  });
});

describe("an item unlike the rest", () => {
  test("covariate-as-item", async () => {
    const [input, clean] = ["input.csv", "clean.csv"].map((file) => caseFile("covariate-as-item", file));
    await expectCure("rsm", input, clean, "odd-item", "--omit source");
  });

  test("a group coded 1 and 2, in the middle of ratings from 1 to 6", async () => {
    const rows = simulate(5, { people: 120, items: 7, levels: 6 });
    const input = write(
      "sex.csv",
      rows.map((row, person) => row.toSpliced(3, 0, 1 + (person % 2))),
    );
    await expectCure("pcm", input, write("plain.csv", rows), "odd-item", "--omit v3");
  });

  test("items with fewer levels are sent to pcm", async () => {
    const cut = simulate(6, { items: 9, levels: 5 }).map((row) =>
      row.map((answer, item) => (item > 6 ? Math.min(Number(answer), 3) : answer)),
    );
    for (const [file, named] of [
      [caseFile("binary-among-ratings"), '0 to 1 for "q1", "q2", "q3"'],
      [write("cut.csv", cut), '1 to 3 for "v7", "v8"'],
    ]) {
      const message = messageOf(await fit("rsm", file, MML), "mixed-scales");
      expect(message).toContain(named);
      const model = /fit the model (\w+)/.exec(message)?.[1] ?? "";
      expect(await fit(model, file, MML)).toMatchObject({ converged: true, warnings: [] });
    }
  });
});

describe("sliders", () => {
  test.each(["ggum", "gum", "grm", "pcm"])("%s says what they are", async (model) => {
    const { status, stderr } = await run(`fit ${model}`, caseFile("sliders"));
    expect(status).toBe(2);
    expect(stderr).toContain("0 to 100 ratings");
  });

  test("rsm, which can fit so many levels, warns", async () => {
    expect(messageOf(await fit("rsm", caseFile("sliders"), "--method map"), "long-scale")).toContain(
      "0 to 100 ratings",
    );
  });

  test("the model that the error names fits them", async () => {
    const random = new Random(7);
    const centred = range(40).map(() => {
      const level = 14 * random.normal();
      return range(5).map(() => Math.max(-50, Math.min(50, Math.round(level + 12 * random.normal()))));
    });
    for (const file of [caseFile("sliders"), write("centred.csv", centred)]) {
      const { stderr } = await run("fit ggum", file);
      const model = /Fit the model (\w+)/.exec(stderr)?.[1] ?? "";
      expect(await fit(model, file, cureIn(stderr))).toMatchObject({ converged: true, warnings: [] });
    }
  });
});

describe("data with no information", () => {
  test.each(["pum --positive p1", "rsm", "2pl", "3pl", "lsirm", "mixture", "TOY"])("%s warns", async (model) => {
    const result = await fit(model, caseFile("identical-people"), SHORT);
    expect(codesOf(result)).toContain("no-information");
    expect(codesOf(result)).not.toContain("constant-item");
    expect(result.converged).toBe(false);
  });

  test.each(["ideal", "ggum"])("%s, which has no item left, gives the same reason", async (model) => {
    expect((await run(`fit ${model}`, caseFile("identical-people"))).stderr).toContain("hold no information");
  });

  test("ratings that differ only in what is missing", async () => {
    const rows = range(12).map((person) =>
      [1, 4, 2, 5, 3].map((answer, item) => (person % 5 === item ? null : answer)),
    );
    expect(codesOf(await fit("rsm", write("same.csv", rows), "--method map"))).toEqual(["no-information"]);
  });
});

describe("after the fit", () => {
  test("slopes that run away are not converged, and mml cures them", async () => {
    const short = write("short.csv", simulate(8, { people: 800, items: 4, slope: () => 1.3 }));
    for (const file of [caseFile("short-test"), short]) {
      const mode = await fit("2pl", file, "--method map");
      expect(mode.converged).toBe(false);
      expect(cureIn(messageOf(mode, "not-converged"))).toBe(MML);
      const cured = await fit("2pl", file, MML);
      expect(cured).toMatchObject({ converged: true, warnings: [] });
      expect(Math.max(...estimatesOf(cured, "discrimination"))).toBeLessThan(3);
    }
  });

  test.each(["mcmc", "laplace", "vb", "pmc", "quadrature", "map"])("wide-abilities, by %s", async (method) => {
    const file = caseFile("wide-abilities");
    const held = await fit("rsm", file, `--method ${method}`);
    const cured = await fit("rsm", file, `--method ${method} ${cureIn(messageOf(held, "ability-sd"))}`);
    expect(cured).toMatchObject({ converged: true, warnings: [] });
    const [wanted] = estimatesOf(await fit("rsm", file, MML), "abilitySd");
    expect(Math.abs(estimatesOf(cured, "abilitySd")[0] / wanted - 1)).toBeLessThan(0.1);
    const [before, after] = [held, cured].map((result) => estimatesOf(result, "centredThreshold")[3]);
    // The truth is 3. A joint mode shrinks the abilities, and the thresholds with them, whatever the SD.
    expect(after).toBeGreaterThan(method === "map" ? before : 2.7);
  });

  test.each([
    { model: "rsm", flags: "", levels: 7, sd: 0.4 },
    { model: "1pl", flags: "--fix-ability-sd", levels: 2, sd: 2.5 },
  ])("$model with a true SD of $sd", async ({ model, flags, levels, sd }) => {
    const file = write("spread.csv", simulate(9, { people: 300, items: 20, levels, sd, reach: 1 }));
    const held = await fit(model, file, `--method laplace ${flags}`);
    const cured = await fit(model, file, `--method laplace ${flags} ${cureIn(messageOf(held, "ability-sd"))}`);
    expect(cured.warnings).toEqual([]);
    expect(Math.abs(estimatesOf(cured, "abilitySd")[0] / sd - 1)).toBeLessThan(0.15);
  });

  test("a useless first item is named, and the cure frees the scale of it", async () => {
    const noise = write("noise.csv", simulate(10, { items: 15, slope: (item) => (item === 0 ? 0.1 : 1.5) }));
    for (const [file, first] of [
      [caseFile("noise-first-item"), '"q1"'],
      [noise, '"v0"'],
    ]) {
      const message = messageOf(await fit("2pl", file), "weak-first-item");
      expect(message).toContain(first);
      const cured = await fit("2pl", file, cureIn(message));
      expect(codesOf(cured)).not.toContain("weak-first-item");
      const slopes = estimatesOf(cured, "discrimination").slice(1);
      expect(Math.abs(slopes.reduce((sum, slope) => sum + slope) / slopes.length - 1.5)).toBeLessThan(0.3);
    }
  });
});

describe("blank rows change no criterion", () => {
  async function criteriaOf(line: string, file: string): Promise<number[]> {
    await succeed(`fit ${line} --no-report --force --out criteria`, file);
    const { stdout } = await succeed("export criteria --table criteria");
    return (stdout.match(/(?<=^(aic|bic|caic|sabic|parameterCount),).*/gm) ?? []).map(Number);
  }

  test.each(["1pl --method map", "1pl --method mml", "pcm --method mml", "rsm --method map"])("%s", async (line) => {
    const rows = simulate(11, { people: 50, levels: 4 });
    const files = line.startsWith("1pl")
      ? ["input.csv", "clean.csv"].map((file) => caseFile("blank-rows-change-aic", file))
      : [write("padded.csv", [...rows, ...range(9).map(() => rows[0].map(() => null))]), write("full.csv", rows)];
    const [padded, clean] = [await criteriaOf(line, files[0]), await criteriaOf(line, files[1])];
    expect(clean.length).toBeGreaterThan(2);
    expect(padded).toEqual(clean.map((value): unknown => expect.closeTo(value, 3)));
  });
});
