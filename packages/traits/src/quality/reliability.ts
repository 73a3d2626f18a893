// How precisely a scale measures: over its people, and along the trait.
import { itemInformation } from "@thetakit/items";
import type { Journal } from "@thetakit/mcmc";
import { alphaOf } from "./classical.js";
import { objectionToSums } from "./directions.js";
import { densityOf, isMostlyMissing, meanOver, type Scale } from "./scales.js";

const LEAST_RELIABILITY = 0.7;
/** Nodes with less of the population than this add nothing, and counts are costly there. */
const NEGLIGIBLE = 1e-10;
/** The default positions, in SDs from the population's mean. */
const POSITIONS = /* @__PURE__ */ Array.from({ length: 25 }, (_, place) => place / 4 - 3);

export interface ReliabilityRow {
  name: "empirical" | "marginal" | "alpha";
  value: number;
}

export interface PrecisionRow {
  position: number;
  information: number;
  standardError: number;
  /** What the scale's reliability would be, were it as precise everywhere. */
  reliability: number;
  flagged: boolean;
}

function precisionAt({ items, sd }: Scale, position: number): PrecisionRow {
  const information = items.reduce((sum, item) => sum + itemInformation(item, position), 0);
  const reliability = information / (information + 1 / (sd * sd));
  const flagged = reliability < LEAST_RELIABILITY;
  return { position, information, standardError: 1 / Math.sqrt(information), reliability, flagged };
}

export function precisionAlong(scale: Scale, journal: Journal, { at }: { at?: readonly number[] }): PrecisionRow[] {
  if (isMostlyMissing(scale))
    journal.warn("mostly-missing", "These errors are for someone who answers every item, but most cells are missing.");
  return (at ?? POSITIONS.map((z) => scale.mean + z * scale.sd)).map((position) => precisionAt(scale, position));
}

function empiricalOf(scale: Scale): number {
  const count = scale.people.length;
  const centre = meanOver(scale, ({ estimate }) => estimate);
  const spread = (meanOver(scale, ({ estimate }) => (estimate - centre) ** 2) * count) / (count - 1);
  return spread / (spread + meanOver(scale, ({ variance }) => variance));
}

const marginalOf = (scale: Scale): number =>
  densityOf(scale).reduce(
    (sum, weight, node) =>
      weight < NEGLIGIBLE ? sum : sum + weight * precisionAt(scale, scale.traits[node]).reliability,
    0,
  );

export function reliabilities(scale: Scale, journal: Journal): ReliabilityRow[] {
  const rows: ReliabilityRow[] = [{ name: "empirical", value: empiricalOf(scale) }];
  if (rows[0].value < LEAST_RELIABILITY) {
    journal.warn(
      "low-reliability",
      `The empirical reliability${scale.name === null ? "" : ` of "${scale.name}"`} is under ${LEAST_RELIABILITY}, which is low for comparing individuals.`,
    );
  }
  if (isMostlyMissing(scale)) {
    journal.note("Most cells are missing, so there is no marginal reliability or alpha: both are of the whole test.");
    return rows;
  }
  rows.push({ name: "marginal", value: marginalOf(scale) });
  const objection = objectionToSums(scale);
  if (objection) journal.note(`There is no alpha, since ${objection}.`);
  else rows.push({ name: "alpha", value: alphaOf(scale) });
  return rows;
}
