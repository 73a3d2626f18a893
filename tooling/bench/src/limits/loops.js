// The hottest loop of each default sampler, at the true values of simulated data, in the form that `race` takes.
import { Random } from "@thetakit/distributions";
import { ggumModel } from "@thetakit/ggum";
import { idealModel } from "@thetakit/ideal";
import { lsirmModel } from "@thetakit/lsirm";
import { mixtureModel } from "@thetakit/mixture";
import { pumModel } from "@thetakit/pum";
import { grsmModel, rsmModel, twoPlModel } from "@thetakit/rasch";
import { byItem, callsOf, importInternal, ITEMS, PEOPLE, signOf, simulate } from "./inputs.js";

export const CATEGORIES = 5;
export const CLUSTERS = 6;

export async function idealLoop() {
  const { createWorkspace } = await importInternal("ideal", "sampler/workspace");
  const { data, responses, parameters } = simulate(idealModel);
  const { kernel, cells, costs, people, items } = createWorkspace(data);
  const [positions, slopes, difficulties] = ["position", "discrimination", "difficulty"].map((name) =>
    Float32Array.from(parameters[name]),
  );
  people.value.set(positions);
  items.value.set(slopes);
  items.value.set(difficulties, items.stride);
  const pass = () => kernel.refresh(cells);
  return {
    source: "ideal.c",
    inputs: { positions, slopes, difficulties, signs: byItem(Float32Array, responses, signOf) },
    pass,
    results() {
      pass();
      return costs;
    },
  };
}

async function raschCells(model, given) {
  const { VectorLikelihood } = await importInternal("rasch", "sampler/vector-likelihood");
  const { designOf } = await importInternal("rasch", "data");
  const { data, responses, parameters, options } = simulate(model, given);
  const design = designOf(model.name, data, options);
  const { ability, difficulty, easiness, threshold = [0], discrimination = new Array(ITEMS).fill(1) } = parameters;
  const location = difficulty ?? easiness;
  const likelihood = new VectorLikelihood(design, data, { ability, location, threshold, discrimination });
  likelihood.at(ability).byPerson();
  const { kernel, arrays } = likelihood;
  const inputs = {
    abilities: arrays.abilities,
    records: arrays.records,
    scores: byItem(Float32Array, responses, (value) => value - data.lowestCode || 0),
    masks: byItem(Float32Array, responses, (value) => Number(!Number.isNaN(value))),
  };
  return { kernel, arrays, twin: { inputs, defines: { STEPS: design.steps } } };
}

export async function normaliserLoop() {
  const { TotalScoreLikelihood } = await importInternal("rasch", "sampler/total-score-likelihood");
  const { designOf } = await importInternal("rasch", "data");
  const { data, responses, parameters, options } = simulate(rsmModel, { categories: CATEGORIES });
  const design = designOf("rsm", data, options);
  const likelihood = new TotalScoreLikelihood(design, data, { ...parameters, location: parameters.difficulty });
  const { kernel, arrays, people } = likelihood.workspace;
  likelihood.ofSide(people).logLikelihoods(people.current, new Float64Array(PEOPLE));
  const sums = arrays.sums.byteOffset;
  const pass = () => kernel.normalizeByPerson(sums);
  return {
    source: "rasch-normalisers.c",
    defines: { STEPS: design.steps },
    inputs: {
      person_factors: arrays.personFactors,
      item_factors: arrays.itemFactors,
      weights: arrays.weights,
      masks: byItem(Float32Array, responses, (value) => Number(!Number.isNaN(value))),
    },
    pass,
    results() {
      pass();
      return arrays.sums;
    },
  };
}

export async function thresholdLoop() {
  const { kernel, arrays, twin } = await raschCells(grsmModel, { categories: CATEGORIES, logDiscriminationSd: 0.3 });
  const [tails, sums] = [arrays.tails.byteOffset, arrays.sums.byteOffset];
  const measure = (item) => kernel.measureThresholds(item, tails, sums);
  return { source: "rasch-thresholds.c", ...twin, ...callsOf(ITEMS, measure, () => arrays.sums) };
}

export async function slopeLoop() {
  const { kernel, arrays, twin } = await raschCells(twoPlModel);
  const sums = arrays.sums.byteOffset;
  const measure = (item) => kernel.measureItemWithSlope(item, arrays.records[4 * item + 1], sums);
  return { source: "rasch-slopes.c", ...twin, ...callsOf(ITEMS, measure, () => arrays.sums) };
}

export async function mixtureLoop() {
  const { createWorkspace } = await importInternal("mixture", "sampler/workspace");
  const { responses, parameters } = simulate(mixtureModel, { components: CLUSTERS, gamma: 5 });
  const workspace = createWorkspace(responses, { alpha: 1, beta: 1, most: 20 });
  const { kernel, scores, outsider, member, entryStarts, entryOffsets } = workspace;
  const allocations = Int32Array.from(parameters.allocation, (label) => label - 1);
  const random = new Random(3);
  const uniforms = Float64Array.from(allocations, () => random.uniform());
  allocations.forEach((cluster, row) => kernel.countRow(row, cluster, 1));
  // A sweep also offers one empty cluster.
  const choices = CLUSTERS + 1;
  for (let cluster = 0; cluster < choices; cluster++) kernel.refreshScores(cluster, 0, 0);
  const choose = (row) => kernel.chooseCluster(row, allocations[row], choices, CLUSTERS, 0, 1, uniforms[row]);
  return {
    source: "mixture.c",
    defines: { CLUSTERS: choices, COLUMNS: scores.length },
    inputs: { outsider, member, starts: entryStarts, offsets: entryOffsets, allocations, uniforms },
    ...callsOf(PEOPLE, choose, () => scores.subarray(0, choices)),
  };
}

