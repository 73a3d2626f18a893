import type { Kernel, Step } from "../kernel.js";

/**
 * Runs its parts in the order given. A part is a kernel, or a function that draws from a full conditional. Its name
 * goes before its statistics, as in `items.acceptance`.
 */
export function gibbsSweep(parts: Record<string, Kernel | ((step: Step) => void)>): Kernel {
  const names = Object.keys(parts);
  const kernels = Object.values(parts).map((part): Kernel => (typeof part === "function" ? { step: part } : part));
  return {
    tuning: kernels.map((kernel) => kernel.tuning ?? []),
    step(step) {
      for (const kernel of kernels) kernel.step(step);
    },
    statistics: () =>
      Object.fromEntries(
        kernels.flatMap((kernel, part) =>
          Object.entries(kernel.statistics?.() ?? {}).map(([name, value]) => [`${names[part]}.${name}`, value]),
        ),
      ),
  };
}
