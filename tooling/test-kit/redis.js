// A Redis server of a test's own, on a free loopback port.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, rmSync } from "node:fs";
import { createServer } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";

async function freePort() {
  const server = createServer().listen(0, "127.0.0.1");
  await once(server, "listening");
  const { port } = server.address();
  await once(server.close(), "close");
  return port;
}

/** Starts `redis-server`. After `kill`, `start` brings it back on the same port; `stop` also removes its files. */
export async function startRedis({ password, persistent = false } = {}) {
  const port = await freePort();
  const folder = mkdtempSync(join(tmpdir(), "thetakit-redis-"));
  const settings = { port, bind: "127.0.0.1", dir: folder, save: "", appendonly: persistent ? "yes" : "no" };
  const flags = Object.entries({ ...settings, ...(password && { requirepass: password }) });
  let child;
  const server = {
    url: `redis://${password ? `:${encodeURIComponent(password)}@` : ""}127.0.0.1:${port}`,
    start() {
      child = spawn(
        "redis-server",
        flags.flatMap(([name, value]) => [`--${name}`, String(value)]),
      );
      let log = "";
      return new Promise((resolve, reject) => {
        child.on("error", reject).on("exit", () => reject(new Error(`redis-server ended:\n${log}`)));
        child.stdout.on("data", (text) => (log += text).includes("Ready to accept connections") && resolve());
      });
    },
    async kill() {
      if (child.exitCode === null && child.signalCode === null && child.kill("SIGKILL")) await once(child, "exit");
    },
    async stop() {
      await server.kill();
      rmSync(folder, { recursive: true, force: true });
    },
  };
  await server.start();
  return server;
}
