import { serveChains } from "@thetakit/mcmc";
import { grsmModel, onePlModel, rsmModel, twoPlModel } from "./model.js";

export { grsmModel, onePlModel, rsmModel, twoPlModel };

serveChains([rsmModel, grsmModel, onePlModel, twoPlModel]);
