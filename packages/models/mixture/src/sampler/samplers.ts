import { quoteList, ThetakitError } from "@thetakit/core";
import { AcceptanceCounter, type Kernel, type Sampler } from "@thetakit/mcmc";
import { AllocationMoves } from "./allocation-moves.js";
import { startChain } from "./chain.js";
import type { Clusters } from "./clusters.js";
import type { Settings } from "../options.js";
import { PartitionMoves } from "./partition-moves.js";
import type { MixtureData } from "../prepare.js";

const PARTITION_MOVES = ["sweep", "split-merge"] as const;
const ALLOCATION_MOVES = ["sweep", "resplit", "transfer", "sequential", "eject"] as const;

/** Beyond this many cells a sweep takes about a millisecond. */
const LARGE = 200_000;
/** With more items than this, clusters are sharp, and a split is either plainly right or plainly wrong. */
const WIDE = 40;

function chooseMoves<Name extends string>(offered: readonly Name[], { moves }: Settings): Name[] {
  const chosen = offered.filter((name) => moves?.includes(name) ?? true);
  if (!moves || (chosen.length > 0 && chosen.length === moves.length)) return chosen;
  throw new ThetakitError(
    "invalid-option",
    `Option "moves" is [${quoteList(moves)}]. For this sampler, name some of ${quoteList(offered)}, each once.`,
  );
}

/** The acceptance rates of the moves that were proposed. */
function describeMoves(names: readonly string[], acceptance: AcceptanceCounter): Record<string, number> {
  const rates = names.map((name, move) => [`${name}.acceptance`, acceptance.rate(move)] as const);
  return Object.fromEntries(rates.filter(([, rate]) => !Number.isNaN(rate)));
}

function partitionKernel(clusters: Clusters, components: Int32Array, options: Settings): Kernel {
  const chosen = chooseMoves(PARTITION_MOVES, options);
  const sweeps = chosen.includes("sweep");
  const usual = clusters.people * clusters.items > LARGE || clusters.items > WIDE ? 4 : 16;
  const proposals = chosen.includes("split-merge") ? (options.splitMerges ?? usual) : 0;
  const moves = new PartitionMoves(clusters);
  const acceptance = new AcceptanceCounter(2);
  return {
    tuning: acceptance.counts,
    statistics: () => describeMoves(["split", "merge"], acceptance),
    step(step) {
      moves.begin(step);
      for (let proposal = 0; proposal < proposals; proposal++) {
        if (step.random.bits() < 0) acceptance.count(step, moves.split(step), 0);
        else acceptance.count(step, moves.merge(step), 1);
      }
      if (sweeps) moves.sweep(step);
      components[0] = moves.prior.drawComponents(step.random, clusters.occupied());
    },
  };
}

function chooseAllocationMoves(options: Settings): (typeof ALLOCATION_MOVES)[number][] {
  const chosen = chooseMoves(ALLOCATION_MOVES, options);
  if (chosen.includes("eject") || options.components !== undefined) return chosen;
  throw new ThetakitError("invalid-option", 'Only the move "eject" changes K. Add it to "moves", or fix "components".');
}

function allocationKernel(clusters: Clusters, components: Int32Array, options: Settings): Kernel {
  const chosen = chooseAllocationMoves(options);
  const sweeps = chosen.includes("sweep");
  const proposals = chosen.filter((name) => name !== "sweep");
  const moves = new AllocationMoves(clusters, components, options.ejectionAlpha);
  const acceptance = new AcceptanceCounter(proposals.length);
  return {
    tuning: acceptance.counts,
    statistics: () => describeMoves(proposals, acceptance),
    step(step) {
      moves.exchangeLabels(step);
      if (sweeps) moves.sweep(step);
      if (proposals.length === 0) return;
      const move = step.random.integer(proposals.length);
      const name = proposals[move];
      acceptance.count(step, name === "eject" ? moves.ejectOrAbsorb(step) : moves.redivide(name, step), move);
    },
  };
}

export const samplers: Record<string, Sampler<MixtureData, Settings>> = {
  "split-merge": {
    description: "Collapsed Gibbs sweeps and split-merge moves on partitions, with K summed out.",
    defaults({ responses }, options) {
      chooseMoves(PARTITION_MOVES, options);
      const run = responses.values.length > LARGE ? { warmup: 200, draws: 250, thin: 2 } : { warmup: 500, thin: 5 };
      return { ...run, untilEss: 400 };
    },
    start: (data, options, context) =>
      startChain(data, options, context, (clusters, components) => partitionKernel(clusters, components, options)),
  },
  gibbs: {
    description: "The allocation sampler of Nobile and Fearnside: a sweep and one of four moves per iteration.",
    defaults({ responses }, options) {
      chooseAllocationMoves(options);
      return {
        warmup: 2000,
        ...(responses.values.length > LARGE ? { draws: 250, thin: 10 } : { thin: 40 }),
        untilEss: 400,
      };
    },
    start: (data, options, context) =>
      startChain(data, options, context, (clusters, components) => allocationKernel(clusters, components, options)),
  },
};
