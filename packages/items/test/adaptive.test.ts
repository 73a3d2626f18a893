import { readFileSync } from "node:fs";
import { normalQuantile, Random } from "@thetakit/distributions";
import { answerItem, loadBank, scoreAnswers, simulateAdaptiveTest, startAdaptiveTest } from "@thetakit/items";
import { describe, expect, test } from "vitest";

const read = (name) => JSON.parse(readFileSync(new URL(`fixtures/${name}`, import.meta.url), "utf8"));
const bankOf = (items, rest = {}) => loadBank({ format: "thetakit-bank", version: 1, items, ...rest });
const random = new Random(1);
const ITEMS = Array.from({ length: 45 }, (_, place) => ({
  label: `q${place}`,
  family: "2pl",
  content: "abc"[place % 3],
  parameters: { discrimination: 1 + 1.5 * random.uniform(), difficulty: random.normal() },
}));
const bank = bankOf(ITEMS);
const SHARES = { a: 0.5, b: 0.3, c: 0.2 };
const alternate = (state) => state.asked.length % 2;

/** Every state of a test. */
function take(design, answer = alternate, from = bank, between = (state) => state) {
  const states = [startAdaptiveTest(from, design)];
  for (let [state] = states; state.next !== null; states.push(state)) {
    state = answerItem(from, between(state), state.next, answer(state));
  }
  return states;
}

describe.each(Object.entries(read("adaptive.json").cases))("catR on a bank of %s items", (family, { items, tests }) => {
  const parametersOf = ([discrimination, ...rest]) =>
    family === "3pl"
      ? { discrimination, difficulty: rest[0], guessing: rest[1] }
      : { discrimination, difficulty: rest };
  const own = bankOf(
    items.map((row, at) => ({ label: `${at + 1}`, family, lowestCode: 0, parameters: parametersOf(row) })),
  );

  test.each(tests)("$criterion with $method asks the same items and gives the same scores", (peer) => {
    const design = {
      maxItems: peer.item.length,
      selection: peer.criterion === "MFI" ? "information" : "posterior",
      estimator: peer.method === "EAP" ? "eap" : "map",
    };
    const states = take(design, ({ asked }) => peer.answer[asked.length], own).slice(1);
    expect(states.at(-1).asked.map(({ item }) => Number(item))).toEqual(peer.item);
    states.forEach(({ estimate, standardError }, step) => {
      // catR finds a mode to about 1e-4, and takes its error from the expected information, not the curvature.
      expect(estimate).toBeCloseTo(peer.estimate[step], peer.method === "EAP" ? 6 : 3);
      if (peer.method === "EAP") expect(standardError).toBeCloseTo(peer.error[step], 6);
    });
  });
});

