// The three latent utilities of a vote: those of the rising and the falling side, whose means are minus their gaps,
// and the middle one. They lie together in that order: rising, middle, falling.
import { drawTruncatedNormal, normalLogCdf, type Random } from "@thetakit/distributions";

const LEAD_SD = Math.SQRT2;
/** The SD of the middle's lead over one side, given its lead over the other. */
const CONDITIONAL_SD = Math.sqrt(1.5);

/** One Gibbs pass. */
export function updateUtilities(
  utilities: Float64Array,
  at: number,
  rising: number,
  falling: number,
  yes: boolean,
  random: Random,
): void {
  const ceiling = yes ? utilities[at + 1] : Infinity;
  const floor = !yes && utilities[at + 2] < utilities[at + 1] ? utilities[at + 1] : -Infinity;
  const first = (utilities[at] = drawTruncatedNormal(random, -rising, 1, floor, ceiling));
  const rival = Math.max(first, utilities[at + 2]);
  const middle = (utilities[at + 1] = drawTruncatedNormal(
    random,
    0,
    1,
    yes ? rival : -Infinity,
    yes ? Infinity : rival,
  ));
  utilities[at + 2] = drawTruncatedNormal(
    random,
    -falling,
    1,
    !yes && first < middle ? middle : -Infinity,
    yes ? middle : Infinity,
  );
}

/** The middle's leads over the sides with the smaller and the larger gap, given a yes. */
function drawYesLeads(low: number, high: number, random: Random): [number, number] {
  let first = 0;
  for (let tries = 0; tries < 10; tries++) {
    first = drawTruncatedNormal(random, low, LEAD_SD, 0);
    const second = high + (first - low) / 2 + CONDITIONAL_SD * random.normal();
    if (second > 0) return [first, second];
  }
  // Rejection stalls when both gaps are far below zero. Each pass here forgets at least three quarters of its start.
  let second = 0;
  for (let pass = 0; pass < 25; pass++) {
    second = drawTruncatedNormal(random, high + (first - low) / 2, CONDITIONAL_SD, 0);
    first = drawTruncatedNormal(random, low + (second - high) / 2, CONDITIONAL_SD, 0);
  }
  return [first, second];
}

/** The same given a no: one side is made to win, and a draw in which both do counts half. */
function drawNoLeads(low: number, high: number, random: Random): [number, number] {
  const odds = Math.exp(normalLogCdf(-high / LEAD_SD) - normalLogCdf(-low / LEAD_SD));
  for (;;) {
    const lowWins = random.uniform() * (1 + odds) < 1;
    const [winner, other] = lowWins ? [low, high] : [high, low];
    const first = drawTruncatedNormal(random, winner, LEAD_SD, -Infinity, 0);
    const second = other + (first - winner) / 2 + CONDITIONAL_SD * random.normal();
    if (second > 0 || random.uniform() < 0.5) return lowWins ? [first, second] : [second, first];
  }
}

/** A draw that does not depend on the present utilities, as is needed whenever an item has moved without them. */
export function drawUtilities(
  utilities: Float64Array,
  at: number,
  rising: number,
  falling: number,
  yes: boolean,
  random: Random,
): void {
  const leads = (yes ? drawYesLeads : drawNoLeads)(Math.min(rising, falling), Math.max(rising, falling), random);
  if (rising > falling) leads.reverse();
  const middle = (leads[0] - rising + leads[1] - falling) / 3 + random.normal() / Math.sqrt(3);
  utilities[at] = middle - leads[0];
  utilities[at + 1] = middle;
  utilities[at + 2] = middle - leads[1];
}
