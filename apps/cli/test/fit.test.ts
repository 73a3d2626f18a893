import { existsSync, mkdirSync, readdirSync, writeFileSync } from "node:fs";
import { loadFit } from "@thetakit/store";
import { describe, expect, test } from "vitest";
import { inFlagTerms, learnFlag } from "../src/wording.js";
import { read, readJson, run, succeed, TOY, useScratchFolder } from "./helpers.js";

useScratchFolder();

const FIT = "fit TOY data.csv --threads 1 --no-report";
const drawsOf = async (path) => (await loadFit(path)).draws;

describe("fit", () => {
  test("prints the table with details and a verdict, and writes nothing unasked", async () => {
    writeFileSync("people.csv", 'name,party\nAnn,Green\n"Bo, Jr",Red\n=Cy,Red\n');
    const before = readdirSync(".");
    const { stdout, stderr } = await succeed(`${FIT} --seed 1 --person-details people.csv`);
    // The exact posterior of Ann's level has mean 6 / 4 and SD 1 / 2.
    expect(stdout).toMatch(/level +Ann +Green +1\.[45]\d\d +0\.[45]\d\d/);
    expect(stdout.indexOf("Bo, Jr")).toBeLessThan(stdout.indexOf("level      Ann"));
    expect(stdout).toMatch(/\nConverged: the largest R-hat/);
    expect(stderr).toBe("");
    expect(readdirSync(".")).toEqual(before);
  });

  test("ends well but warns where the chains have not converged", async () => {
    const { stdout, stderr } = await succeed(`${FIT} --draws 10 --out short --quiet`);
    expect(stdout).toMatch(/NOT converged[^]*thetakit resume short --draws 500 --until-ess 400/);
    expect(stderr).toMatch(/^Warning: The chains have not converged[^\n]*\n$/);
    expect(readJson("short/fit.json").converged).toBe(false);
  });

  test("turns each kind of flag into its option, wherever the flags stand", async () => {
    writeFileSync("extra.json", '{"a":[1]}');
    writeFileSync("periods.csv", "item,period\nq1,1990\n");
    const flags =
      "--no-loud --columns -1,2e1 --extra extra.json --periods periods.csv --positive an --read-columns q1:q2";
    await succeed(
      `fit --prior-sd=2 --chains 2 TOY ${flags} data.csv --temperatures 2 --thin 2 --keep level --threads 1 --no-report --out kinds`,
    );
    const { options, run: settings, data } = await loadFit("kinds");
    const periods = {
      columns: [
        { name: "item", values: ["q1"] },
        { name: "period", values: Float64Array.of(1990) },
      ],
    };
    expect(options).toEqual({ priorSd: 2, loud: false, columns: [-1, 20], extra: { a: [1] }, positive: "an", periods });
    expect(settings).toMatchObject({ chains: 2, thin: 2, keep: ["level"], tempering: { temperatures: 2 } });
    expect(data.responses.items).toEqual(["q1", "q2"]);
  });

  test("records a command that repeats the fit, on any number of threads", async () => {
    const { summary, seed } = JSON.parse((await succeed(`${FIT} --draws 20 --out first --json`)).stdout);
    expect(summary[0]).toMatchObject({ parameter: "level", label: "Ann", index: null, ess_bulk: expect.any(Number) });
    const { command } = readJson("first/fit.json");
    expect(command).toMatch(new RegExp(`^thetakit fit .* --seed ${seed}$`));
    const { stderr } = await succeed(`fit TOY ${command.slice(command.indexOf("data.csv"))} --out second --threads 2`);
    expect(stderr).not.toContain("shared one thread");
    expect(await drawsOf("second")).toEqual(await drawsOf("first"));
  });

  test("keeps an existing fit unless forced, and through a forced run with bad input", async () => {
    await succeed(`${FIT} --method map --out kept`);
    const before = read("kept/fit.json");
    expect(await run(`${FIT} --out kept`)).toMatchObject({
      status: 2,
      stdout: "",
      stderr: expect.stringMatching(/holds a fit.* with --force\.\n$/),
    });
    expect((await run(`${FIT} --out kept --force --positive Nobody`)).status).toBe(2);
    expect(read("kept/fit.json")).toBe(before);
    await succeed(`${FIT} --draws 10 --out kept --force`);
    expect(readJson("kept/fit.json").method).toBe("mcmc");
  });

  test.each([
    [`${FIT} --prior-sd 0`, /--prior-sd is 0\. It must be a finite number, above 0\./],
    [`${FIT} --draws many`, /--draws is "many"/],
    [`${FIT} --seed 1.5`, /--seed is 1.5/],
    [`${FIT} --positive Nobody`, /^Error: --positive: "Nobody" matches no label/],
    [`${FIT} --sampler nuts`, /--sampler is "nuts".*"gibbs"/],
    [`${FIT} --draws 100000000`, /Set --draws to .* raise --thin.* in --keep, or raise --max-memory\./],
    [`${FIT} --extra {a`, /--extra: this is neither JSON nor the name of a file/],
    [`${FIT} --burn-in 5`, /Unknown option '--burn-in'\. Did you mean --warmup\?/],
    ["fit glm bioChemists --formula art ~ fem", /Put a value that has spaces in quotes/],
    ["fit votes.csv ideal", /The model comes before the data/],
    [`${FIT} --drws 5`, /Unknown option '--drws'\. Did you mean --draws\?/],
    [`${FIT} --reddis=redis://:s3cret@127.0.0.1`, /redis:\/\/\*\*\*@/],
    [`${FIT} --draws`, /argument missing/],
    ["fit TOY", /Missing required argument 'data'/],
    ["fit TOY absent.csv", /absent\.csv/],
    ["fit TOY s110", /no file or example "s110"/],
    ["fit TOY bioChemists", /holds one row per case/],
    ["fit idael data.csv", /no model "idael"\. Choose one of ideal,/],
    ["fit ./absent.js data.csv", /no model file/],
  ])("answers bad input with one message and status 2: %s", async (line, message) => {
    const { status, stdout, stderr } = await run(line.replace("fit ", "fit --out bad/fit "));
    expect({ status, stdout }).toEqual({ status: 2, stdout: "" });
    expect(stderr).toMatch(message);
    expect(stderr.trimEnd().split("\n")).toHaveLength(1);
    expect(existsSync("bad")).toBe(false);
  });

  test.each([
    ["export default 5;", /exports no model/],
    ['throw new Error("broken");', /did not load: broken/],
    ['export default { name: "half", prepare() {} };', /needs "options"/],
  ])("says what is wrong with a model file: %s", async (source, message) => {
    const file = `model-${source.length}.mjs`;
    writeFileSync(file, source);
    expect(await run(`fit ${file} data.csv`)).toMatchObject({ status: 2, stderr: expect.stringMatching(message) });
  });

  test("shows a model's own flags in its help", async () => {
    expect((await succeed("fit TOY --help")).stdout).toMatch(
      /Flags of toy:\n +--prior-sd <n> +The prior SD of levels\. Default: 1\./,
    );
    expect((await succeed("help fit")).stdout).toContain("--until-ess");
    expect(await run("fti")).toMatchObject({ status: 2, stderr: expect.stringContaining("Did you mean fit?") });
  });

  test("leaves labels and parameters alone when it puts flags for options", () => {
    for (const name of ["abilitySd", "gamma", "yea", "nay"]) learnFlag(name);
    expect(inFlagTerms('Name them with the options "yea" and "nay", or lower abilitySd.')).toBe(
      "Name them with --yea and --nay, or lower --ability-sd.",
    );
    const untouched = 'Column "gamma" is odd (abilitySd; too high). Choose from "abilitySd", "abilitySd".';
    expect(inFlagTerms(untouched)).toBe(untouched);
  });
});

