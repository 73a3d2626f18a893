// Random-walk Metropolis on abilities and item parameters in turn. It uses no grid, and so checks the samplers that do.
import { type Chain, gibbsSweep, scalarMetropolis, type StartContext } from "@thetakit/mcmc";
import { addLogPriors, readPoint, setPoint } from "../coordinates.js";
import { createDesign, loadValues, type Problem, storeValues } from "../design.js";
import { Regression } from "../population/regression.js";
import { scatteredStart } from "../starts.js";
import { CellLikelihood } from "./cells.js";

export function startMetropolisChain(problem: Problem, { random, init }: StartContext): Chain {
  const { observed, population } = problem.data;
  const { people, starts, columns, answers } = observed;
  const design = createDesign(problem);
  const { traits } = design.population;
  setPoint(design, scatteredStart(design, problem.data, random));
  loadValues(design, init);
  const point = readPoint(design);
  const ability = new Float64Array(people.length * traits).map((_, at) => init.ability?.[at] ?? 0.5 * random.normal());
  const cells = new CellLikelihood(design, problem.data, ability);
  const regression = new Regression(design.population, population, Int32Array.from(people.keys()));

  const owners = new Int32Array(answers.length);
  const cellsOfItem = design.items.map((): number[] => []);
  people.forEach((_, person) => owners.fill(person, starts[person], starts[person + 1]));
  columns.forEach((item, cell) => cellsOfItem[item].push(cell));
  const slotAt = design.slots.flatMap((slot) => new Array<typeof slot>(slot.size).fill(slot));
  const unused = new Float64Array(design.size);

  const abilityLogPrior = (person: number): number => regression.logDensity(person, ability, person * traits);

  function abilityLogDensity(_ability: Float64Array, heat: number, at: number): number {
    const person = Math.floor(at / traits);
    return heat * cells.ofPerson(person) + abilityLogPrior(person);
  }

  function itemLogDensity(_point: Float64Array, heat: number, coordinate: number): number {
    setPoint(design, point);
    const slot = slotAt[coordinate];
    const logPrior = addLogPriors(design, point, unused);
    if (design.population.free.includes(slot))
      return regression.refresh()
        ? people.reduce((sum, _, person) => sum + abilityLogPrior(person), logPrior)
        : -Infinity;
    const own =
      slot.item < 0
        ? cells.total()
        : cellsOfItem[slot.item].reduce((sum, cell) => sum + cells.ofCell(owners[cell], cell), 0);
    return heat * own + logPrior;
  }

  // A rejected move, or a restored state, leaves the design at other values than the point's.
  const refresh = (): void => {
    setPoint(design, point);
    regression.refresh();
  };
  return {
    state: [ability, point],
    kernel: gibbsSweep({
      refresh,
      people: scalarMetropolis({ position: ability, logDensity: abilityLogDensity }),
      items: scalarMetropolis({ position: point, logDensity: itemLogDensity }, { scale: 0.5 }),
    }),
    logLikelihood() {
      refresh();
      return cells.total();
    },
    record(values) {
      refresh();
      storeValues(design, values);
      if ("ability" in values) values.ability.set(ability);
    },
  };
}
