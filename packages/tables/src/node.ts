export { fileReaderOptions, readInputFile } from "./node/read.js";
export type { ReadInputFileOptions } from "./node/read.js";