describe("a test", () => {
  const admission = Object.fromEntries(ITEMS.map(({ label }) => [label, 0.6]));
  const BUSY = { maxItems: 12, randomesque: 3, contentShares: SHARES, admission, seed: 5 };

  test.each(["eap", "map", "wle"])("has the bank's own %s score at every step, skips aside", (estimator) => {
    const states = take({ ...BUSY, estimator }, ({ asked }) => [1, "no", "", true][asked.length % 4]);
    for (const state of states) {
      const answers = Object.fromEntries(state.asked.map(({ item, answer }) => [item, answer]));
      expect(state).toMatchObject(scoreAnswers(bank, answers, { estimator }));
    }
    expect(states.at(-1)).toMatchObject({ answered: 9, stopped: "maxItems" });
    expect(new Set(states.map(({ next }) => next)).size).toBe(13);
  });

  test("goes on identically from a frozen copy with its keys reordered", () => {
    const reorder = (_, value) =>
      Object.freeze(value?.constructor === Object ? Object.fromEntries(Object.entries(value).reverse()) : value);
    const restored = take(BUSY, alternate, bankOf(ITEMS), (state) => JSON.parse(JSON.stringify(state), reorder));
    expect(restored).toEqual(take(BUSY));
    expect(restored.at(-1).withheld.length).toBeGreaterThan(0);
    expect(take({ ...BUSY, seed: 6 }).at(-1).asked).not.toEqual(restored.at(-1).asked);
  });

  test("that was saved in format 1 goes on", () => {
    const { stored, saved, answer, after } = read("adaptive-format-1.json");
    const state = answerItem(loadBank(stored), saved, saved.next, answer);
    expect(state).toMatchObject({ ...after, estimate: expect.closeTo(after.estimate, 6) });
  });

  test("has a stream of its own without a seed", () => {
    expect(startAdaptiveTest(bank).random).not.toEqual(startAdaptiveTest(bank).random);
  });

  test("stops at the first step that is precise enough, but not before minItems answers", () => {
    const states = take({ standardError: 0.4 });
    expect(states.findIndex(({ standardError }) => standardError <= 0.4)).toBe(states.length - 1);
    expect(states.at(-1)).toMatchObject({ stopped: "standardError", passed: null });
    const skipping = take({ standardError: 2, minItems: 3 }, ({ asked }) => (asked.length < 2 ? null : 1));
    expect(skipping.map(({ answered }) => answered)).toEqual([0, 0, 0, 1, 2, 3]);
  });

  test.each([0, 1])("stops once the interval leaves out the cut, for answers of %i", (answer) => {
    const states = take({ cut: 0.2, confidence: 0.99 }, () => answer);
    const isClear = ({ estimate, standardError }) => Math.abs(estimate - 0.2) > 2.5758 * standardError;
    expect(states.findIndex(isClear)).toBe(states.length - 1);
    expect(states.at(-1)).toMatchObject({ stopped: "cut", passed: answer === 1 });
  });

  test("of skips alone uses up the bank, gives the prior and decides nothing", () => {
    const last = take({ cut: -5 }, () => null).at(-1);
    expect(last).toMatchObject({ stopped: "exhausted", estimate: 0, standardError: 1, passed: null });
    expect(last.asked).toHaveLength(45);
  });

  test("is within one item of each content's share at every step, even where every item is withheld", () => {
    const none = Object.fromEntries(ITEMS.map(({ label }) => [label, 0]));
    for (const { asked } of [admission, none].flatMap((rates) => take({ ...BUSY, maxItems: 30, admission: rates }))) {
      for (const [content, share] of Object.entries(SHARES)) {
        const count = asked.filter(({ item }) => bank.items.get(item).content === content).length;
        expect(Math.abs(count - share * asked.length)).toBeLessThan(1);
      }
    }
  });

  test("keeps to one scale of several, with items of every family", () => {
    const several = loadBank(read("format-1.json"));
    expect(() => startAdaptiveTest(several)).toThrow(/Choose one of "main", "speed"/);
    const states = take({ scale: "speed", maxItems: 9 }, () => 3, several);
    expect(states[0]).toMatchObject({ estimate: 1, standardError: 0.5 });
    expect(states.map(({ next }) => next).sort()).toEqual(["l", "m", null]);
    for (const [scale, meanLength] of Object.entries({ main: 11, speed: 2 })) {
      const design = { scale, selection: "posterior", maxItems: 20, people: 20 };
      expect(simulateAdaptiveTest(several, design).overall).toMatchObject({ meanLength, stops: { exhausted: 1 } });
    }
  });
});

describe("bad input", () => {
  const [first, second, last] = take({ maxItems: 2 });
  const changed = bankOf([{ ...ITEMS[0], reversed: true }, ...ITEMS.slice(1)]);

  test.each([
    [bank, first, second.next, 1, `was not asked. Answer "${first.next}"`],
    [bank, second, first.next, 1, `already answered or skipped. Answer "${second.next}"`],
    [bank, last, null, 1, "The test has stopped"],
    [bank, first, first.next, 2, "Give a whole number from 0 to 1"],
    [changed, first, first.next, 1, "another bank"],
    [bank.stored, first, first.next, 1, "loadBank"],
    [bank, JSON.stringify(first), first.next, 1, "JSON.parse"],
    [bank, null, first.next, 1, "no adaptive test"],
    [bank, { ...first, version: 2 }, first.next, 1, "Update thetakit"],
    [bank, { ...second, asked: [] }, second.next, 1, "damaged"],
    [bank, { ...second, random: undefined }, second.next, 1, "damaged"],
  ])("to an answer is named: %#", (from, state, label, answer, message) => {
    expect(() => answerItem(from, state, label, answer)).toThrow(message);
  });

  test.each([
    [{ standarderror: 1 }, "There is no option"],
    [{ confidence: 0.9 }, `Give "cut" too`],
    [{ minItems: 5, maxItems: 4 }, `raise "maxItems"`],
    [{ minItems: 46 }, "there are 45 items"],
    [{ admission: { z: 0.5 } }, `names "z"`],
    [{ contentShares: { a: 50, b: 30, c: 20 } }, "from 0 to 1"],
    [{ contentShares: { ...SHARES, d: 0 } }, `Use "a", "b", "c"`],
    [{ contentShares: { a: 0.5, b: 0.5 } }, `leaves out "c"`],
    [{ contentShares: { ...SHARES, a: 0.4 } }, "sums to 0.9"],
    [{ contentShares: SHARES, maxItems: 31 }, `lower "maxItems" to 30`],
  ])("in the design %j is named", (design, message) => {
    expect(() => startAdaptiveTest(bank, design)).toThrow(message);
  });

  test("items without a content, and a cap that cannot hold, are named", () => {
    const untagged = bankOf([{ ...ITEMS[0], content: undefined }, ...ITEMS.slice(1)]);
    expect(() => startAdaptiveTest(untagged, { contentShares: SHARES })).toThrow(`in the bank to "q0"`);
    expect(() => simulateAdaptiveTest(bank, { maxItems: 9, maxExposure: 0.1 })).toThrow("at least 0.2 of people");
  });
});

