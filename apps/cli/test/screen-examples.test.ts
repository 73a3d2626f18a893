import { listDatasets } from "@thetakit/datasets";
import { expect, test } from "vitest";
import { succeed } from "./helpers.js";

const BRIEF = "--chains 1 --warmup 5 --draws 5";
const OF_THE_SCREEN =
  /^(disconnected|weakly-linked|no-information|few-answers|possible-missing-code|stray-answer|odd-item|mixed-scales|long-scale|ability-sd|weak-first-item)$/;
const IQ_KEY = "--key 4,4,4,6,6,3,4,4,5,2,2,4,3,2,6,7";

const votes = [`ideal ${BRIEF}`, `pum ${BRIEF} --mode-trials 0`];
const ratings = ["rsm --method laplace", "grsm --method mml", "grm --method mml", `ggum ${BRIEF}`];
const suited: Record<string, string[]> = {
  s109: votes,
  nj07: [...votes, "ideal --method map"],
  sc9497: [...votes, "ideal --method map"],
  "supreme-court-2000": [...votes, `ggum ${BRIEF}`],
  rehnquist: [...votes, `ideal-dynamic ${BRIEF}`, `pum-dynamic ${BRIEF} --mode-trials 0`],
  "house-votes-84": [...votes, `mixture ${BRIEF}`],
  "verbal-aggression": [...ratings, `lsirm ${BRIEF}`],
  "conspiracist-beliefs": ["rsm --method mml", "grm --method mml"],
  lsat: ["1pl --method map", "2pl --method laplace", "2pl --method mml"],
  iqitems: [`2pl ${BRIEF} ${IQ_KEY}`, `nominal ${BRIEF}`],
  bfi: ["rsm --method mml", "grm --method mml", "pcm --method mml --reverse A1,C4,C5,E1,E2,O2,O5"],
  science: ["rsm --method mml", "gpcm --method mml"],
  zoo: [`mixture ${BRIEF}`, `lsirm ${BRIEF}`],
};

/** Each has people with one or two answers. */
const truly: Partial<Record<string, string[]>> = { "house-votes-84": ["few-answers"], iqitems: ["few-answers"] };

const names = listDatasets().flatMap(({ name, kind }) => (kind === "table" ? [] : name));

test.each(names)("%s draws no false alarm", async (name) => {
  for (const line of suited[name]) {
    const { stdout } = await succeed(`fit ${line} ${name} --seed 1 --threads 1 --json`);
    const { warnings } = JSON.parse(stdout) as { warnings: { code: string; message: string }[] };
    const alarms = warnings.filter(
      ({ code, message }) => OF_THE_SCREEN.test(code) || /run (away|to inf)/.test(message),
    );
    expect(
      alarms.map(({ code }) => code),
      line,
    ).toEqual(truly[name] ?? []);
  }
});
