// The process in which our side of a benchmark runs.
import { createHash } from "node:crypto";
import { appendFileSync, readFileSync, writeFileSync } from "node:fs";
import { deserialize } from "node:v8";

const [input, output] = process.argv.slice(2);
const { module, name, taskArguments, draws } = deserialize(readFileSync(input));
const returned = await (await import(module))[name](...taskArguments);

const { user, system } = process.cpuUsage();
const measured = {
  cpuSeconds: (user + system) / 1e6,
  wallSeconds: process.uptime(),
  peakMegabytes: process.resourceUsage().maxRSS / 1024,
};

function describeFit({ run, converged, convergence, draws: { chains, length, parameters } = { parameters: {} } }) {
  const hash = createHash("sha256");
  for (const { values } of Object.values(parameters)) hash.update(values);
  const iterations = chains * (run.warmup + length * run.thin);
  return {
    converged,
    convergence,
    chains,
    length,
    iterations,
    warmupShare: (chains * run.warmup) / iterations,
    drawsHash: hash.digest("hex"),
  };
}

for (const parameter of draws ? [draws.parameter].flat() : []) {
  appendFileSync(draws.file, returned.draws.parameters[parameter].values);
}
writeFileSync(
  output,
  JSON.stringify({ ...measured, result: returned?.model && returned.run ? describeFit(returned) : returned }),
);
