import { quoteOptions, ThetakitError } from "@thetakit/core";

const FLAG = "--disable-wasm-trap-handler";

function cure(): string {
  const node = (globalThis as { process?: Partial<NodeJS.Process> }).process;
  const fewer = `Run fewer chains at once, as with ${quoteOptions({ threads: 1 })}`;
  if (!node?.execArgv) return `${fewer}.`;
  if ([...node.execArgv, node.env?.NODE_OPTIONS].join(" ").includes(FLAG)) {
    return `${fewer}, or allow the process more memory (ulimit -v).`;
  }
  return `Node reserves 10 GB of address space for each such memory, which a limit like ulimit -v may not allow. Start it as "node ${FLAG}", or set NODE_OPTIONS=${FLAG}. The results are the same.`;
}

export function memoryRefused(need: string, cause: unknown): ThetakitError {
  return new ThetakitError("limit-exceeded", `${need}, which was refused. ${cure()}`, { cause });
}
