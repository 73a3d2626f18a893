export { createArena } from "./arena.js";
export type { Arena, KernelBinary, Layout } from "./arena.js";
export { packCells, padToLanes } from "./packing.js";
export type { PackedCells, PackingOptions } from "./packing.js";
