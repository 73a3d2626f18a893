export type { DatasetInfo } from "./catalog.js";
export { listDatasets, loadDataset, loadResponses, loadRollcall, loadTable } from "./load.js";
