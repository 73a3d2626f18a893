import { serveChains } from "@thetakit/mcmc";
import { bareLsirm } from "./model.js";

export { bareLsirm };

serveChains([bareLsirm]);
