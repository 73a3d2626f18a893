import { spawn } from "node:child_process";
import { once } from "node:events";
import { createServer } from "node:net";
import { join } from "node:path";
import { defineModel, resumeFit } from "@thetakit/mcmc";
import { connectQueue, serveQueue } from "@thetakit/queue";
import { startRedis } from "@thetakit/test-kit/redis";
import { Queue, Worker } from "bullmq";
import { Redis } from "ioredis";
import { expect, onTestFinished, test, vi } from "vitest";
import { decode } from "../src/protocol.js";
import { fitWalk, walkModel } from "./walk-model.js";

const SLOW = { pause: 10, checkpointSeconds: 0.1 };
const PATIENCE = { timeout: 60_000, interval: 50 };

async function setUp(serverOptions, queueOptions) {
  const server = await startRedis(serverOptions);
  onTestFinished(() => server.stop());
  const notices = [];
  const onNotice = (message) => notices.push(message);
  const executor = await connectQueue(server.url, { onNotice, ...queueOptions });
  onTestFinished(() => executor.close());
  async function addWorker(models = [walkModel]) {
    const worker = await serveQueue(server.url, models, { threads: 2, stallSeconds: 2, onNotice });
    onTestFinished(() => worker.close());
    return worker;
  }
  return { server, executor, notices, addWorker };
}

/** A slow fit, and a promise that settles once a chain has saved some of its draws. */
function startSlowFit(options) {
  let onCheckpoint;
  const underWay = new Promise((resolve) => {
    onCheckpoint = ({ snapshots }) => snapshots.some((snapshot) => snapshot?.kept > 10) && resolve();
  });
  return { fitting: fitWalk({ ...SLOW, onCheckpoint, ...options }), underWay };
}

async function expectLocalResult(fitting, options) {
  const [queued, local] = [await fitting, await fitWalk(options)];
  expect({ ...queued, options: local.options }).toEqual(local);
}

const restarts = (notices) => notices.filter((notice) => /^Started .* at iteration [1-9]/.test(notice));

test("queued draws equal local ones, for several fits at once, and nothing stays in Redis", async () => {
  const { server, executor, notices, addWorker } = await setUp({ password: "s3cret/#" });
  const plans = [{}, { seed: 2, tempering: 3, thin: 2 }, { seed: 3, chains: 5, untilEss: 600 }];
  const fits = plans.map((plan) => fitWalk({ ...plan, executor }));
  await vi.waitFor(() => expect(notices.join()).toContain("Waiting for a worker"), PATIENCE);
  await Promise.all([addWorker(), addWorker()]);
  for (const [place, plan] of plans.entries()) await expectLocalResult(fits[place], plan);
  expect(notices.join()).not.toContain("s3cret");
  const redis = new Redis(server.url);
  onTestFinished(() => redis.disconnect());
  await vi.waitFor(
    async () => expect((await redis.keys("*")).filter((key) => /[0-9a-f-]{36}/.test(key))).toEqual([]),
    PATIENCE,
  );
});

test("a killed worker's chain goes on elsewhere, from its last snapshot", async () => {
  const { server, executor, notices, addWorker } = await setUp();
  const child = spawn(process.execPath, [join(import.meta.dirname, "worker-process.js"), server.url]);
  onTestFinished(() => child.kill("SIGKILL"));
  const { fitting, underWay } = startSlowFit({ executor });
  await underWay;
  child.kill("SIGKILL");
  await addWorker();
  await expectLocalResult(fitting);
  expect(restarts(notices)).not.toEqual([]);
});

test("a worker that is closed hands its chains back", async () => {
  const { executor, notices, addWorker } = await setUp();
  const first = await addWorker();
  const { fitting, underWay } = startSlowFit({ executor });
  await underWay;
  await first.close();
  await addWorker();
  await expectLocalResult(fitting);
  expect(restarts(notices)).not.toEqual([]);
});

test.each([false, true])(
  "a restart of Redis loses no chain, running or waiting (persistent: %s)",
  async (persistent) => {
    const { server, executor, notices, addWorker } = await setUp({ persistent });
    await addWorker();
    const { fitting, underWay } = startSlowFit({ executor, chains: 4 });
    await underWay;
    await server.kill();
    await vi.waitFor(() => expect(notices.join()).toContain("Lost Redis"), PATIENCE);
    await server.start();
    await expectLocalResult(fitting, { chains: 4 });
  },
);