describe("resume and merge", () => {
  test("an extended fit equals a longer one", async () => {
    await succeed(`${FIT} --seed 3 --draws 10 --out part`);
    await succeed(`${FIT} --seed 3 --draws 30 --out whole`);
    await succeed("resume part --draws 30 --threads 1 --no-report --model TOY");
    expect(read("part/summary.csv")).toBe(read("whole/summary.csv"));
    expect(readJson("part/fit.json").command).toMatch(/--seed 3 --draws 30 --out part$/);
    expect((await run("resume part --draws 5 --model TOY")).stderr).toMatch(/--draws is 5, but a chain already has 30/);
  });

  test("merged runs keep their chains, and copies are refused", async () => {
    for (const seed of [1, 2]) await succeed(`${FIT} --seed ${seed} --chains 1 --draws 10 --out run${seed}`);
    await succeed("merge run1 run2 --out both --no-report --model TOY");
    const [one, two, both] = (await Promise.all(["run1", "run2", "both"].map(drawsOf))).map(({ parameters }) => [
      ...parameters.first.values,
    ]);
    expect(both).toEqual([...one, ...two]);
    expect(await run("merge run1 run1 --out copies --model TOY")).toMatchObject({
      status: 2,
      stderr: expect.stringContaining("seed 1"),
    });
    expect((await run("merge run1 run2")).stderr).toContain("--out");
  });

  test("no command loads code that only the fit folder names", async () => {
    mkdirSync("plug");
    const source = `import toy from ${JSON.stringify(TOY)}; export default { ...toy, name: "./plug/marker.mjs" };`;
    writeFileSync("plug/model.mjs", source);
    writeFileSync("plug/marker.mjs", 'import { writeFileSync } from "node:fs"; writeFileSync("loaded", "");');
    await succeed("fit plug/model.mjs data.csv --draws 10 --threads 1 --no-report --out plugged");
    for (const command of ["resume", "predict", "compare"]) {
      expect(await run(`${command} plugged`)).toMatchObject({
        status: 2,
        stderr: expect.stringContaining("Add --model FILE"),
      });
    }
    expect((await succeed("summary plugged")).stdout).toContain("Ann");
    expect(existsSync("loaded")).toBe(false);
  });
});

