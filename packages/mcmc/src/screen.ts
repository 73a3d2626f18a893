// The checks that every model's data pass before a fit, and its estimates after.
import { type Responses, screenResponses, type ScreenSettings } from "@thetakit/core";
import { type Fit, responsesOf } from "@thetakit/posterior";
import { journalOf } from "./journal.js";
import type { AnyModel, Journal } from "./model.js";
import { warnOfRunaways } from "./runaways.js";

type Posed = Pick<Fit, "data" | "options">;

function settingsOf(model: AnyModel, { data, options }: Posed): ScreenSettings {
  const isVotes = !model.screen && model.input === "votes";
  return {
    ...(isVotes && { kind: "votes" }),
    continuous: model.continuous?.(data, options),
    optionNames: Object.keys(model.options as object),
    ...model.screen?.(data, options),
  };
}

export function screenData(model: AnyModel, { input, ...posed }: Posed & { input: unknown }, journal: Journal): void {
  const responses = responsesOf(posed.data);
  if (!responses) return;
  const source = Array.isArray(input) ? "arrays" : (input as Partial<Responses> | undefined)?.reading?.layout;
  const warnings = screenResponses(responses, { source, ...settingsOf(model, posed) });
  for (const { code, message } of warnings) journal.warn(code, message);
}

/** Whether the data leave open who is above whom, which no number of draws can settle. */
export function isUndetermined(model: AnyModel, problem: Posed & Pick<Fit, "warnings">): boolean {
  const has = (code: string): boolean => problem.warnings.some((warning) => warning.code === code);
  if (has("no-information")) return true;
  if (!has("disconnected")) return false;
  const { kind, mayMirror = kind === "votes" } = settingsOf(model, problem);
  return mayMirror;
}

/** Adds, in place, the model's own review and the search for estimates that ran away. */
export function reviewFit(model: AnyModel, fit: Fit): void {
  const journal = journalOf(fit);
  const before = fit.warnings.length;
  const hasFailed = (): boolean => fit.warnings.slice(before).some(({ code }) => code === "not-converged");
  model.review?.(fit, journal);
  if (fit.converged && !hasFailed()) warnOfRunaways(model, fit, journal);
  if (hasFailed()) fit.converged = false;
}

/** Chains that agree on one of several equally good answers have not converged, and drawing more is no cure. */
export function overrule<Result extends Fit>(model: AnyModel, fit: Result): Result {
  if (!isUndetermined(model, fit)) return fit;
  if (!fit.convergence || fit.method !== "mcmc") return { ...fit, converged: false };
  const warnings = fit.warnings.filter(({ code }) => code !== "not-converged" && code !== "different-modes");
  return { ...fit, converged: false, warnings };
}
