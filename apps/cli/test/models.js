// Every model, with what it needs to fit small simulated data.
import { writeFileSync } from "node:fs";
import { Random } from "@thetakit/distributions";

const VOTES = { size: "--people 10 --items 12" };
const DYNAMIC = { size: "--people 8 --items 12", flags: "--periods periods.csv" };
const RATINGS = { size: "--people 20 --items 4 --categories 3" };
const ANSWERS = { size: "--people 14 --items 5" };

export const SAMPLED_MODELS = {
  ideal: VOTES,
  "ideal-dynamic": DYNAMIC,
  pum: VOTES,
  "pum-dynamic": DYNAMIC,
  ggum: RATINGS,
  gum: RATINGS,
  lsirm: ANSWERS,
  rsm: RATINGS,
  grsm: RATINGS,
  "1pl": ANSWERS,
  "2pl": ANSWERS,
  grm: RATINGS,
  pcm: RATINGS,
  gpcm: RATINGS,
  nominal: RATINGS,
  sequential: RATINGS,
  "3pl": ANSWERS,
  "4pl": ANSWERS,
  "5pl": ANSWERS,
  rpcm: { ...ANSWERS, flags: "--slopes" },
  irt: { ...RATINGS, flags: "--families gpcm" },
  mixture: { ...ANSWERS, flags: "--max-clusters 4" },
};

export const REGRESSIONS = ["zeroinfl", "hurdle", "glm"];

/** Writes a model's data into the working folder, with `run` for commands, and returns the start of its fit command. */
export async function prepareModel(name, run) {
  if (REGRESSIONS.includes(name)) {
    const random = new Random(1);
    const rows = Array.from({ length: 40 }, (_, row) => {
      const count = random.uniform() < 0.3 ? 0 : Math.floor(random.uniform() * (4 + (row % 5)));
      return `${count},${row % 5},${row % 2 ? "a" : "b"}\n`;
    });
    writeFileSync(`${name}.csv`, `y,x,group\n${rows.join("")}`);
    return `fit ${name} ${name}.csv --formula y~x+group --seed 1 --no-report`;
  }
  const { size, flags = "" } = SAMPLED_MODELS[name];
  writeFileSync(
    "periods.csv",
    `item,period\n${Array.from({ length: 12 }, (_, item) => `Item ${item + 1},${1990 + (item >> 2)}\n`).join("")}`,
  );
  await run(`simulate ${name} ${size} ${flags} --seed 1 --out ${name}.csv --force`);
  return `fit ${name} ${name}.csv ${flags} --seed 1 --chains 2 --threads 1 --no-report`;
}
