import { serveChains } from "@thetakit/mcmc";
import { barePumDynamic, barePum } from "./model.js";

export { barePumDynamic, barePum };

serveChains([barePum, barePumDynamic]);
