import { afterEach, expect, test, vi } from "vitest";
import { threadExecutor } from "../src/index.js";
import { freeAddressSpace, processorQuota, roomForThreads } from "../src/machine.js";

const GIGABYTE = 2 ** 30;
const TOP = "/sys/fs/cgroup";
const UNIFIED = `30 23 0:26 / ${TOP} rw,nosuid shared:4 - cgroup2 cgroup2 rw,nsdelegate\n`;
const legacy = (root: string): string =>
  `35 30 0:31 ${root} ${TOP}/cpuset rw - cgroup cgroup rw,cpuset\n` +
  `36 30 0:32 ${root} ${TOP}/cpu,cpuacct rw master:9 - cgroup cgroup rw,cpu,cpuacct\n`;
const legacyQuota = (folder: string, quota: number): object => ({
  [`${TOP}/cpu,cpuacct${folder}/cpu.cfs_quota_us`]: `${quota}\n`,
  [`${TOP}/cpu,cpuacct${folder}/cpu.cfs_period_us`]: "100000\n",
});
const system = (mounts: string, groups: string, files: object): object => ({
  "/proc/self/mountinfo": mounts,
  "/proc/self/cgroup": groups,
  ...files,
});

afterEach(() => {
  vi.restoreAllMocks();
  vi.unstubAllEnvs();
});

test.each([
  ["no Linux", {}, Infinity],
  ["v2 without a quota", system(UNIFIED, "0::/\n", { [`${TOP}/cpu.max`]: "max 100000\n" }), Infinity],
  ["v2 in a container", system(UNIFIED, "0::/\n", { [`${TOP}/cpu.max`]: "250000 100000\n" }), 3],
  [
    "v2 with the quota on an ancestor",
    system(UNIFIED, "0::/job/step\n", {
      [`${TOP}/job/cpu.max`]: "200000 100000\n",
      [`${TOP}/job/step/cpu.max`]: "800000 100000\n",
    }),
    2,
  ],
  ["v1 without a quota", system(legacy("/"), "2:cpu,cpuacct:/\n", legacyQuota("", -1)), Infinity],
  ["v1 on the host", system(legacy("/"), "3:cpuset:/other\n2:cpu,cpuacct:/job\n", legacyQuota("/job", 400_000)), 4],
  ["v1 in a container", system(legacy("/docker/a1"), "2:cpu,cpuacct:/docker/a1\n", legacyQuota("", 50_000)), 1],
])("the processor's quota with %s", (_, files, cores) => {
  expect(processorQuota((path) => files[path] ?? "")).toBe(cores);
});

test("the default number of threads keeps to the quota, and a given one need not", () => {
  const files = system(UNIFIED, "0::/\n", { [`${TOP}/cpu.max`]: "300000 100000\n" });
  const modules = {
    "node:fs": { readFileSync: (path) => files[path] ?? "" },
    "node:os": { availableParallelism: () => 64 },
  };
  vi.spyOn(process, "getBuiltinModule").mockImplementation((name) => modules[name]);
  expect([threadExecutor().threads, threadExecutor(8).threads]).toEqual([3, 8]);
});

test("threads are held to the address space that is left", () => {
  const limited = (limit) => (path) =>
    path.endsWith("limits") ? `Max address space   ${limit}   unlimited   bytes\n` : "VmSize:\t 1048576 kB\n";
  expect(freeAddressSpace(limited("unlimited"))).toBe(Infinity);
  expect(freeAddressSpace(limited(4 * GIGABYTE))).toBe(3 * GIGABYTE);
  vi.stubEnv("NODE_OPTIONS", "");
  expect([0, 64, 256, Infinity].map((free) => roomForThreads(free * GIGABYTE))).toEqual([1, 1, 5, Infinity]);
  vi.stubEnv("NODE_OPTIONS", "--disable-wasm-trap-handler");
  expect([0, 1, 3].map((free) => roomForThreads(free * GIGABYTE))).toEqual([1, 2, 8]);
});
