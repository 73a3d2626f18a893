import type { Buffers, Chain, Kernel, StartContext } from "@thetakit/mcmc";
import { bystanderDrawer, scatterRows, selectPoint, selectProblem, votersOf } from "../prepare/bystanders.js";
import { type IdealData, type Point, type Problem, writeValues } from "../data.js";
import type { Settings } from "../options.js";
import { startingPoint } from "../prepare/start.js";

/** What a sampler adds to the point that it moves. */
export interface Mover {
  caches: Buffers;
  kernel: Kernel;
  logLikelihood(): number;
}

/** A chain whose sampler sees only the people who inform the items. */
export function startChain(
  data: IdealData,
  options: Settings,
  context: StartContext,
  createMover: (problem: Problem, guide: Point, point: Point) => Mover,
): Chain {
  const { dims, bystanders } = data;
  const voters = votersOf(data, bystanders);
  const whole = startingPoint(data, options, context);
  const point = selectPoint(whole, voters, dims);
  const mover = createMover(selectProblem(data, voters), selectPoint(data.guide, voters, dims), point);
  const drawBystanders = bystanders.length > 0 ? bystanderDrawer(data, bystanders) : undefined;
  return {
    state: [point.people, point.items, mover.caches],
    kernel: mover.kernel,
    logLikelihood: () => mover.logLikelihood(),
    record(values, random) {
      scatterRows(point.people, voters, dims + 1, whole.people);
      drawBystanders?.(whole, random);
      writeValues(whole, dims, values);
    },
  };
}
