import { serveChains } from "@thetakit/mcmc";
import { ggumModel, gumModel } from "./model.js";

export { ggumModel, gumModel };

serveChains([ggumModel, gumModel]);