describe("the simulator", () => {
  const binomialError = (rate, people) => Math.sqrt((rate * (1 - rate)) / people);

  test("gives the closed forms of a test of one item", () => {
    const one = bankOf([{ label: "q", family: "2pl", parameters: { discrimination: 2, difficulty: 0 } }]);
    const { estimate, standardError } = scoreAnswers(one, { q: 1 });
    const { along, overlap } = simulateAdaptiveTest(one, { cut: 0, traits: [1], people: 4000 });
    const right = along[0].rightDecisions;
    const chance = 1 / (1 + Math.exp(-2));
    expect(Math.abs(right - chance)).toBeLessThan(4 * binomialError(chance, 4000));
    expect(along[0].bias).toBeCloseTo((2 * right - 1) * estimate - 1, 8);
    expect(along[0].rmse ** 2).toBeCloseTo(right * (estimate - 1) ** 2 + (1 - right) * (estimate + 1) ** 2, 8);
    expect(along[0].meanStandardError).toBeCloseTo(standardError, 8);
    expect(estimate + 1).toBeGreaterThan(normalQuantile(0.975) * standardError);
    expect(along[0].coverage).toBe(right);
    expect(overlap).toBe(1);
  });

  test("finds EAP scores unbiased over the population, with errors of their stated size", () => {
    const { overall } = simulateAdaptiveTest(bank, { standardError: 0.45, maxItems: 10, people: 2000, traits: [] });
    expect(Math.abs(overall.bias)).toBeLessThan((4 * overall.rmse) / Math.sqrt(2000));
    expect(Math.abs(overall.rmse / overall.meanStandardError - 1)).toBeLessThan(4 / Math.sqrt(2 * 2000));
    expect(Math.abs(overall.coverage - 0.95)).toBeLessThan(4 * binomialError(0.95, 2000));
    expect(overall.stops.standardError + overall.stops.maxItems).toBeCloseTo(1, 12);
  });

  test("spreads the first item evenly over the best few", () => {
    const { exposure, overlap } = simulateAdaptiveTest(bank, { maxItems: 1, randomesque: 4, traits: [] });
    const information = ({ parameters: { discrimination: a, difficulty: b } }) => (a / Math.cosh((a * b) / 2)) ** 2;
    const best = ITEMS.toSorted((one, other) => information(other) - information(one)).slice(0, 4);
    const used = exposure.filter(({ rate }) => rate > 0);
    expect(used.map(({ item }) => item).sort()).toEqual(best.map(({ label }) => label).sort());
    for (const { rate } of used) expect(Math.abs(rate - 0.25)).toBeLessThan(4 * binomialError(0.25, 1000));
    expect(overlap).toBeCloseTo(0.25, 2);
  });

  test("derives rates that hold the cap and the shares for other people", () => {
    const design = { maxItems: 6, contentShares: { a: 1 / 2, b: 1 / 3, c: 1 / 6 }, traits: [] };
    expect(simulateAdaptiveTest(bank, { ...design, people: 50 }).overall.highestExposure).toBe(1);
    const derived = simulateAdaptiveTest(bank, { ...design, maxExposure: 0.3 });
    expect(derived.warnings).toEqual([]);
    const { overall, contents } = simulateAdaptiveTest(bank, { ...derived.design, traits: [], people: 4000, seed: 2 });
    // The rates themselves rest on the equal of 6,000 people.
    const error = Math.hypot(binomialError(0.3, 4000), binomialError(0.3, 6000));
    expect(Math.abs(overall.highestExposure - 0.3)).toBeLessThan(4 * error);
    for (const { content, share } of contents) expect(share).toBeCloseTo(design.contentShares[content], 10);
  });

  test("warns where long tests break the cap or the shares", () => {
    const design = { standardError: 0.1, maxExposure: 0.5, contentShares: SHARES, people: 50, traits: [] };
    const { warnings } = simulateAdaptiveTest(bankOf(ITEMS.slice(0, 9)), design);
    expect(warnings.map(({ code }) => code)).toEqual(["exposure-above-cap", "content-exhausted"]);
  });
});
