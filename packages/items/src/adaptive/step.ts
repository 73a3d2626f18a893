// One step of a test, real or simulated: score the answers, then stop or choose an item.
import { normalQuantile, type Random } from "@thetakit/distributions";
import type { BankItem } from "../bank/bank.js";
import { type BankScore, scorePattern } from "../bank/score.js";
import type { Plan } from "./design.js";
import { chooseItem, type Progress } from "./select.js";

/** The option of the design whose rule was met, or `exhausted` where no item is left. */
export type StopReason = "cut" | "standardError" | "maxItems" | "exhausted";

export type Step = { score: BankScore } & ({ next: BankItem; stopped: null } | { next: null; stopped: StopReason });

export function startProgress(): Progress {
  return { asked: new Set(), withheld: new Set(), pattern: { items: [], categories: [] } };
}

/** Adds to `progress`. A negative category is a skip. */
export function record({ asked, pattern }: Progress, item: BankItem, category: number): void {
  asked.add(item);
  if (category < 0) return;
  pattern.items.push(item);
  pattern.categories.push(category);
}

function reasonToStop({ design, pools }: Plan, asked: number, score: BankScore): StopReason | null {
  const { cut, confidence = 0.95, standardError = 0, minItems, maxItems = Infinity } = design;
  if (score.answered >= minItems) {
    const margin = normalQuantile((1 + confidence) / 2) * score.standardError;
    if (cut !== undefined && Math.abs(score.estimate - cut) >= margin) return "cut";
    if (score.standardError <= standardError) return "standardError";
  }
  if (asked >= maxItems) return "maxItems";
  return asked < pools.reduce((sum, { items }) => sum + items.length, 0) ? null : "exhausted";
}

/** Adds to `progress.withheld`, and advances `random`. */
export function takeStep(plan: Plan, progress: Progress, random: Random): Step {
  const score = scorePattern(progress.pattern, plan.population, plan.design.estimator);
  const stopped = reasonToStop(plan, progress.asked.size, score);
  if (stopped) return { score, next: null, stopped };
  return { score, next: chooseItem(plan, progress, score.estimate, random), stopped };
}
