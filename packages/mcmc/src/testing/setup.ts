import { parseOptions } from "@thetakit/core";
import type { Random } from "@thetakit/distributions";
import { createValues, elementName, type PreparedData, type Shape, type Values } from "@thetakit/posterior";
import { poseProblem } from "../fit-model.js";
import type { AnyModel, Chain, Simulation } from "../model.js";
import { chooseSampler } from "../run-options.js";
import { simulationOf } from "../simulate.js";

/** The small problem on which a sampler is tested. Its priors must be proper, and should not be diffuse. */
export interface TestDesign {
  /** The model's own options. */
  options?: object;
  /** Data whose size and missing cells are used; its values are replaced. */
  input?: unknown;
  /** Without `input`, the size of a complete table. Default 6 people by 4 items. */
  size?: { people: number; items: number; categories?: number };
  sampler?: string;
  seed?: number;
}

export interface TestResult {
  /** A right sampler fails about once in 10,000 seeds. */
  passed: boolean;
  /** The smallest p-value, multiplied by the number of tests (Bonferroni). */
  pValue: number;
  /** The quantity that gave it. */
  worst: string;
  tests: number;
  /** The borderline p-value that led to a rerun. All else then describes the rerun. */
  firstPValue?: number;
}

export interface Setup {
  options: object;
  template: PreparedData;
  shapes: Record<string, Shape>;
  simulation: Simulation<PreparedData, object>;
  sampler: string;
  start(data: PreparedData, init: Partial<Values>, random: Random): Chain;
  /** A fresh copy of the chain's unidentified parameters. */
  read(chain: Chain, random: Random): Values;
  nameOf(parameter: string, element: number): string;
}

export function setUp(model: AnyModel, design: TestDesign): Setup {
  const simulation = simulationOf(model);
  const options = parseOptions(model.options as Record<string, never>, design.options);
  const template =
    design.input === undefined
      ? simulation.template(design.size ?? { people: 6, items: 4 }, options)
      : poseProblem(model, design.input, { ...design.options, method: "mcmc" }).problem.data;
  const shapes = model.parameters?.(template, options) ?? {};
  const samplers = model.samplers ?? {};
  const sampler = chooseSampler(model, template, options, design.sampler);
  return {
    options,
    template,
    shapes,
    simulation,
    sampler,
    start: (data, init, random) => samplers[sampler].start(data, options, { random, chain: 0, init }),
    read(chain, random) {
      const values = createValues(shapes);
      chain.record(values, random);
      return values;
    },
    nameOf: (parameter, element) =>
      Object.hasOwn(shapes, parameter)
        ? elementName(parameter, shapes[parameter], element)
        : `${parameter}[${element + 1}]`,
  };
}

export function verdict(tests: readonly { name: string; pValue: number }[]): TestResult {
  const worst = tests.reduce((least, test) => (test.pValue < least.pValue || Number.isNaN(test.pValue) ? test : least));
  const pValue = Math.min(1, worst.pValue * tests.length);
  return { passed: pValue > 1e-4, pValue, worst: worst.name, tests: tests.length };
}
