// Loaded before the program, it sends SIGKILL to its own process once a checkpoint has reached the iteration KILL_AT:
// at once or, with KILL_IN_WRITE, half-way through the next write to a file.
import fs from "node:fs";
import { syncBuiltinESMExports } from "node:module";

// A clock that races gives a short run the many checkpoints of a long one.
let milliseconds = 0;
performance.now = () => (milliseconds += 7);

const { renameSync, writeSync } = fs;
const die = () => process.kill(process.pid, "SIGKILL");
let isArmed = false;

fs.renameSync = (from, to) => {
  renameSync(from, to);
  const iteration = /"snapshots":\[\{"iteration":(\d+)/.exec(fs.readFileSync(to, "latin1"))?.[1];
  isArmed = Number(iteration) >= Number(process.env.KILL_AT);
  if (isArmed && !process.env.KILL_IN_WRITE) die();
};

fs.writeSync = (file, bytes, offset, length, position) => {
  const written = writeSync(file, bytes, offset, isArmed ? length >> 1 : length, position);
  if (isArmed && written > 0) die();
  return written;
};

syncBuiltinESMExports();
