// The generic kernels, on a model whose posterior is normal, and the example of the guide to adding a model.
import partialCredit from "../../../../apps/examples/partial-credit/model.js";
import { toyData, toyModel } from "../../../../packages/mcmc/test/toy-model.js";

const toy = { model: toyModel, input: toyData, warmup: 200, thin: 20 };

export default [
  ...["metropolis", "block", "hit-and-run", "nuts", "hamiltonian"].map((sampler) => ({
    ...toy,
    name: `generic kernel, ${sampler}`,
    sampler,
    thin: sampler === "block" ? 50 : 20,
  })),
  { ...toy, name: "generic kernel, tempered", tempering: 3 },
  { name: "partial credit example", model: partialCredit, geweke: {} },
  { ...toy, name: "planted: the data are ignored", options: { flaw: "data" }, planted: true },
  {
    ...toy,
    name: "planted: hot rungs are not heated",
    options: { flaw: "heat" },
    tempering: { ladder: [1, 0.3] },
    replications: 2000,
    planted: true,
  },
];
