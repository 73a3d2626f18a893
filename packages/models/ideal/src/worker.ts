import { serveChains } from "@thetakit/mcmc";
import { idealModel } from "./model.js";

export { idealModel };

serveChains([idealModel]);
