// Every model, with what it needs to fit small simulated data.
import { writeFileSync } from "node:fs";
import { Random } from "@thetakit/distributions";
import { BUILT_INS } from "../src/built-ins.js";

const BY_DATA = {
  votes: { size: "--people 10 --items 12" },
  "dated-votes": { size: "--people 8 --items 12", flags: "--periods periods.csv" },
  ratings: { size: "--people 20 --items 4 --categories 3" },
  binary: { size: "--people 14 --items 5" },
  counts: { size: "--people 14 --items 5" },
};
const OWN_FLAGS = {
  rpcm: { flags: "--slopes" },
  irt: { flags: "--families gpcm" },
  mixture: { flags: "--max-clusters 4" },
};

export const SAMPLED_MODELS = Object.fromEntries(
  BUILT_INS.filter(({ data }) => data !== "table").map(({ name, data }) => [
    name,
    { ...BY_DATA[data], ...OWN_FLAGS[name] },
  ]),
);

export const REGRESSIONS = BUILT_INS.filter(({ data }) => data === "table").map(({ name }) => name);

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
