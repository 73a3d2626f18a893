import { countObserved } from "@thetakit/core";
import { adaptationGain, type Kernel } from "@thetakit/mcmc";
import { principalAxis } from "../identify/axis.js";
import type { GgumData, Layout } from "../data.js";
import type { Settings } from "../options.js";
import type { Cells } from "./cells.js";
import { CENTRE_GAIN, GUIDED_RATE } from "./steps.js";

/**
 * Moves all positions at once, as they are independent given the items: a step; a jump to the other side of the scale,
 * where someone who mostly disagrees has a second mode; a reflection about the person's learnt centre
 * (Thawornwattana, Dalquen and Yang 2018); and another step.
 */
export function personMoves(data: GgumData, options: Settings, layout: Layout, cells: Cells): Kernel {
  const { kernel, noise, vector, offsets } = cells;
  const { positionMean: mean, positionSd: sd } = options;
  const { loadings } = principalAxis(data.responses);
  const [state, lanes, scales, directions, centres, current, proposed] = [
    noise,
    cells.lanes,
    cells.scales,
    cells.directions,
    offsets,
    cells.current,
    cells.proposed,
  ].map((array) => array.byteOffset);
  countObserved(data.responses).byPerson.forEach((answers, person) => {
    cells.scales[person] = (2.2 * sd) / Math.sqrt(1 + answers / 2);
  });

  /** Which mirror image the items are in. They stand still here, so proposals that depend on it stay symmetric. */
  function facing(): number {
    let overlap = 0;
    for (let item = 0; item < loadings.length; item++)
      overlap += loadings[item] * (vector[layout.location[item]] - mean);
    return overlap < 0 ? -1 : 1;
  }

  function decide(proposals: number, heat: number, gain = 0, turned = 0): void {
    const precision = (options.temperPrior ? heat : 1) / (sd * sd);
    kernel.personLogLikelihoods(proposals, proposed);
    kernel.decidePeople(state, current, proposed, scales, turned, heat, mean, precision, gain, GUIDED_RATE);
  }

  return {
    tuning: [cells.scales, offsets],
    step(step) {
      const { random, heat } = step;
      const gain = adaptationGain(step);
      const sign = facing();
      // The lanes' streams are seeded afresh, so that they hold no state between sweeps.
      for (let word = 0; word < noise.length; word++) noise[word] = random.bits();
      cells.loadPositions();
      kernel.personLogLikelihoods(lanes, current);
      decide(kernel.proposeSteps(state, scales, directions), heat, gain, directions);
      decide(kernel.proposeMirrors(state, mean, sd), heat);
      decide(kernel.proposeReflections(state, scales, centres, mean, sign), heat);
      decide(kernel.proposeSteps(state, scales, directions), heat, gain, directions);
      cells.storePositions();
      for (let person = 0; gain > 0 && person < cells.people; person++) {
        offsets[person] += CENTRE_GAIN * gain * (sign * (vector[person] - mean) - offsets[person]);
      }
    },
  };
}