export async function ggumLoop() {
  const { Cells } = await importInternal("ggum", "sampler/cells");
  const { countCategories, layoutOf } = await importInternal("ggum", "data");
  const { data, responses, parameters } = simulate(ggumModel, { categories: CATEGORIES });
  const layout = layoutOf(data);
  const cells = new Cells(data, layout);
  for (const [name, [start]] of Object.entries(layout.ranges)) cells.vector.set(parameters[name], start);
  cells.loadPositions();
  return {
    source: "ggum.c",
    defines: { CATEGORIES },
    inputs: {
      positions: Float32Array.from(parameters.position),
      discriminations: parameters.discrimination,
      locations: parameters.location,
      thresholds: parameters.threshold,
      counts: Float64Array.from(countCategories(data).flat()),
      responses: byItem(Float32Array, responses, (value) => value || 0),
      observed: byItem(Int32Array, responses, (value) => (Number.isNaN(value) ? 0 : -1)),
    },
    ...callsOf(ITEMS, (item) => cells.itemLogLikelihood(item)),
  };
}

/** Each item's slope and cutpoint, the rising side first. */
function risingFirst({ slope, cutpoint }) {
  return Float32Array.from({ length: 4 * ITEMS }, (_, place) => {
    const first = 2 * (place >> 2);
    const side = first + (((place >> 1) & 1) ^ Number(slope[first] < 0));
    return place & 1 ? cutpoint[side] : slope[side];
  });
}

export async function pumLoop() {
  const { createEngine } = await importInternal("pum", "sampler/engine");
  const { likelihoodTable } = await importInternal("pum", "sampler/table");
  const { data, responses, parameters, options } = simulate(pumModel);
  const { position } = parameters;
  const engine = createEngine({ ...data, start: position }, options);
  const { values, places, stride } = engine.items;
  const sides = risingFirst(parameters);
  sides.forEach((value, place) => (values[places[place >> 2] + stride * (place & 3)] = value));
  const order = [...position.keys()].sort((first, second) => position[first] - position[second]);
  const sums = new Float64Array(PEOPLE);
  const pass = () => engine.sumByPosition(position, sums);
  return {
    source: "pum.c",
    inputs: {
      table: likelihoodTable(),
      sides,
      positions: Float32Array.from(order, (person) => position[person]),
      signs: byItem(Float32Array, responses, signOf, order),
    },
    pass,
    results() {
      pass();
      return order.map((person) => sums[person]);
    },
  };
}

export async function lsirmLoop(response) {
  const { Cells, createItemGradient } = await importInternal("lsirm", "sampler/cells");
  const { createPoint } = await importInternal("lsirm", "parameters");
  const { sizesOf } = await importInternal("lsirm", "data");
  const isOrdinal = response === "ordinal";
  const truth = { gamma: 1.5, abilitySd: 1, ...(response === "continuous" && { noiseSd: 1 }) };
  const given = { response, parameters: truth, ...(isOrdinal && { categories: CATEGORIES }) };
  const { data, responses, parameters, options } = simulate(lsirmModel, given);
  const sizes = sizesOf(data, options);
  const cells = new Cells(data, sizes);
  const point = { ...createPoint(sizes), ...parameters };
  // These two calls leave the people and the items in the kernel's memory.
  cells.terms(point, new Float64Array(PEOPLE));
  cells.differentiate(point, 1, createItemGradient(sizes));
  const { kernel, arrays, pointers, slots } = cells.memory;
  const order = [...responses.people.keys()].sort((first, second) => slots[first] - slots[second]);
  const [Type, encode] = {
    binary: [Float32Array, (value) => Math.LOG2E * signOf(value)],
    continuous: [Float32Array, (value) => value],
    ordinal: [Int32Array, (value) => (Number.isNaN(value) ? CATEGORIES + 1 : value)],
  }[response];
  const { items, bounds, toItems, toThresholds } = arrays;
  // The kernel has blocks of four people, with a value and a derivative for each of three coordinates. C has planes.
  const planesOf = (offset) =>
    Float32Array.from({ length: 3 * PEOPLE }, (_, place) => {
      const slot = place % PEOPLE;
      return arrays.people[24 * (slot >> 2) + 8 * Math.floor(place / PEOPLE) + offset + (slot & 3)];
    });
  const pass = () => kernel.gradient(ITEMS, pointers.toItems, pointers.toThresholds);
  return {
    source: "lsirm.c",
    defines: { [response.toUpperCase()]: 1, CATEGORIES },
    inputs: { people: planesOf(0), items, bounds, answers: byItem(Type, responses, encode, order) },
    pass,
    results() {
      pass();
      return [...planesOf(4), ...toItems, ...(isOrdinal ? toThresholds : [])];
    },
  };
}
