import { expect, test } from "vitest";
import { read, succeed, useScratchFolder } from "./helpers.js";

useScratchFolder();

const lastLine = ({ stdout }) => stdout.trimEnd().split("\n").at(-1);

test.each(["TOY data.csv", "ideal supreme-court-2000"])("%s converges after the one advised resume", async (what) => {
  const model = what.startsWith("TOY") ? "--model TOY" : "";
  const short = await succeed(`fit ${what} --draws 10 --seed 1 --threads 1 --out few --force`);
  const [, command, flags] = /^To go on: thetakit (resume few) (.*)$/.exec(lastLine(short));
  for (const text of [short.stderr, read("few/report.html").replace(/<\/?code>/g, "")]) expect(text).toContain(flags);
  expect(lastLine(await succeed(`${command} ${flags} ${model} --threads 1 --no-report`))).toMatch(/^Converged/);
});

test.each(["TOY data.csv", "ideal supreme-court-2000"])("%s is fitted again after a short warm-up", async (what) => {
  const fit = `fit ${what} --warmup 5 --draws 10 --seed 1 --threads 1 --out cold-${what[0]}`;
  const [, flags] = /again with (--warmup .*) --force$/.exec(lastLine(await succeed(fit)));
  expect(read(`cold-${what[0]}/report.html`)).toContain(flags);
  expect(lastLine(await succeed(`${fit} ${flags} --force --no-report`))).toMatch(/^Converged/);
});

test("every interval of a fit has its name", async () => {
  const { stdout } = await succeed("fit ideal house-votes-84 --warmup 20 --draws 20 --seed 1 --threads 1 --out house");
  expect(stdout).toContain("lower and upper are the limits of 95% equal-tailed intervals.");
  expect(read("house/report.html")).toMatch(/with 95% shortest intervals[^]*those of 95% equal-tailed intervals/);
  expect((await succeed("summary house --interval hpd --level 0.9")).stderr).toContain("90% shortest intervals");
  const table = async (flags) => (await succeed(`export house --table ${flags}`)).stdout.split("\n");
  expect((await table("people"))[1]).toMatch(/,95% shortest intervals$/);
  expect((await table("parties --level 0.8")).slice(0, 2)).toEqual([
    "party,index,members,mean,lower,upper,limits",
    expect.stringMatching(/,range of the middle 80% of members' estimates$/),
  ]);
  expect((await succeed("fit TOY data.csv --method map")).stdout).toContain("95% normal intervals");
});
