import { serveQueue } from "@thetakit/queue";
import { walkModel } from "./walk-model.js";

process.on("SIGTERM", () => process.exit(0));
await serveQueue(process.argv[2], [walkModel], { threads: 1, stallSeconds: 2, onNotice: console.log });
