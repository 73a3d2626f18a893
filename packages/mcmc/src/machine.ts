// What this process may use of the machine. Linux says so in files; elsewhere they are missing, and nothing is limited.

// Looked up at run time, so that bundlers for browsers never meet a Node module.
export const node = (globalThis as { process?: Partial<NodeJS.Process> }).process;

/** The text of a file, which is empty where it cannot be read. */
type Read = (path: string) => string;

const MEGABYTE = 2 ** 20;
/** A thread's code range, stack, heap and allocator arena, with room for its chain. */
const THREAD_BYTES = 320 * MEGABYTE;
/** V8 fences each WebAssembly memory with 10 GB of address space, and a thread holds several until it collects them. */
const FENCED_CHAIN_BYTES = 4 * 10_240 * MEGABYTE;

function readSystemFile(path: string): string {
  try {
    return node?.getBuiltinModule?.("node:fs").readFileSync(path, "utf8") ?? "";
  } catch {
    return "";
  }
}

/** The folders of this process's control groups for the processor, with all their ancestors. See cgroups(7). */
function controlGroups(read: Read): string[] {
  const mounts = read("/proc/self/mountinfo").matchAll(/^(?:\S+ ){3}(\S+) (\S+) .* - cgroup(2?) \S+ (\S+)$/gm);
  const groups = [...read("/proc/self/cgroup").matchAll(/^\d+:([^:\n]*):(.*)$/gm)];
  const hasProcessor = (list: string): boolean => list.split(",").includes("cpu");
  return [...mounts].flatMap(([, root, mountPoint, isUnified, controllers]) => {
    if (!isUnified && !hasProcessor(controllers)) return [];
    const path = groups.find(([, list]) => (isUnified ? list === "" : hasProcessor(list)))?.[2] ?? "";
    // A container often sees only its own group, mounted at the top.
    const names = (path.startsWith(root) ? path.slice(root.length) : "").split("/").filter(Boolean);
    return [mountPoint, ...names.map((_, depth) => [mountPoint, ...names.slice(0, depth + 1)].join("/"))];
  });
}

/** The cores' worth of time that a container or a scheduler allows, rounded up. */
export function processorQuota(read: Read = readSystemFile): number {
  const quotas = controlGroups(read).map((folder) => {
    const text =
      read(`${folder}/cpu.max`) || `${read(`${folder}/cpu.cfs_quota_us`)} ${read(`${folder}/cpu.cfs_period_us`)}`;
    const [quota, period] = text.split(/\s+/).map(Number);
    return quota > 0 && period > 0 ? Math.ceil(quota / period) : Infinity;
  });
  return Math.min(...quotas);
}

/** The bytes of address space that `ulimit -v` still leaves. */
export function freeAddressSpace(read: Read = readSystemFile): number {
  const limit = /^Max address space +(\d+)/m.exec(read("/proc/self/limits"))?.[1];
  if (limit === undefined) return Infinity;
  return Number(limit) - 1024 * Number(/^VmSize:\s+(\d+)/m.exec(read("/proc/self/status"))?.[1] ?? 0);
}

/** The most chains that can have a thread each. V8 ends the whole process if a thread finds no address space. */
export function roomForThreads(freeBytes = freeAddressSpace()): number {
  const flags = [...(node?.execArgv ?? []), node?.env?.NODE_OPTIONS].join(" ");
  const each = THREAD_BYTES + (flags.includes("--disable-wasm-trap-handler") ? 0 : FENCED_CHAIN_BYTES);
  // One share stays with the calling thread.
  return Math.max(1, Math.floor(freeBytes / each) - 1);
}
