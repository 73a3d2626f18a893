// The passes over the votes that the sampler asks for. Each takes the groups from `firstGroup` up to `endGroup`.
import { jumpItems } from "./jumps";
import { Arrays, groupAt } from "./layout";
import { addByVoter } from "./likelihood";
import { startState } from "./metropolis";
import { walkItems } from "./walk";

/** Adds each position's log-likelihood to its pair of float64 values at `sums`. */
export function sumByPosition(arrays: Arrays, firstGroup: usize, endGroup: usize, sums: usize): void {
  for (let index = firstGroup; index < endGroup; index++) addByVoter(groupAt(arrays, index), sums);
}

/** Moves every item, given the positions: between its modes, then within one. Returns the number of walks accepted. */
export function moveItems(
  arrays: Arrays,
  firstGroup: usize,
  endGroup: usize,
  heat: f32,
  jumps: i32,
  kinds: i32,
  walks: i32,
): i32 {
  let accepted = 0;
  for (let index = firstGroup; index < endGroup; index++) {
    const state = startState(arrays, groupAt(arrays, index), heat);
    jumpItems(state, jumps, kinds);
    accepted += walkItems(state, walks);
  }
  return accepted;
}
