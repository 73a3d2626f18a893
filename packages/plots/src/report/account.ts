// The report's prose: the verdict, and what was read, assumed and dropped.
import { countObserved, type Dropped, rowCount } from "@thetakit/core";
import { CONVERGENCE_LIMITS, type Fit, responsesOf } from "@thetakit/posterior";
import { escapeText, formatNumber } from "../markup.js";

const counted = (count: number, one: string, many = `${one}s`): string =>
  `${count.toLocaleString("en-US")} ${count === 1 ? one : many}`;
const listOf = (items: string[]): string =>
  items.length > 0 ? `<ul>${items.map((item) => `<li>${item}</li>`).join("")}</ul>` : "";

/** Flags are set as code, which also keeps a line from breaking inside one. */
const sentence = (text: string): string => escapeText(text).replace(/(?<=^|\s)--[a-z][a-z-]*/g, "<code>$&</code>");

function evidence({ convergence, method }: Fit): string {
  if (!convergence || method !== "mcmc") return "";
  const { largestRhat, smallestEssBulk, parameters } = convergence;
  if (Number.isNaN(largestRhat + smallestEssBulk)) return "";
  return escapeText(
    `Over ${parameters.join(", ")}, the largest R-hat is ${largestRhat.toFixed(3)} (at most ${CONVERGENCE_LIMITS.largestRhat} is wanted) and the ` +
      `smallest effective sample size is ${Math.floor(smallestEssBulk).toLocaleString("en-US")} (at least ${CONVERGENCE_LIMITS.smallestEssBulk} is wanted).`,
  );
}

function advice(fit: Fit): string {
  if (fit.converged)
    return fit.warnings.length > 0
      ? "Read the warnings below before you use the estimates."
      : "The estimates are ready to use.";
  const { advisedDraws: draws, advisedUntilEss: ess, advisedWarmup: warmup } = fit.convergence ?? {};
  if (draws === undefined)
    return "Do not rely on these estimates. The warnings below say what went wrong and what to try.";
  const flags = `--draws ${draws}${ess === undefined ? "" : ` --until-ess ${ess}`}`;
  const cure =
    warmup === undefined
      ? `Draw more: in this fit's folder, run <code>thetakit resume . ${flags}</code>`
      : `The warm-up was too short: fit again with <code>--warmup ${warmup} ${flags}</code>`;
  return `Do not rely on these estimates yet. ${cure}.`;
}

export function verdictSection(fit: Fit): string {
  // The verdict already gives the figures of this warning.
  const others = fit.warnings.filter(({ code }) => code !== "not-converged" || evidence(fit) === "");
  const warnings = listOf(others.map(({ message }) => sentence(message)));
  return `<section class="verdict${fit.converged ? "" : " bad"}" id="verdict"><h2>${fit.converged ? "Converged" : "Not converged"}</h2>
<p>${evidence(fit)} ${advice(fit)}</p></section>${warnings && `<section class="verdict warnings"><h3>Warnings</h3>${warnings}</section>`}`;
}

function describeData({ data }: Fit): string[] {
  const responses = responsesOf(data);
  if (!responses) return data.table ? [`Fitted ${counted(rowCount(data.table), "row")}.`] : [];
  const { total } = countObserved(responses);
  const missing = (100 * (1 - total / (responses.people.length * responses.items.length))).toFixed(1);
  const size = `${counted(responses.people.length, "person", "people")} and ${counted(responses.items.length, "item")}`;
  return [`Fitted ${size}: ${counted(total, "response")}, with ${missing}% of cells missing.`];
}

function describeDropped({ unit, reason, labels }: Dropped): string {
  const shown = labels.slice(0, 2000).join(", ") + (labels.length > 2000 ? ", and more, listed in fit.json" : "");
  const what = counted(labels.length, unit, unit === "person" ? "people" : undefined);
  return `<details><summary>Dropped ${what}: ${escapeText(reason)}</summary><p class="quiet">${escapeText(shown)}</p></details>`;
}

export function dataSection(fit: Fit): string {
  const dropped = fit.dropped.length > 0 ? fit.dropped.map(describeDropped) : ["Nothing was dropped."];
  return listOf([...describeData(fit), ...fit.notes.map(sentence), ...dropped]);
}

export function describeRun({ method, run, draws, seed }: Fit): string {
  if (method !== "mcmc" || !draws) return escapeText(`Method ${method}, seed ${seed}.`);
  const length = `${counted(draws.chains, "chain")} of ${counted(draws.length, "draw")} after ${counted(Number(run.warmup), "warm-up iteration")}`;
  return escapeText(`${length}, thinned by ${Number(run.thin)}. Sampler ${String(run.sampler)}, seed ${seed}.`);
}

export function chainsSection({ chains }: Fit): string {
  const ladders = chains.flatMap(({ tempering }, chain) =>
    tempering
      ? `Chain ${chain + 1}: inverse temperatures ${tempering.ladder.map((heat) => formatNumber(heat)).join(", ")}; ${counted(tempering.roundTrips, "round trip")}.`
      : [],
  );
  return listOf([
    `Mean log-likelihood by chain: ${chains.map(({ logLikelihood }) => formatNumber(logLikelihood, 1)).join(", ")}.`,
    ...ladders,
  ]);
}

export function optionsText({ options, run, seed, method }: Fit): string {
  const short = (value: unknown): string => {
    const text = JSON.stringify(value, (_, part: unknown) =>
      ArrayBuffer.isView(part) ? Array.from(part as Float64Array) : part,
    );
    return text.length > 200 ? `${text.slice(0, 200)}… (in full in fit.json)` : text;
  };
  const entries = Object.entries<unknown>({ method, seed, ...run, ...options }).filter(
    ([, value]) => value !== undefined,
  );
  return escapeText(entries.map(([name, value]) => `${name}: ${short(value)}`).join("\n"));
}
