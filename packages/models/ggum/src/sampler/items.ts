import { countObserved, dot } from "@thetakit/core";
import { adaptationGain, closesWindow, type Kernel } from "@thetakit/mcmc";
import { principalAxis } from "../identify/axis.js";
import { type GgumData, type Layout, placesOf } from "../data.js";
import type { Settings } from "../options.js";
import type { BetaPrior, Prior } from "../prior.js";
import { type BlockDesign, createBlocks } from "./block.js";
import type { Cells } from "./cells.js";
import { GUIDED_RATE } from "./steps.js";

/** On small data a pass over an item costs little beside the rest of a sweep, so a second round of them pays. */
export function isSmall({ responses }: GgumData): boolean {
  return responses.values.length <= 5000;
}

/** One block per item. In the GUM that is the location alone, and the shared thresholds make one more. */
export function designBlocks(data: GgumData, layout: Layout, prior: Prior): BlockDesign[] {
  const { byItem, total } = countObserved(data.responses);
  const scaleFor = (answers: number): number => (4 * prior.sd) / Math.sqrt(answers + 4);
  const thresholdPriors = (count: number): BetaPrior[] => new Array<BetaPrior>(count).fill(prior.threshold);
  const blocks = Array.from(data.categories, (count, item): BlockDesign => {
    const thresholds = data.shared ? 0 : count - 1;
    return {
      places: placesOf(layout, item, thresholds + 1),
      priors: [prior.location, ...(data.shared ? [] : [prior.discrimination]), ...thresholdPriors(thresholds)],
      hasLocation: true,
      thresholds,
      firstItem: item,
      endItem: item + 1,
      firstScale: scaleFor(byItem[item]),
    };
  });
  if (!data.shared) return blocks;
  const [start, end] = layout.ranges.threshold;
  blocks.push({
    places: Int32Array.from({ length: end - start }, (_, step) => start + step),
    priors: thresholdPriors(end - start),
    hasLocation: false,
    thresholds: end - start,
    firstItem: 0,
    endItem: data.categories.length,
    firstScale: scaleFor(total),
  });
  return blocks;
}

/** Moves the item parameters given the positions, and leaves each item's log-likelihood in `cells.logLikelihoods`. */
export function itemMoves(data: GgumData, options: Settings, designs: readonly BlockDesign[], cells: Cells): Kernel {
  const { scores } = principalAxis(data.responses);
  const { kernel, vector, blockMemory } = cells;
  const rounds = isSmall(data) ? 2 : 1;
  const blocks = createBlocks(designs, blockMemory, vector);
  const [state, records, current, proposed] = [
    cells.noise,
    blockMemory.blocks,
    cells.logLikelihoods,
    cells.proposedItems,
  ].map((array) => array.byteOffset);
  return {
    tuning: [blockMemory.blockTuning, blocks.map((block) => block.shape.buffers)],
    step(step) {
      // This depends on the positions alone, which stand still here, so the proposals stay symmetric.
      const facing = dot(scores, vector) < 0 ? -1 : 1;
      const { heat } = step;
      const priorHeat = options.temperPrior ? heat : 1;
      const gain = adaptationGain(step);
      kernel.moveBlocks(
        state,
        records,
        blocks.length,
        current,
        proposed,
        rounds,
        heat,
        priorHeat,
        facing,
        gain,
        GUIDED_RATE,
      );
      if (gain === 0) return;
      const closes = closesWindow(step);
      for (const block of blocks) block.learn(facing, closes);
    },
    statistics: () => ({ acceptance: blocks.map(({ counts }) => counts[1] / counts[0]) }),
  };
}
