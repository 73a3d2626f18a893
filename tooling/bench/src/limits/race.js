// Runs one of our kernels and its twin in C on the same inputs, checks that they agree, and times them.
import { execFileSync } from "node:child_process";
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { scratchFile } from "../measure.js";
import { timeCalls } from "./clock.js";
import { ITEMS, PEOPLE } from "./inputs.js";

/** A busy host slows a virtual machine for seconds at a time, so the rounds must outlast that to find the best. */
const ROUNDS = 200;
const BATCHES = 30;
const PASSES = 10;
/** Both sides sum hundreds of float32 terms, in different orders and with different rounding. */
const TOLERANCE = 1e-4;

const NATIVE = ["-O3", "-march=native", "-fno-math-errno"];
/** What WebAssembly allows: four lanes and no fused multiply-add. */
const NARROW = [...NATIVE, "-DNARROW", "-ffp-contract=off"];

function buildTwin({ source, defines, inputs }, compilerFlags) {
  const folder = scratchFile("");
  mkdirSync(folder);
  for (const [name, values] of Object.entries(inputs)) writeFileSync(join(folder, name), values);
  const flags = Object.entries({ PEOPLE, ITEMS, ...defines }).map(([name, value]) => `-D${name}=${value}`);
  const path = fileURLToPath(new URL(`../../c/${source}`, import.meta.url));
  execFileSync("gcc", [...compilerFlags, ...flags, path, "-o", "loop", "-lm"], { cwd: folder });
  return {
    time: () => JSON.parse(execFileSync(join(folder, "loop"), [`${PASSES}`, `${BATCHES}`], { cwd: folder })),
    results: () => new Float64Array(new Uint8Array(readFileSync(join(folder, "results"))).buffer),
  };
}

function checkAgreement(source, ours, theirs) {
  if (ours.length !== theirs.length) throw new Error(`${source} gave ${theirs.length} results, not ${ours.length}.`);
  ours.forEach((value, place) => {
    if (Math.abs(value - theirs[place]) <= TOLERANCE * Math.max(1, Math.abs(value))) return;
    throw new Error(`Result ${place} of ${source} is ${theirs[place]}, but the kernel's is ${value}.`);
  });
}

/**
 * `loop` has our `pass()` over all cells and its `results()`, and the twin's `source`, `defines` and `inputs`. Gives
 * each side's nanoseconds per cell in its best batch, the twin's lanes, and its time when built `narrow`.
 */
export function race(loop) {
  const twins = [NATIVE, NARROW].map((flags) => buildTwin(loop, flags));
  const [{ lanes }] = twins.map((twin) => twin.time());
  for (const twin of twins) checkAgreement(loop.source, loop.results(), twin.results());
  // The first passes run before V8 has optimised the kernel, and lose to the later ones.
  const timeOurs = () => Math.min(...Array.from({ length: BATCHES }, () => timeCalls(loop.pass, PASSES) / PASSES));
  const rounds = Array.from({ length: ROUNDS }, () => [timeOurs(), ...twins.map((twin) => twin.time().seconds)]);
  const best = (side) => (1e9 * Math.min(...rounds.map((round) => round[side]))) / (PEOPLE * ITEMS);
  return { ours: best(0), limit: best(1), narrow: best(2), lanes };
}