test("an abort brings back a snapshot that a local run finishes", async () => {
  const { executor, addWorker } = await setUp();
  await addWorker();
  const controller = new AbortController();
  let last;
  const control = { executor, signal: controller.signal, onProgress: ({ done }) => done > 40 && controller.abort() };
  const fitting = fitWalk({ pause: 10, chains: 3, ...control, onCheckpoint: (checkpoint) => void (last = checkpoint) });
  await expect(fitting).rejects.toMatchObject({ code: "aborted" });
  expect(last.snapshots.some((snapshot) => snapshot?.iteration > 20)).toBe(true);
  await expectLocalResult(resumeFit(walkModel, { ...last, options: { pause: 0 } }, { threads: 1 }), { chains: 3 });
});

test("a worker runs only its own models, and leaves the rest for others", async () => {
  const { executor, notices, addWorker } = await setUp({}, { modelSeconds: 1 });
  const [other, unknown] = ["other", "unknown"].map((name) => ({ ...walkModel, name, worker: undefined }));
  await Promise.all([addWorker([other]), addWorker()]);
  await expectLocalResult(fitWalk({ executor, chains: 6 }), { chains: 6 });
  await expect(fitWalk({ executor }, unknown)).rejects.toThrow(/No worker .* with the model "unknown"/);
  expect(notices.filter((notice) => notice.startsWith("Started"))).toHaveLength(6);
});

test("a package's model and a plug-in of its name each run their own chains", async () => {
  const { executor, addWorker } = await setUp({}, { modelSeconds: 1 });
  const identify = ({ level }) => level.fill(7);
  const packaged = defineModel({ ...walkModel, package: "@thetakit/walk", worker: undefined, identify });
  const first = await addWorker([packaged]);
  await expect(fitWalk({ executor })).rejects.toThrow(/A plug-in needs its file/);
  await first.close();
  await addWorker([packaged, walkModel]);
  await expectLocalResult(fitWalk({ executor }));
  expect(new Set((await fitWalk({ executor }, packaged)).draws.parameters.level.values)).toEqual(new Set([7]));
});

test("a chain's error reaches the caller, and the worker goes on", async () => {
  const { executor, addWorker } = await setUp();
  await addWorker();
  await expect(fitWalk({ executor, fail: true })).rejects.toMatchObject({
    code: "numerical-failure",
    message: "No start.",
  });
  await expectLocalResult(fitWalk({ executor }));
});

test("a server that stays away ends the run with our error", async () => {
  const { server, executor } = await setUp({}, { outageSeconds: 1 });
  await server.kill();
  await expect(fitWalk({ executor })).rejects.toMatchObject({
    code: "connection",
    message: expect.stringContaining("not answered"),
  });
});

test("a wrong password, a stopped server and a silent one each give a message without the password", async () => {
  const server = await startRedis({ password: "right" });
  onTestFinished(() => server.stop());
  const silent = createServer((socket) => socket.resume()).listen(0, "127.0.0.1");
  onTestFinished(() => void silent.close());
  await once(silent, "listening");
  const messageFor = (url) => connectQueue(url).catch((error) => `${error.code}: ${error.message}`);
  const wrong = server.url.replace("right", "s3cret");
  const messages = [await messageFor(wrong), await messageFor(server.url.replace(":right@", ""))];
  await server.kill();
  messages.push(await messageFor(wrong), await messageFor(`redis://:s3cret@127.0.0.1:${silent.address().port}`));
  messages.push(
    await messageFor(wrong.replace("redis:", "http:")),
    await messageFor(wrong.replace("s3cret", "s3cret/x")),
  );
  const patterns = [
    /refused the user or password/,
    /refused the user/,
    /ECONNREFUSED/,
    /no answer/,
    /not of the form/,
    /percent-encode/,
  ];
  expect(messages).toEqual(patterns.map((pattern) => expect.stringMatching(pattern)));
  expect(messages.join()).not.toContain("s3cret");
  await expect(serveQueue(wrong, [walkModel])).rejects.toMatchObject({ code: "connection" });
});

function connectAsOwner(server) {
  const redis = new Redis(server.url, { maxRetriesPerRequest: null });
  onTestFinished(() => redis.disconnect());
  return redis;
}

/** A server with a user who has these access rules. */
async function setUpUser(...rules) {
  const server = await startRedis();
  onTestFinished(() => server.stop());
  const owner = connectAsOwner(server);
  const allow = (...more) => owner.call("acl", "setuser", "ann", ...more);
  await allow("on", ">s3cret", ...rules);
  return { url: server.url.replace("//", "//ann:s3cret@"), owner, allow };
}