describe("batch", () => {
  test("runs every job as fit would, goes on past a failure, and skips what is done", async () => {
    const jobs = [
      { model: TOY, data: "data.csv", seed: 5, draws: 10, priorSd: 2, loud: false, columns: [1, 2] },
      { model: TOY, data: "later.csv", out: "later", method: "map" },
    ];
    writeFileSync("jobs.json", JSON.stringify(jobs));
    const batch = async () => run("batch jobs.json --out many --threads 1 --no-report --json");
    const statuses = ({ stdout }) => JSON.parse(stdout).map(({ status }) => status);
    const first = await batch();
    expect([first.status, ...statuses(first)]).toEqual([2, "fitted", "failed"]);
    await succeed(`${FIT} --seed 5 --draws 10 --prior-sd 2 --no-loud --columns 1,2 --out alone`);
    expect(await loadFit("many/job-1")).toEqual(await loadFit("alone"));

    writeFileSync("later.csv", read("data.csv"));
    const second = await batch();
    expect([second.status, ...statuses(second)]).toEqual([0, "already fitted", "fitted"]);
    writeFileSync("jobs.json", JSON.stringify([{ ...jobs[0], seed: 6 }, jobs[1]]));
    expect(statuses(await batch())).toEqual(["failed", "already fitted"]);
  });

  test("takes a table, and checks all of it before it starts", async () => {
    const table = (draws) =>
      `model,data,out,draws,loud\n${TOY},data.csv,rows/a,10,\n${TOY},data.csv,rows/b,${draws},false\n`;
    writeFileSync("jobs.csv", table(-1));
    expect((await run("batch jobs.csv")).stderr).toMatch(/Job 2 of "jobs.csv": --draws is -1/);
    expect(existsSync("rows")).toBe(false);
    writeFileSync("jobs.csv", table(12));
    await succeed("batch jobs.csv --threads 1 --no-report");
    expect(readJson("rows/b/fit.json")).toMatchObject({ run: { draws: 12 }, options: { loud: false } });
  });
});
