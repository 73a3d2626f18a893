#!/usr/bin/env node
import { reportFailure } from "./failure.js";
import { followLauncher, needsRelaunch, relaunch } from "./relaunch.js";

// A reader that has seen enough, such as `head`, closes the pipe. The work goes on, since it may have files to write.
for (const stream of [process.stdout, process.stderr]) {
  stream.on("error", (error: NodeJS.ErrnoException) => {
    if (error.code === "EPIPE" || stream === process.stderr) return;
    process.stderr.write(`Error: Could not write the output: ${error.message}.\n`);
    process.exit(2);
  });
}
process.on("uncaughtException", (error) => process.exit(reportFailure(error)));
followLauncher();

try {
  if (needsRelaunch()) await relaunch();
  else await (await import("./program.js")).runProgram(process.argv.slice(2));
} catch (error) {
  process.exitCode = reportFailure(error);
}
