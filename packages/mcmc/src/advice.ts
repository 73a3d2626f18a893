// The one next run that should converge, for a fit that has not.
import { quoteOptions } from "@thetakit/core";
import { type Convergence, CONVERGENCE_LIMITS, type Draws, type Fit } from "@thetakit/posterior";

/** A fit that was put together from another program's draws has no `run`. */
type JudgedFit = Pick<Fit, "warnings"> & Partial<Pick<Fit, "run">> & { draws: Draws; convergence: Convergence };
type Advice = Pick<Convergence, "advisedDraws" | "advisedWarmup" | "advisedUntilEss">;

/** What the sampler does when nothing is asked of it, which is known to be enough or nearly so. */
export interface UsualRun {
  warmup: number;
  draws: number;
  thin: number;
  /** The draws per chain that memory allows. */
  mostDraws?: number;
}

const { largestRhat: LARGEST_RHAT, smallestEssBulk: SMALLEST_ESS } = CONVERGENCE_LIMITS;
const USUAL_CHAINS = 4;

/** Beyond this, a projection from a rough ESS is left to `untilEss`, which looks again as it goes. */
const MOST_GROWTH = 10;

/** More draws keep the early ones and the tuning. Those do no harm where the chains already nearly agree. */
function lacksWarmup({ run, convergence }: JudgedFit, usual: UsualRun): boolean {
  const isClose = convergence.largestRhat < 1.05 && convergence.smallestEssBulk >= SMALLEST_ESS / 4;
  return 2 * Number(run?.warmup) < usual.warmup && run?.tuning === undefined && !isClose;
}

function chooseAdvice(fit: JudgedFit, usual: UsualRun): Advice {
  const { draws, run, convergence, warnings } = fit;
  const advisedUntilEss = Math.max(SMALLEST_ESS, Number(run?.untilEss ?? 0));
  const { mostDraws = Infinity } = usual;
  const enough = Math.ceil(
    usual.draws * Math.max(1, usual.thin / Number(run?.thin ?? 1)) * Math.max(1, USUAL_CHAINS / draws.chains),
  );
  if (lacksWarmup(fit, usual)) {
    const advisedDraws = Math.max(draws.length, Math.min(enough, mostDraws));
    return { advisedWarmup: usual.warmup, advisedDraws, advisedUntilEss };
  }
  if (warnings.some(({ code }) => code === "different-modes")) return {};
  const growth = Math.min(MOST_GROWTH, (1.2 * advisedUntilEss) / convergence.smallestEssBulk || 0);
  const advisedDraws = Math.min(mostDraws, Math.max(enough, Math.ceil(Math.max(2, growth) * draws.length)));
  return advisedDraws > draws.length ? { advisedDraws, advisedUntilEss } : {};
}

function describeAdvice({ advisedWarmup: warmup, advisedDraws: draws, advisedUntilEss: untilEss }: Advice): string {
  if (draws === undefined || untilEss === undefined) return "";
  return warmup === undefined
    ? ` Resume, or fit again, with ${quoteOptions({ draws, untilEss })}.`
    : ` More draws do not make up for a short warm-up. Fit again with ${quoteOptions({ warmup, draws, untilEss })}.`;
}

/** Adds the advice to the fit's diagnostics and to its warning `not-converged`, if it has that. */
export function advise<Result extends JudgedFit>(fit: Result, usual: UsualRun): Result {
  const verdict = fit.warnings.findLast(({ code }) => code === "not-converged");
  // A model's own review may give that warning to chains that mix well.
  const { largestRhat, smallestEssBulk } = fit.convergence;
  if (!verdict || (largestRhat <= LARGEST_RHAT && smallestEssBulk >= SMALLEST_ESS)) return fit;
  const advice = chooseAdvice(fit, usual);
  const advised = { ...verdict, message: verdict.message + describeAdvice(advice) };
  return {
    ...fit,
    convergence: { ...fit.convergence, ...advice },
    warnings: fit.warnings.map((warning) => (warning === verdict ? advised : warning)),
  };
}
