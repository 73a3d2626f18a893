// Wall time, since the point is work done side by side. The client and Redis share the workers' machine.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { writeFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { startRedis } from "../../../test-kit/redis.js";
import { scratchFile } from "../measure.js";
import { ratioRow } from "../rows.js";

const MAIN = fileURLToPath(new URL("../../../../apps/cli/dist/main.js", import.meta.url));
const FITS = Number(process.env.BENCH_QUEUE_FITS ?? 8);
const JOB = { model: "ideal", data: "s109", warmup: 1000, draws: 1000, thin: 2, keep: "position" };

function launch(...words) {
  const child = spawn(process.execPath, [MAIN, ...words], { stdio: ["ignore", "ignore", "pipe"] });
  let log = "";
  child.stderr.on("data", (text) => (log += text));
  const ended = once(child, "close").then(([status]) => ({ status, log }));
  return { child, ended };
}

async function timeBatch(url, jobs, workerCount) {
  const workers = Array.from({ length: workerCount }, () =>
    launch("worker", "--redis", url, "--models", "ideal", "--threads", "1"),
  );
  try {
    // A worker's first words say that it is ready.
    await Promise.all(workers.map(({ child }) => once(child.stderr, "data")));
    const started = performance.now();
    const { status, log } = await launch("batch", jobs, "--redis", url, "--out", scratchFile(""), "--no-report").ended;
    if (status !== 0) throw new Error(`The batch failed: ${log}`);
    return (performance.now() - started) / 1000;
  } finally {
    for (const { child } of workers) child.kill("SIGINT");
    await Promise.all(workers.map(({ ended }) => ended));
  }
}

export default {
  async workers() {
    const jobs = scratchFile(".json");
    writeFileSync(jobs, JSON.stringify(Array.from({ length: FITS }, (_, place) => ({ ...JOB, seed: place + 1 }))));
    const server = await startRedis();
    try {
      return [
        ratioRow({
          benchmark: `queue, a batch of ${FITS} fits of the 109th Senate`,
          measure: "wall seconds with two workers",
          peer: await timeBatch(server.url, jobs, 1),
          ours: await timeBatch(server.url, jobs, 2),
          peerName: "one worker",
          higherIsBetter: false,
          target: 1.7,
          note: "One thread per worker. Each fit runs 4 chains of 3,000 iterations, keeps the positions and writes no report.",
        }),
      ];
    } finally {
      await server.stop();
    }
  },
};
