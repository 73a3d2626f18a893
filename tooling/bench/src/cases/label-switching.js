import { writeFileSync } from "node:fs";
import { drawCategorical, Random, shuffleInPlace } from "@thetakit/distributions";
import { relabel } from "@thetakit/label-switching";
import { runPeer, runTask, scratchFile } from "../measure.js";
import { ratioRow } from "../rows.js";

const DRAWS = 1000;
const OBSERVATIONS = 200;
const COMPONENTS = 6;
const CALLS = 3;
/** The peer's SJW tries all 720 orders of each draw in R, so both sides make one round on fewer draws. */
const SJW_DRAWS = 200;

const NEEDS = {
  ecr: ["allocations"],
  "ecr-iterative-1": ["allocations"],
  "ecr-iterative-2": ["allocations", "probabilities"],
  stephens: ["probabilities"],
  pra: ["parameters"],
  aic: ["parameters"],
  "data-based": ["allocations", "data"],
  sjw: ["allocations", "parameters", "data"],
  "sjw (any likelihood)": ["allocations", "parameters", "data"],
};

const normalTerm = ([value], [mean, variance, weight]) =>
  Math.log(weight) - 0.5 * Math.log(variance) - ((value - mean) * (value - mean)) / (2 * variance);

function normalComplete(data, labels, parameters) {
  const constants = parameters.map(([, variance, weight]) => Math.log(weight) - 0.5 * Math.log(variance));
  let sum = 0;
  for (let place = 0; place < data.length; place++) {
    const own = parameters[labels[place]];
    const gap = data[place][0] - own[0];
    sum += constants[labels[place]] - (gap * gap) / (2 * own[1]);
  }
  return sum;
}

const SJW_FORMS = {
  sjw: { observationLogLikelihood: normalTerm },
  "sjw (any likelihood)": { completeLogLikelihood: normalComplete },
};

/** Draws like those of a normal mixture with means 3.5 apart, each under a random order of labels. */
function simulateDraws() {
  const random = new Random(12);
  const data = Array.from({ length: OBSERVATIONS }, () => 3.5 * random.integer(COMPONENTS) + random.normal());
  const component = (_, label) => [
    3.5 * label + 0.2 * random.normal(),
    Math.exp(0.25 * random.normal()),
    1 / COMPONENTS,
  ];
  const parameters = Array.from({ length: DRAWS }, () =>
    shuffleInPlace(random, Array.from({ length: COMPONENTS }, component)),
  );
  const probabilities = parameters.map((rows) =>
    data.map((value) => {
      const weights = rows.map((row) => Math.exp(normalTerm([value], row)));
      const total = weights.reduce((sum, weight) => sum + weight);
      return weights.map((weight) => weight / total);
    }),
  );
  const allocations = probabilities.map((rows) => rows.map((row) => drawCategorical(random, row)));
  return { data, parameters, probabilities, allocations };
}

/** The CPU seconds of a process's first calls, each with its checks and its best clustering. The first also compiles. */
export function timeMethod(method, input) {
  const extra = SJW_FORMS[method] && { method: "sjw", maxIterations: 1, ...SJW_FORMS[method] };
  return Array.from({ length: CALLS }, () => {
    const before = process.cpuUsage();
    relabel(input, { method, pivot: 0, ...extra });
    const { user, system } = process.cpuUsage(before);
    return (user + system) / 1e6;
  });
}

function writeDoubles(nested) {
  const file = scratchFile(".bin");
  writeFileSync(file, Float64Array.from(nested.flat(2)));
  return file;
}

export default {
  methods() {
    const draws = simulateDraws();
    const peer = runPeer("label-switching.R", {
      draws: DRAWS,
      components: COMPONENTS,
      sjwDraws: SJW_DRAWS,
      values: draws.data,
      allocations: writeDoubles(draws.allocations),
      probabilities: writeDoubles(draws.probabilities),
      parameters: writeDoubles(draws.parameters),
    });
    return Object.entries(NEEDS).map(([method, needs]) => {
      const count = SJW_FORMS[method] ? SJW_DRAWS : DRAWS;
      const input = Object.fromEntries(
        needs.map((name) => [name, name === "data" ? draws.data : draws[name].slice(0, count)]),
      );
      const seconds = runTask(import.meta.url, "timeMethod", [method, { ...input, components: COMPONENTS }]).result;
      const peerSeconds = peer[SJW_FORMS[method] ? "sjw" : method];
      const firstCall = `The first call alone, which compiles the code, has a ratio of ${(peerSeconds / seconds[0]).toPrecision(3)}.`;
      return ratioRow({
        benchmark: `relabel by ${method}, ${count} draws of ${OBSERVATIONS} observations in ${COMPONENTS} components`,
        measure: `CPU seconds, mean of the first ${CALLS} calls`,
        ours: seconds.reduce((sum, value) => sum + value) / CALLS,
        peer: peerSeconds,
        peerName: "label.switching",
        target: method === "aic" ? undefined : 10,
        higherIsBetter: false,
        note: SJW_FORMS[method] ? `One round. ${firstCall}` : firstCall,
      });
    });
  },
};
