import { countObserved } from "@thetakit/core";
import { adaptationGain, type Kernel } from "@thetakit/mcmc";
import type { GgumData } from "../design.js";
import type { Settings } from "../options.js";
import type { Cells } from "./cells.js";
import { TARGET_RATE } from "./steps.js";

/**
 * Moves all positions at once, as they are independent given the items: a step, a jump to the other side of the
 * scale, where someone who mostly disagrees has a second mode, and another step.
 */
export function personMoves(data: GgumData, options: Settings, cells: Cells): Kernel {
  const { kernel, noise } = cells;
  const { positionMean: mean, positionSd: sd } = options;
  const [state, lanes, scales, current, proposed] = [
    noise,
    cells.lanes,
    cells.scales,
    cells.current,
    cells.proposed,
  ].map((array) => array.byteOffset);
  countObserved(data.responses).byPerson.forEach((answers, person) => {
    cells.scales[person] = (2.2 * sd) / Math.sqrt(1 + answers / 2);
  });
  return {
    tuning: cells.scales,
    step(step) {
      const { random, heat } = step;
      const gain = adaptationGain(step);
      const precision = (options.temperPrior ? heat : 1) / (sd * sd);
      // The lanes' streams are seeded afresh, so that they hold no state between sweeps.
      for (let word = 0; word < noise.length; word++) noise[word] = random.bits();
      cells.loadPositions();
      kernel.personLogLikelihoods(lanes, current);
      for (let move = 0; move < 3; move++) {
        const jumps = move === 1;
        kernel.personLogLikelihoods(
          jumps ? kernel.proposeMirrors(state, mean, sd) : kernel.proposeSteps(state, scales),
          proposed,
        );
        kernel.decidePeople(state, current, proposed, scales, heat, mean, precision, jumps ? 0 : gain, TARGET_RATE);
      }
      cells.storePositions();
    },
  };
}
