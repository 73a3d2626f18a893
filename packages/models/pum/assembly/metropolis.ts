// The Metropolis-Hastings step that all moves of the items share. Each lane accepts or rejects on its own.
import { add, choose, div, log, splat, sub, uniform } from "../../../simd/assembly/index";
import { Arrays, Group, Items } from "./layout";
import { sumByItem } from "./likelihood";
import { ItemPrior, logPrior } from "./prior";

/** The state of the sampler while it moves one group. */
@unmanaged
export class State {
  /** Of the group's present items. */
  logLikelihood: v128;
  logPrior: v128;
  group: Group;
  /** A move writes here, and then calls `acceptOrReject`. */
  proposal: Items;
  prior: ItemPrior;
  stream: usize;
  /** The inverse temperature, by which the log-likelihood is multiplied. */
  heat: f32;
}

const STATE = memory.data(offsetof<State>(), 16);
const PROPOSAL = memory.data(offsetof<Items>(), 16);

/** Overwrites the state that it last returned. */
export function startState(arrays: Arrays, group: Group, heat: f32): State {
  const state = changetype<State>(STATE);
  state.group = group;
  state.proposal = changetype<Items>(PROPOSAL);
  state.prior = changetype<ItemPrior>(arrays.prior);
  state.stream = arrays.stream;
  state.heat = heat;
  state.logLikelihood = sumByItem(group, group.items, splat(-Infinity));
  state.logPrior = logPrior(state.prior, group.items);
  return state;
}

/** The slope of the rising side in the lanes where the mask `isRising` is set, and of the falling side in the rest. */
export function slopeOf(items: Items, isRising: v128): v128 {
  return choose(isRising, items.risingSlope, items.fallingSlope);
}

export function cutpointOf(items: Items, isRising: v128): v128 {
  return choose(isRising, items.risingCutpoint, items.fallingCutpoint);
}

/** Proposes `source` with one side replaced. `source` may be the proposal itself. */
export function proposeSide(state: State, source: Items, isRising: v128, slope: v128, cutpoint: v128): void {
  const proposal = state.proposal;
  proposal.risingSlope = choose(isRising, slope, source.risingSlope);
  proposal.risingCutpoint = choose(isRising, cutpoint, source.risingCutpoint);
  proposal.fallingSlope = choose(isRising, source.fallingSlope, slope);
  proposal.fallingCutpoint = choose(isRising, source.fallingCutpoint, cutpoint);
}

/**
 * Returns the mask of the items that took the proposal. The uniform is drawn first and turned into the least
 * log-likelihood that would be accepted, so that a hopeless proposal need not read all the votes.
 */
// @noinline
export function acceptOrReject(state: State, logHastings: v128): v128 {
  const proposal = state.proposal;
  const items = state.group.items;
  const proposedPrior = logPrior(state.prior, proposal);
  const neededGain = sub(log(uniform(state.stream)), add(sub(proposedPrior, state.logPrior), logHastings));
  const threshold = add(state.logLikelihood, div(neededGain, splat(state.heat)));
  const proposedLikelihood = sumByItem(state.group, proposal, threshold);
  const accepted = f32x4.gt(proposedLikelihood, threshold);
  items.risingSlope = choose(accepted, proposal.risingSlope, items.risingSlope);
  items.risingCutpoint = choose(accepted, proposal.risingCutpoint, items.risingCutpoint);
  items.fallingSlope = choose(accepted, proposal.fallingSlope, items.fallingSlope);
  items.fallingCutpoint = choose(accepted, proposal.fallingCutpoint, items.fallingCutpoint);
  state.logLikelihood = choose(accepted, proposedLikelihood, state.logLikelihood);
  state.logPrior = choose(accepted, proposedPrior, state.logPrior);
  return accepted;
}
