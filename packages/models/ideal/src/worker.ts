import { serveChains } from "@thetakit/mcmc";
import { idealDynamicModel } from "./dynamic/model.js";
import { idealModel } from "./model.js";

export { idealDynamicModel, idealModel };

serveChains([idealModel, idealDynamicModel]);
