// Random-walk Metropolis on abilities and item parameters in turn. It uses no grid, and so checks the samplers that do.
import { itemLogProbability } from "@thetakit/items";
import { type Chain, gibbsSweep, scalarMetropolis, type StartContext } from "@thetakit/mcmc";
import { addLogPriors, readPoint, setPoint } from "../coordinates.js";
import { createDesign, loadValues, type Problem, storeValues } from "../design.js";
import { setStartingValues } from "../starts.js";

export function startMetropolisChain(problem: Problem, { random, init }: StartContext): Chain {
  const { observed, lowestCodes } = problem.data;
  const { starts, columns, answers } = observed;
  const design = createDesign(problem);
  setStartingValues(design, problem.data);
  setPoint(
    design,
    readPoint(design).map((coordinate) => coordinate + 0.2 * random.normal()),
  );
  loadValues(design, init);
  const point = readPoint(design);
  const ability = Float64Array.from(observed.people, (_, person) => init.ability?.[person] ?? 0.5 * random.normal());

  const owners = new Int32Array(answers.length);
  const cellsOfItem = design.items.map((): number[] => []);
  observed.people.forEach((_, person) => owners.fill(person, starts[person], starts[person + 1]));
  columns.forEach((item, cell) => cellsOfItem[item].push(cell));
  const slotAt = design.slots.flatMap((slot) => new Array<typeof slot>(slot.size).fill(slot));
  const scratch = design.items.map(({ categories }) => new Float64Array(categories));
  const unused = new Float64Array(design.size);

  function cellLogLikelihood(cell: number): number {
    const item = columns[cell];
    return itemLogProbability(
      design.items[item],
      ability[owners[cell]],
      answers[cell] - lowestCodes[item],
      scratch[item],
    );
  }

  function sumCells(from: number, to: number): number {
    let total = 0;
    for (let cell = from; cell < to; cell++) total += cellLogLikelihood(cell);
    return total;
  }

  function abilityLogPrior(person: number): number {
    const [sd] = design.abilitySd.values;
    return (-ability[person] * ability[person]) / (2 * sd * sd) - Math.log(sd);
  }

  function itemLogDensity(_point: Float64Array, heat: number, coordinate: number): number {
    setPoint(design, point);
    const slot = slotAt[coordinate];
    const logPrior = addLogPriors(design, point, unused);
    if (slot === design.abilitySd) return ability.reduce((sum, _, person) => sum + abilityLogPrior(person), logPrior);
    const own =
      slot.item < 0
        ? sumCells(0, answers.length)
        : cellsOfItem[slot.item].reduce((sum, cell) => sum + cellLogLikelihood(cell), 0);
    return heat * own + logPrior;
  }

  // A rejected move, or a restored state, leaves the design at other values than the point's.
  const refresh = (): void => {
    setPoint(design, point);
  };
  return {
    state: [ability, point],
    kernel: gibbsSweep({
      refresh,
      people: scalarMetropolis({
        position: ability,
        logDensity: (_ability, heat, person) =>
          heat * sumCells(starts[person], starts[person + 1]) + abilityLogPrior(person),
      }),
      items: scalarMetropolis({ position: point, logDensity: itemLogDensity }, { scale: 0.5 }),
    }),
    logLikelihood() {
      refresh();
      return sumCells(0, answers.length);
    },
    record(values) {
      refresh();
      storeValues(design, values);
      if ("ability" in values) values.ability.set(ability);
    },
  };
}
