import { quoteList, quoteOptions } from "@thetakit/core";
import { type Fit, pointEstimates, responsesOf, summarize } from "@thetakit/posterior";
import type { Journal } from "./model.js";

/**
 * A first item is weak below this many logits per SD of ability, if the median item is this many times as steep.
 * In a small sample that can happen by chance, so the lower limits of the others must be well above 1 too.
 */
const WEAK = { slope: 0.6, times: 2.5, timesAtLeast: 1.5 };

/** For the `review` of a model that holds its first `discrimination` at 1 and estimates `abilitySd`. */
export function warnOfWeakFirstItem(fit: Fit, journal: Journal): void {
  const known = { ...fit.draws?.parameters, ...fit.estimates };
  if (!Object.hasOwn(known, "discrimination") || !Object.hasOwn(known, "abilitySd")) return;
  const first = quoteList(responsesOf(fit.data)?.items.slice(0, 1) ?? []);
  if (fit.warnings.some(({ code, message }) => code === "reversed-item" && message.includes(first))) return;
  if (pointEstimates(fit, "abilitySd")[0] >= WEAK.slope) return;
  const others = summarize(fit, "discrimination", { diagnostics: false }).slice(1);
  if (others.length < 2) return;
  const [usual, atLeast] = (["estimate", "lower"] as const).map(
    (key) => others.map((row) => row[key]).sort((one, other) => one - other)[others.length >> 1],
  );
  if (!(usual >= WEAK.times && atLeast >= WEAK.timesAtLeast)) return;
  journal.warn(
    "weak-first-item",
    `The first item, ${first}, sets the scale but says little of ability, so the other discriminations come out near ${usual.toFixed(1)} and the abilities shrink to match. Let the abilities set the scale, with ${quoteOptions({ fixAbilitySd: true, fixFirstDiscrimination: false })}.`,
  );
}
