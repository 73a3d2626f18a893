import { Random } from "@thetakit/distributions";
import type { TestResult } from "./setup.js";

/** A right sampler falls this low in two independent runs once in 10,000 seeds. */
const BORDERLINE = 0.01;
/** A p-value that needs no second opinion. */
export const DECISIVE = 1e-6;
const GROWTH = 10;

/**
 * Runs a test and, if it is borderline, runs it again at length on fresh seeds. The rerun alone then decides: pooled
 * with the first run, it would inherit the bad luck that chose it.
 */
export function withRerun<Result extends TestResult>(
  test: (replications: number, random: Random) => Result,
  { replications, seed, rerun }: { replications: number; seed: number; rerun: boolean },
): Result {
  const first = test(replications, new Random(seed));
  if (!rerun || !(first.pValue > DECISIVE && first.pValue <= BORDERLINE)) return first;
  const second = test(GROWTH * replications, new Random(new Random(seed).integer(Number.MAX_SAFE_INTEGER)));
  return { ...second, passed: second.pValue > BORDERLINE, firstPValue: first.pValue };
}
