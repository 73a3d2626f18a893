export { recordDerivedFiles } from "./derived.js";
export { renameFile } from "./disk.js";
export { createFitFolder, resumeFitFolder, saveFit } from "./folder.js";
export type { FitFolder, FolderOptions, SaveOptions } from "./folder.js";
export { inspectFitFolder, loadCheckpoint, loadFit } from "./load.js";
export type { FolderStatus } from "./load.js";
