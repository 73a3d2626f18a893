// The engine's integrator under a rule with a set number of nodes, for a model whose results are defined on them.
import { compressResponses, type Responses, type SparseResponses } from "@thetakit/core";
import type { ParameterValues } from "@thetakit/items";
import { NODES_PER_BLOCK } from "./marginal/grid.js";
import { type Integrand, Integrator } from "./marginal/integrator.js";

/** People's posteriors over the nodes. Tables and counts have one array per item, at `category * nodes + node`. */
export interface Quadrature {
  /** Takes log probabilities, and returns the log marginal likelihood of all answers. */
  integrate(tables: readonly Float64Array[]): number;
  /** One person's posterior at the last `integrate`. The next call overwrites it. */
  posteriorOf(person: number): Float64Array;
  /** Writes the expected numbers of answers at the last `integrate`. */
  readCounts(counts: readonly Float64Array[]): void;
}

/** A probability with a lower logarithm loses digits in a float64. */
const LEAST_LOG = -700;

/** The same answers, with a last item to which everyone answered 0. */
function withCommonAnswer({ people, items, values }: Responses): SparseResponses {
  const wider = new Float64Array(values.length + people.length);
  for (let person = 0; person < people.length; person++) {
    wider.set(values.subarray(person * items.length, (person + 1) * items.length), person * (items.length + 1));
  }
  return compressResponses({ people, items: [...items, ""], values: wider });
}

/** Its items read their log probabilities from `tables`, and answer 1 for certain on any node beyond those. */
function createIntegrator(
  observed: SparseResponses,
  tables: readonly Float64Array[],
  nodeOf: (trait: number) => number,
  nodes: number,
  inLogs: boolean,
): Integrator<Integrand> {
  const read = (trait: number, parameters: ParameterValues, out: Float64Array): void => {
    const table = parameters.table as Float64Array;
    const node = nodeOf(trait);
    for (let category = 0; category < out.length; category++) {
      const log = node < nodes ? table[category * nodes + node] : category === 1 ? 0 : -Infinity;
      out[category] = inLogs ? log : Math.exp(log);
    }
  };
  const family = {
    name: "tabulated",
    parameters: {},
    ...(inLogs ? { logProbabilities: read } : { probabilities: read }),
  };
  const categories = Int32Array.from(tables, ({ length }) => length / nodes);
  const items = tables.map((table, item) => ({
    family,
    label: observed.items[item],
    categories: categories[item],
    parameters: { table },
    slots: [{ values: table }],
  }));
  return new Integrator(
    { items, abilitySd: { values: Float64Array.of(1) } },
    { observed, lowestCodes: new Int32Array(items.length), categories },
  );
}

/** For answers coded from 0, and a standard normal trait on `nodes` even points from `-reach` to `reach`. */
export function createQuadrature(
  responses: Responses,
  categories: ArrayLike<number>,
  { nodes, reach }: { nodes: number; reach: number },
): Quadrature {
  const spacing = (2 * reach) / (nodes - 1);
  const padded = NODES_PER_BLOCK * Math.ceil(nodes / NODES_PER_BLOCK);
  const grid = { nodes: padded, reach: (padded * spacing) / 2, centre: ((padded - nodes) * spacing) / 2 };
  const nodeOf = (trait: number): number => Math.round((trait + reach) / spacing);
  // The kernel takes whole blocks of nodes. To leave the surplus ones without weight, everyone answers 0 to an added
  // item, on which that is certain at the rule's nodes and impossible beyond.
  const observed = withCommonAnswer(responses);
  const own = Array.from(categories, (count) => new Float64Array(count * nodes));
  own.push(new Float64Array(2 * nodes).fill(-Infinity, nodes));
  const byProducts = createIntegrator(observed, own, nodeOf, nodes, false);
  let byLogs: Integrator<Integrand> | undefined;
  let integrator = byProducts;
  const posterior = new Float64Array(nodes);
  return {
    integrate(tables) {
      tables.forEach((table, item) => {
        own[item].set(table);
      });
      const underflows = tables.some((table) => table.some((log) => log < LEAST_LOG));
      integrator = underflows ? (byLogs ??= createIntegrator(observed, own, nodeOf, nodes, true)) : byProducts;
      if (!integrator.tabulate(grid)) return -Infinity;
      const kept = integrator.prior.subarray(0, nodes).reduce((sum, weight) => sum + weight);
      return integrator.integrate(0) - responses.people.length * Math.log(kept);
    },
    posteriorOf(person) {
      const total = integrator.weigh(integrator.patterns.ofPerson[person]);
      const { weights } = integrator;
      for (let node = 0; node < nodes; node++) posterior[node] = weights[node] / total;
      return posterior;
    },
    readCounts(counts) {
      counts.forEach((target, item) => {
        for (let category = 0; category < categories[item]; category++) {
          const first = (integrator.patterns.firstRows[item] + category) * padded;
          target.set(integrator.counts.subarray(first, first + nodes), category * nodes);
        }
      });
    },
  };
}
