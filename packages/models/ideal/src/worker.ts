import { serveChains } from "@thetakit/mcmc";
import { bareIdealDynamic } from "./dynamic/model.js";
import { bareIdeal } from "./model.js";

export { bareIdealDynamic, bareIdeal };

serveChains([bareIdeal, bareIdealDynamic]);