test.each([["-evalsha", "-eval"], ["resetkeys", "~other:*"], ["-@all"]])(
  "a user with %s is told rules that work, although they withhold INFO",
  async (...rules) => {
    const { url, owner } = await setUpUser("~*", "+@all", ...rules);
    await expect(connectQueue(url)).rejects.toThrow(/denies this user/);
    const { message } = await serveQueue(url, [walkModel]).catch((error) => error);
    await owner.call(.../"(ACL .*)"/.exec(message)[1].split(" "));
    const cured = url.replace("ann:s3cret", "NAME:PASSWORD");
    const warn = vi.spyOn(console, "warn");
    const [executor, worker] = [await connectQueue(cured), await serveQueue(cured, [walkModel])];
    onTestFinished(() => Promise.all([executor.close(), worker.close()]));
    await expectLocalResult(fitWalk({ executor }));
    expect(warn).not.toHaveBeenCalled();
  },
);

test("a worker that is denied INFO ends on a signal", async () => {
  const { url } = await setUpUser("~*", "+@all", "-info");
  const child = spawn(process.execPath, [join(import.meta.dirname, "worker-process.js"), url]);
  onTestFinished(() => child.kill("SIGKILL"));
  await once(child.stdout, "data");
  child.kill("SIGTERM");
  expect(await once(child, "exit")).toEqual([0, null]);
});

test.each(["bzpopmin", "zpopmin"])("a worker that is denied %s says so, and goes on once allowed", async (command) => {
  const { url, allow } = await setUpUser("~*", "+@all", `-${command}`);
  const notices = [];
  const worker = await serveQueue(url, [walkModel], { onNotice: (message) => notices.push(message) });
  const executor = await connectQueue(url);
  onTestFinished(() => Promise.all([executor.close(), worker.close()]));
  await vi.waitFor(() => expect(notices.join()).toContain("denies this user"), PATIENCE);
  await allow("+@all");
  await expectLocalResult(fitWalk({ executor }));
});

test("a client that may not read its inbox fails, and does not wait", async () => {
  const executor = await connectQueue((await setUpUser("~*", "+@all", "-blpop")).url);
  onTestFinished(() => executor.close());
  await expect(fitWalk({ executor })).rejects.toThrow(/denies this user.*blpop/);
});

test.each([
  ['version 2 of the sampler "walk", not 1', { samplers: { walk: { ...walkModel.samplers.walk, version: 2 } } }],
  ["another version of the plug-in's file", { digest: "edited" }],
])("a worker with %s is named, and gets no chains", async (difference, change) => {
  const { executor, notices, addWorker } = await setUp({}, { modelSeconds: 1 });
  const model = { ...walkModel, digest: "first" };
  await addWorker([{ ...model, ...change, worker: undefined, identify: ({ level }) => level.fill(7) }]);
  await expect(fitWalk({ executor }, model)).rejects.toThrow(difference);
  await addWorker([model]);
  const queued = await fitWalk({ executor, chains: 6 }, model);
  expect(queued.draws).toEqual((await fitWalk({ chains: 6 })).draws);
  expect(notices).toContainEqual(expect.stringContaining(`${difference}, so it gets no chains`));
});

test("a worker of the first protocol is named, and sees no model that it knows", async () => {
  const { server, executor } = await setUp({}, { modelSeconds: 1 });
  const [connection, seen] = [connectAsOwner(server), []];
  await connection.mset("thetakit1:workers", "1", "thetakit1:offer:walk", "1");
  const early = new Worker("chains", async ({ data }) => seen.push(data.model), { connection, prefix: "thetakit1" });
  onTestFinished(() => early.close());
  await expect(fitWalk({ executor })).rejects.toThrow(/A worker has an older thetakit/);
  expect(new Set(seen)).toEqual(new Set([undefined]));
});

test("a client of the first protocol is told that the workers are newer", async () => {
  const { server, addWorker } = await setUp();
  await addWorker();
  const connection = connectAsOwner(server);
  const queue = new Queue("chains", { connection, prefix: "thetakit1" });
  await connection.set("thetakit1:lease:attempt", "run");
  await queue.add("chain", { model: "walk", client: "early" }, { jobId: "attempt" });
  const [, bytes] = await connection.blpopBuffer("thetakit1:inbox:early", 0);
  expect(decode(bytes)).toMatchObject({ kind: "failed", attempt: "attempt", message: expect.stringMatching(/newer/) });
});
