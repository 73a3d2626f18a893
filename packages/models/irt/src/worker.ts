import { serveChains } from "@thetakit/mcmc";
import * as models from "./model.js";

export * from "./model.js";

serveChains(Object.values(models));
