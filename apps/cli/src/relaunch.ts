// V8 fences each WebAssembly memory with 10 GB of address space, which `ulimit -v` counts. A flag makes it check bounds
// instead, but only if Node has it from the start. So under such a limit the program runs again, as its own child.
import { spawn, type StdioOptions } from "node:child_process";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { SIGNALS } from "./interrupt.js";

const FLAG = "--disable-wasm-trap-handler";
const MARK = "THETAKIT_RELAUNCHED";

export function needsRelaunch(): boolean {
  if ([...process.execArgv, process.env.NODE_OPTIONS].join(" ").includes(FLAG)) return false;
  try {
    return /^Max address space +\d/m.test(readFileSync("/proc/self/limits", "utf8"));
  } catch {
    return false;
  }
}

/** The standard streams, those that the words name (as a shell's `<(...)` does), and a line to the launcher. */
function streamsFor(words: readonly string[]): StdioOptions {
  const named = words.flatMap((word) => /\/(?:dev|proc\/self)\/fd\/(\d{1,4})$/.exec(word)?.[1] ?? []).map(Number);
  const kept = [0, 1, 2, ...named];
  return [
    ...Array.from({ length: Math.max(...kept) + 1 }, (_, file) => (kept.includes(file) ? file : "ignore")),
    "ipc",
  ];
}

/** Runs the program in a child, passes signals on, and ends as the child does. */
export async function relaunch(): Promise<void> {
  const words = process.argv.slice(1);
  const child = spawn(process.execPath, [FLAG, ...process.execArgv, ...words], {
    stdio: streamsFor(words),
    // glibc would reserve 64 MB for each thread that allocates.
    env: { MALLOC_ARENA_MAX: "2", ...process.env, [MARK]: "1" },
  });
  const forward = (signal: NodeJS.Signals): void => void child.kill(signal);
  for (const name of SIGNALS) process.on(name, forward);
  const [status, signal] = (await once(child, "exit")) as [number | null, NodeJS.Signals | null];
  for (const name of SIGNALS) process.off(name, forward);
  process.exitCode = status ?? 1;
  if (signal) process.kill(process.pid, signal);
}

/** In the child: a launcher that is killed cannot pass that on, and must leave no run behind. */
export function followLauncher(): void {
  if (!process.env[MARK] || !process.send) return;
  const end = (): void => void process.kill(process.pid, "SIGKILL");
  if (!process.connected) end();
  process.on("disconnect", end);
  process.channel?.unref();
}
