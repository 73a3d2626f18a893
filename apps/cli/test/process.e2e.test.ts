// What only a real process shows: signals, pipes, and workers.
import { existsSync, writeFileSync } from "node:fs";
import { loadCheckpoint, loadFit } from "@thetakit/store";
import { startRedis } from "@thetakit/test-kit/redis";
import { expect, onTestFinished, test, vi } from "vitest";
import { launch, read, succeed, TOY, useScratchFolder } from "./helpers.js";

useScratchFolder();

const FIT = "fit TOY data.csv --seed 1 --chains 2 --no-report";
const PATIENCE = { timeout: 120_000, interval: 50 };

function start(line, options) {
  const launched = launch(line, options);
  onTestFinished(() => void launched.child.kill("SIGKILL"));
  return launched;
}

const SLOWLY = { env: { TOY_PAUSE: "50" } };
const untilMoving = (path) =>
  vi.waitFor(async () => expect((await loadCheckpoint(path)).snapshots.some(Boolean)).toBe(true), PATIENCE);

async function expectUnbroken(path) {
  if (!existsSync("unbroken")) await succeed(`${FIT} --threads 1 --out unbroken`);
  expect(await loadFit(path)).toEqual(await loadFit("unbroken"));
}

test.each([
  ["SIGINT", 130, 2],
  ["SIGTERM", 143, 1],
])("%s saves a checkpoint and gives status %i", async (signal, status, threads) => {
  const { child, ended } = start(`${FIT} --threads ${threads} --checkpoint-seconds 0.1 --out ${signal}`, SLOWLY);
  await untilMoving(signal);
  expect((await start(`resume ${signal} --model TOY`).ended).stderr).toContain(`in use by process ${child.pid}`);
  child.kill(signal);
  expect(await ended).toMatchObject({
    status,
    stdout: "",
    stderr: `Stopped. The checkpoint is saved. To go on: thetakit resume ${signal}\n`,
  });
  await succeed(`resume ${signal} --threads 1 --no-report --model TOY`);
  await expectUnbroken(signal);
});

test("a stopped batch goes on where it was", async () => {
  writeFileSync(
    "jobs.json",
    JSON.stringify([{ model: TOY, data: "data.csv", seed: 1, chains: 2, checkpointSeconds: 0.1 }]),
  );
  const { child, ended } = start("batch jobs.json --out batch --no-report", SLOWLY);
  await untilMoving("batch/job-1");
  child.kill("SIGINT");
  expect((await ended).status).toBe(130);
  expect((await succeed("batch jobs.json --out batch --threads 1 --no-report")).stdout).toContain("resumed");
  await expectUnbroken("batch/job-1");
});

test("data can come from a pipe, and a closed pipe is no error", async () => {
  const fitting = start("fit TOY - --draws 3000 --threads 1 --no-report --quiet --out piped");
  fitting.child.stdin.end(read("data.csv"));
  expect(await fitting.ended).toMatchObject({ status: 0, stderr: "" });
  const exporting = start("export piped");
  exporting.child.stdout.once("data", () => exporting.child.stdout.destroy());
  expect(await exporting.ended).toMatchObject({ status: 0, stderr: "" });
});

test("fit and batch run on a worker, and the password goes nowhere", async () => {
  const server = await startRedis({ password: "s3cret" });
  onTestFinished(() => server.stop());
  const env = { THETAKIT_REDIS_PASSWORD: "s3cret" };
  const worker = start(`worker --redis ${server.url.replace(":s3cret@", "")} --models TOY --threads 1`, { env });
  const fitted = await start(`${FIT} --redis ${server.url} --out queued`).ended;
  expect(fitted.status).toBe(0);
  await expectUnbroken("queued");
  expect((await start(`batch jobs.json --out queued-batch --no-report --redis=${server.url}`).ended).status).toBe(0);
  await expectUnbroken("queued-batch/job-1");
  worker.child.kill("SIGINT");
  const worked = await worker.ended;
  expect(worked.status).toBe(130);
  expect(worked.stderr.match(/Finished chain/g)).toHaveLength(4);

  await server.kill();
  const refused = await start(`${FIT} --redis ${server.url} --out unreached`).ended;
  expect(refused).toMatchObject({ status: 2, stderr: expect.stringMatching(/^Error: Redis at .* cannot be reached/) });
  expect(existsSync("unreached")).toBe(false);
  expect(
    JSON.stringify([fitted, worked, refused, read("queued/fit.json"), read("queued/checkpoint/finished.bin")]),
  ).not.toContain("s3cret");
});
