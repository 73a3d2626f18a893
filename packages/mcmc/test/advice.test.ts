import { expect, test } from "vitest";
import { advise } from "../src/advice.js";

const USUAL = { warmup: 1000, draws: 1000, thin: 2 };

function adviceFor({ run, rhat = 1.5, ess = 10, chains = 4, length = 20, codes = [], usual }) {
  const fit = {
    run: { warmup: 1000, thin: 2, ...run },
    draws: { chains, length },
    convergence: { largestRhat: rhat, smallestEssBulk: ess },
    warnings: [...codes, "not-converged"].map((code) => ({ code, message: "" })),
  };
  const { advisedWarmup, advisedDraws, advisedUntilEss } = advise(fit, { ...USUAL, ...usual }).convergence;
  return [advisedWarmup, advisedDraws, advisedUntilEss].filter(Boolean);
}

test.each([
  ["a short run gets the sampler's length", {}, [1000, 400]],
  ["so do draws too few to judge", { rhat: NaN, ess: NaN }, [1000, 400]],
  ["fewer chains and less thinning need more", { chains: 2, run: { thin: 1 } }, [4000, 400]],
  ["a long run grows by its shortfall", { length: 1000, ess: 120 }, [4000, 400]],
  ["a higher target is kept", { run: { untilEss: 900 } }, [1000, 900]],
  ["memory bounds it", { usual: { mostDraws: 300 } }, [300, 400]],
  ["a short warm-up is made anew", { run: { warmup: 20 } }, [1000, 1000, 400]],
  ["also where it left the chains apart", { run: { warmup: 20 }, codes: ["different-modes"] }, [1000, 1000, 400]],
  ["but not where they nearly agree", { run: { warmup: 20 }, length: 1000, rhat: 1.02, ess: 300 }, [2000, 400]],
  ["different modes get none", { codes: ["different-modes"] }, []],
  ["nor do chains that mix well, whatever else is wrong", { rhat: 1, ess: 900 }, []],
])("%s", (_, fit, expected) => {
  expect(adviceFor(fit)).toEqual(expected);
});
