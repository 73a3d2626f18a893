import { simulateModel } from "@thetakit/mcmc";
import { expect, test } from "vitest";
import { loadBuiltIn } from "../src/models.js";
import { succeed, useScratchFolder } from "./helpers.js";

useScratchFolder();

test.each(["pcm", "rpcm", "1pl", "2pl", "lsirm"])("%s draws abilities with the SD that it is given", async (name) => {
  const settings = { people: 2000, items: 2, seed: 1, parameters: { abilitySd: [2] } };
  const { ability } = simulateModel(await loadBuiltIn(name), settings).parameters;
  const sd = Math.sqrt(ability.reduce((sum, value) => sum + value * value, 0) / 2000);
  expect(Math.abs(sd - 2)).toBeLessThan((4 * 2) / Math.sqrt(2 * 2000));
});

test("a mixture allocates people to the number of components that it is given", async () => {
  const model = await loadBuiltIn("mixture");
  for (let seed = 1; seed <= 5; seed++) {
    const { allocation } = simulateModel(model, { seed, parameters: { components: [1] } }).parameters;
    expect(new Set(allocation)).toEqual(new Set([1]));
  }
});

test("paths follow the autocorrelation that they are given", async () => {
  const options = { people: 2000, items: 2, periods: [1, 2], seed: 1, parameters: { rho: [0.2] } };
  const { position } = simulateModel(await loadBuiltIn("pum-dynamic"), options).parameters;
  const moment = (lag) =>
    position.reduce((sum, value, place) => sum + (place % 2 ? 0 : value * position[place + lag]), 0);
  expect(Math.abs(moment(1) / moment(0) - 0.2)).toBeLessThan(4 / Math.sqrt(2000));
});

test("a fit of simulated items ends with their table and the reliability", async () => {
  await succeed("simulate gpcm --people 200 --items 4 --categories 3 --seed 1 --out items.csv");
  const { stdout } = await succeed("fit gpcm items.csv --method mml");
  expect(stdout).toMatch(
    /label +family +codes +answers +discrimination +difficulty\[1\] +difficulty\[2\]\nItem 1 +gpcm +1 to 3 +200 +\d\.\d{3} /,
  );
  for (const model of ["gpcm", "rsm"]) {
    const printed = await succeed(`fit ${model} items.csv --method mml`);
    expect(printed.stdout).toMatch(/Items:\nlabel [^]*\nItem 4 [^]*Reliability:\nname +value\nempirical +0\.\d{3}\n/);
  }
});
