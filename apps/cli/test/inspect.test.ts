import { describe, expect, test } from "vitest";
import { caseFile, contents, fitQuickly, shellWords } from "./files.js";
import { succeed, useScratchFolder } from "./helpers.js";

useScratchFolder();

describe("inspect", () => {
  test("gives each column's role and why, the scale and the gaps", async () => {
    const { stdout } = await succeed("inspect", caseFile("quiz-average-row"));
    for (const row of [
      /Surname +label/,
      /Institution +empty/,
      /State +detail/,
      /Grade\S+ +total +is the sum/,
      /Q. 6 \S+ +item/,
    ])
      expect(stdout).toMatch(row);
    expect(stdout).toMatch(/Scale: 1 for yes and 0 for no.\nMissing: nothing.\n\nTo fit it:\n +thetakit fit 2pl /);
  });

  test.each([
    ["pattern-counts", "count"],
    ["changed-vote", "response"],
    ["missing-code-ignored", "item"],
    ["one-two-coding", "item"],
    ["vote-words", "response"],
    ["worded-items-dropped", "detail"],
  ])("offers commands that fit %s", async (name, role) => {
    const { columns, commands } = JSON.parse((await succeed("inspect --json", caseFile(name))).stdout);
    expect(columns.map((column) => column.role)).toContain(role);
    const size = contents(await fitQuickly(name.startsWith("worded") ? "rsm" : "1pl", caseFile(name, "clean.csv")));
    const answers = size
      .join()
      .split(",")
      .filter((cell) => cell !== "NaN").length;
    for (const { command } of commands) {
      const { stdout } = await succeed(
        "",
        ...shellWords(command).slice(1),
        ...shellWords("--chains 1 --draws 5 --warmup 5"),
      );
      expect(stdout).toContain(`, ${answers.toLocaleString("en-US")} responses`);
    }
  });
});
