import { serveChains } from "@thetakit/mcmc";
import { lsirmModel } from "./model.js";

export { lsirmModel };

serveChains([lsirmModel]);
