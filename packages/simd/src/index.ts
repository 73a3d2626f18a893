export { createArena } from "./arena.js";
export type { Arena, KernelBinary, Layout } from "./arena.js";
export { packCells, packLines, padToLanes } from "./packing.js";
export type { Lines, PackedCells, PackingOptions } from "./packing.js";
