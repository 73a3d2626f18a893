import { serveChains } from "@thetakit/mcmc";
import { bareGgum, bareGum } from "./model.js";

export { bareGgum, bareGum };

serveChains([bareGgum, bareGum]);
