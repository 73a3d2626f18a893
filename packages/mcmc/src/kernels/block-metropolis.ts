import { AcceptanceCounter, acceptanceProbability } from "../acceptance.js";
import { closesWindow, StepSizeAdaptation } from "../adaptation.js";
import type { Kernel, Step } from "../kernel.js";
import { LearntCovariance } from "./learnt-covariance.js";
import { logScales, type ProposalOptions, type Target } from "./target.js";

/**
 * A multivariate normal random walk on each block in turn, whose covariance is learnt in warm-up (Haario, Saksman and
 * Tamminen 2001). It is tuned to accept from 44% for one coordinate down to 23.4% for many.
 */
export function blockMetropolis(
  target: Target,
  options: ProposalOptions & {
    /** The coordinates of each block. Default: one block of all. */
    blocks?: readonly ArrayLike<number>[];
  } = {},
): Kernel {
  const { position } = target;
  const { targetRate, adapt } = options;
  const blocks = (options.blocks ?? [[...position.keys()]]).map((block) => Int32Array.from(block));
  const shapes = blocks.map((block) => new LearntCovariance(block.length));
  const logScale = logScales(options.scale, blocks.length);
  const adaptations = blocks.map(
    ({ length }) => new StepSizeAdaptation({ targetRate: targetRate ?? 0.234 + 0.206 / length, adapt }),
  );
  const acceptance = new AcceptanceCounter(blocks.length);
  const largest = blocks.reduce((most, block) => Math.max(most, block.length), 0);
  const saved = new Float64Array(largest);
  const noise = new Float64Array(largest);

  function move(part: number, step: Step): number {
    const block = blocks[part];
    const { factor } = shapes[part];
    const scale = Math.exp(logScale[part]);
    const before = target.logDensity(position, step.heat, part);
    for (let row = 0; row < block.length; row++) {
      saved[row] = position[block[row]];
      noise[row] = scale * step.random.normal();
      for (let column = 0; column <= row; column++)
        position[block[row]] += factor[row * block.length + column] * noise[column];
    }
    const probability = acceptanceProbability(target.logDensity(position, step.heat, part) - before);
    const accepted = step.random.uniform() < probability;
    if (!accepted) for (let row = 0; row < block.length; row++) position[block[row]] = saved[row];
    acceptance.count(step, accepted, part);
    return probability;
  }

  return {
    tuning: { logScale, counts: acceptance.counts, shapes: shapes.map((shape) => shape.buffers) },
    step(step) {
      for (let part = 0; part < blocks.length; part++) {
        const probability = move(part, step);
        if (!adaptations[part].isActive(step)) continue;
        const size = blocks[part].length;
        logScale[part] = adaptations[part].nextLog(logScale[part], probability, step);
        shapes[part].add(position, blocks[part]);
        if (closesWindow(step) && shapes[part].close()) logScale[part] = Math.log(2.38 / Math.sqrt(size));
      }
    },
    statistics: () => ({ acceptance: acceptance.rates(), scale: Array.from(logScale, Math.exp) }),
  };
}
