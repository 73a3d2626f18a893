import { serveChains } from "@thetakit/mcmc";
import { mixtureModel } from "./model.js";

export { mixtureModel };

serveChains([mixtureModel]);
