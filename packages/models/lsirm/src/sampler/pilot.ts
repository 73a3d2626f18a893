// With many people, items cannot pass one another, and a chain keeps the arrangement that it first falls into. Pilot
// runs add people by stages, so that the arrangement forms while it is still loose, and the best one is kept.
import { selectResponses } from "@thetakit/core";
import { Random, shuffleInPlace } from "@thetakit/distributions";
import { type LsirmData, sizesOf } from "../data.js";
import type { Settings } from "../options.js";
import type { Point } from "../parameters.js";
import { logPrior } from "../prior.js";
import { hamiltonianSweep } from "./hamiltonian.js";
import { jumpAbilities, jumpPeople } from "./jumps.js";
import { Workspace } from "./workspace.js";
import { startingPoint } from "./start.js";

const PILOTS = 4;
const STAGES = [125, 250, 500];
const ITERATIONS = 100;

interface Pilot {
  point: Point;
  /** The mean log posterior over the second half of its last stage. */
  score: number;
}

/** Places the newcomers while the items are held, or they would drag the items out of their arrangement. */
function settlePeople(space: Workspace, random: Random): void {
  const step = { random, heat: 1, iteration: 0, warmup: 0 };
  for (let round = 0; round < 30; round++) {
    jumpAbilities(space, step);
    jumpPeople(space, step);
  }
}

function runStage(whole: LsirmData, options: Settings, rows: number[], random: Random, earlier?: Pilot): Pilot {
  const data = { ...whole, responses: selectResponses(whole.responses, { people: rows }) };
  const { ability: _ability, personPosition: _personPosition, ...init } = earlier?.point ?? ({} as Partial<Point>);
  const point = startingPoint(data, options, { random, init });
  const space = new Workspace(data, options, point);
  if (earlier) settlePeople(space, random);
  const kernel = hamiltonianSweep(data, space);
  let score = 0;
  for (let iteration = 0; iteration < ITERATIONS; iteration++) {
    kernel.step({ random, heat: 1, iteration, warmup: ITERATIONS });
    if (2 * iteration >= ITERATIONS) score += space.logLikelihood() + logPrior(options, sizesOf(data, options), point);
  }
  return { point, score: (2 * score) / ITERATIONS };
}

/** A typical point of the best arrangement found. It depends on the data and options alone, not on the fit's seed. */
export function findSharedStart(data: LsirmData, given: Settings): Point {
  const options = { ...given, adapt: true, targetRate: undefined };
  const random = new Random(1);
  const everybody = [...data.responses.people.keys()];
  const order = Int32Array.from(everybody);
  shuffleInPlace(random, order);
  const [first, ...later] = [...new Set(STAGES.map((size) => Math.min(size, order.length)))].map((size) =>
    Array.from(order.subarray(0, size)),
  );
  const pilots = Array.from({ length: PILOTS }, () =>
    later.reduce((pilot, rows) => runStage(data, options, rows, random, pilot), runStage(data, options, first, random)),
  );
  const best = pilots.reduce((leader, pilot) => (pilot.score > leader.score ? pilot : leader));
  return runStage(data, options, everybody, random, best).point;
}
