import { serveChains } from "@thetakit/mcmc";
import { pumDynamicModel, pumModel } from "./model.js";

export { pumDynamicModel, pumModel };

serveChains([pumModel, pumDynamicModel]);
