import type { CommandSpec } from "../command.js";
import { adaptive } from "./adaptive.js";
import { bank } from "./bank.js";
import { batch } from "./batch.js";
import { compare } from "./compare.js";
import { datasets } from "./datasets.js";
import { exportCommand } from "./export.js";
import { fit } from "./fit.js";
import { inspect } from "./inspect.js";
import { link } from "./link.js";
import { merge } from "./merge.js";
import { plot } from "./plot.js";
import { predict } from "./predict.js";
import { relabelCommand } from "./relabel.js";
import { report } from "./report.js";
import { resume } from "./resume.js";
import { rollcall } from "./rollcall.js";
import { score } from "./score.js";
import { seatsVotesCommand } from "./seats-votes.js";
import { simulate } from "./simulate.js";
import { summary } from "./summary.js";
import { worker } from "./worker.js";

/** In the order of the help. */
export const COMMANDS = [
  inspect,
  fit,
  summary,
  plot,
  report,
  predict,
  score,
  exportCommand,
  bank,
  link,
  resume,
  compare,
  merge,
  simulate,
  adaptive,
  rollcall,
  relabelCommand,
  seatsVotesCommand,
  datasets,
  batch,
  worker,
] as readonly CommandSpec[];
