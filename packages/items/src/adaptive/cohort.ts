// Simulated people take a test, and their results are summed up.
import { normalQuantile, type Random } from "@thetakit/distributions";
import type { BankItem } from "../bank/bank.js";
import { itemQuantile } from "../item.js";
import type { Plan } from "./design.js";
import { record, startProgress, type StopReason, takeStep } from "./step.js";

/** How a design served a group of simulated people. */
export interface AdaptiveSummary {
  meanLength: number;
  /** The mean of the estimate less the true trait. */
  bias: number;
  rmse: number;
  meanStandardError: number;
  /** The share of people whose true trait is within 1.96 standard errors of the estimate. */
  coverage: number;
  /** The share of people on the right side of `cut`, or `null` without one. */
  rightDecisions: number | null;
  /** The share of people who saw the most used item. */
  highestExposure: number;
  /** The share of tests that stopped for each reason. */
  stops: Record<StopReason, number>;
}

export interface Cohort {
  summary: AdaptiveSummary;
  /** How many people were asked each item, and how many had it chosen, whether it was then asked or withheld. */
  asked: Map<BankItem, number>;
  chosen: Map<BankItem, number>;
  /** The share of tests in which a content ran out, and fell a whole item behind its share. */
  unbalanced: number;
}

function tally(counts: Map<BankItem, number>, items: Iterable<BankItem>): void {
  for (const item of items) counts.set(item, (counts.get(item) ?? 0) + 1);
}

/** The people are all at `fixedTrait`, or else drawn from the population. Advances `random`. */
export function testCohort(plan: Plan, people: number, random: Random, fixedTrait?: number): Cohort {
  const asked = new Map<BankItem, number>();
  const chosen = new Map<BankItem, number>();
  const results = Array.from({ length: people }, () => {
    const trait = fixedTrait ?? plan.population.mean + plan.population.sd * random.normal();
    const progress = startProgress();
    let step = takeStep(plan, progress, random);
    while (step.stopped === null) {
      record(progress, step.next, itemQuantile(step.next, trait, random.uniform()));
      step = takeStep(plan, progress, random);
    }
    tally(asked, progress.asked);
    tally(chosen, new Set([...progress.asked, ...progress.withheld]));
    const isUnbalanced = plan.pools.some(({ share, items }) => share * progress.asked.size >= items.length + 1);
    return { ...step.score, stopped: step.stopped, isUnbalanced, trait, error: step.score.estimate - trait };
  });

  const mean = (of: (result: (typeof results)[number]) => number | boolean): number =>
    results.reduce((sum, result) => sum + Number(of(result)), 0) / people;
  const share = (reason: StopReason): number => mean(({ stopped }) => stopped === reason);
  const { cut } = plan.design;
  const reach = normalQuantile(0.975);
  const summary = {
    meanLength: mean(({ answered }) => answered),
    bias: mean(({ error }) => error),
    rmse: Math.sqrt(mean(({ error }) => error * error)),
    meanStandardError: mean(({ standardError }) => standardError),
    coverage: mean(({ error, standardError }) => Math.abs(error) <= reach * standardError),
    rightDecisions: cut === undefined ? null : mean(({ estimate, trait }) => estimate >= cut === trait >= cut),
    highestExposure: Math.max(...asked.values()) / people,
    stops: {
      cut: share("cut"),
      standardError: share("standardError"),
      maxItems: share("maxItems"),
      exhausted: share("exhausted"),
    },
  };
  return { summary, asked, chosen, unbalanced: mean(({ isUnbalanced }) => isUnbalanced) };
}
