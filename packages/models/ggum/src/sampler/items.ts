import { countObserved } from "@thetakit/core";
import { adaptationGain, type Kernel } from "@thetakit/mcmc";
import { principalAxis } from "../axis.js";
import { type GgumData, type Layout, placesOf } from "../design.js";
import type { Settings } from "../options.js";
import type { Prior } from "../prior.js";
import { Block, type BlockContext, type BlockDesign } from "./block.js";
import type { Cells } from "./cells.js";

/** On small data a pass over an item costs little beside the rest of a sweep, so a second round of them pays. */
export function isSmall({ responses }: GgumData): boolean {
  return responses.values.length <= 5000;
}

/** One block per item. In the GUM that is the location alone, and the shared thresholds make one more. */
function designBlocks(data: GgumData, layout: Layout, prior: Prior, vector: Float64Array): BlockDesign[] {
  const { byItem, total } = countObserved(data.responses);
  const scaleFor = (answers: number): number => (4 * prior.sd) / Math.sqrt(answers + 4);
  const blocks = Array.from(data.categories, (count, item): BlockDesign => {
    const [discrimination, location, threshold] = [
      layout.discrimination[item],
      layout.location[item],
      layout.threshold[item],
    ];
    const thresholds = data.shared ? 0 : count - 1;
    return {
      places: placesOf(layout, item, thresholds + 1),
      hasLocation: true,
      thresholds,
      firstItem: item,
      endItem: item + 1,
      firstScale: scaleFor(byItem[item]),
      logPrior: () =>
        prior.location.logDensity(vector, location, location + 1) +
        (discrimination < 0 ? 0 : prior.discrimination.logDensity(vector, discrimination, discrimination + 1)) +
        prior.threshold.logDensity(vector, threshold, threshold + thresholds),
    };
  });
  if (!data.shared) return blocks;
  const [start, end] = layout.ranges.threshold;
  blocks.push({
    places: Int32Array.from({ length: end - start }, (_, step) => start + step),
    hasLocation: false,
    thresholds: end - start,
    firstItem: 0,
    endItem: data.categories.length,
    firstScale: scaleFor(total),
    logPrior: () => prior.threshold.logDensity(vector, start, end),
  });
  return blocks;
}

/** Moves the item parameters given the positions, and leaves each item's log-likelihood in `logLikelihoods`. */
export function itemMoves(
  data: GgumData,
  options: Settings,
  layout: Layout,
  prior: Prior,
  cells: Cells,
  logLikelihoods: Float64Array,
): Kernel {
  const { scores } = principalAxis(data.responses);
  const { vector } = cells;
  const rounds = isSmall(data) ? 2 : 1;
  const context: BlockContext = {
    cells,
    logLikelihoods,
    proposed: logLikelihoods.slice(),
    heat: 1,
    priorHeat: 1,
    gain: 0,
    facing: 1,
  };
  const blocks = designBlocks(data, layout, prior, vector).map((design) => new Block(design, context));
  return {
    tuning: blocks.map((block) => block.tuning),
    step(step) {
      let overlap = 0;
      for (let person = 0; person < scores.length; person++) overlap += scores[person] * vector[person];
      // This depends on the positions alone, which stand still here, so the proposals stay symmetric.
      context.facing = overlap < 0 ? -1 : 1;
      context.heat = step.heat;
      context.priorHeat = options.temperPrior ? step.heat : 1;
      context.gain = adaptationGain(step);
      for (const block of blocks) block.step(step, rounds);
    },
    statistics: () => ({ acceptance: blocks.map(({ counts }) => counts[1] / counts[0]) }),
  };
}
