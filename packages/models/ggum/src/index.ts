export { fitGgum, fitGum, ggumModel, gumModel, simulateGgum, simulateGum } from "./model.js";
