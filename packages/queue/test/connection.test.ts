import { once } from "node:events";
import { createServer } from "node:net";
import { expect, onTestFinished, test } from "vitest";
import { connectQueue } from "../src/index.js";

const TLS_HANDSHAKE = 22;

/** The first bytes that a client sends to a server of this test's own. */
async function greeting(url: string): Promise<Buffer> {
  let first: Buffer | undefined;
  const server = createServer((socket) =>
    socket.once("data", (bytes) => {
      first ??= bytes;
      socket.destroy();
    }),
  ).listen(0, "127.0.0.1");
  onTestFinished(() => void server.close());
  await once(server, "listening");
  await expect(connectQueue(url.replace("PORT", server.address().port))).rejects.toMatchObject({ code: "connection" });
  return first;
}

test.each([
  "rediss://:s3cret@localhost:PORT",
  "REDISS://:s3cret@localhost:PORT",
  " Rediss://ann:s3cret@localhost:PORT/1",
  "rediss://:s3cret@localhost:PORT?tls=",
  "redis://:s3cret@localhost:PORT?tls=true",
])("%s begins with TLS, and names the server", async (url) => {
  const bytes = await greeting(url);
  expect(bytes[0]).toBe(TLS_HANDSHAKE);
  expect(bytes.includes("localhost")).toBe(true);
  expect(bytes.includes("s3cret")).toBe(false);
});

test("an address is not sent as a server's name", async () => {
  const bytes = await greeting("rediss://127.0.0.1:PORT");
  expect([bytes[0], bytes.includes("127.0.0.1")]).toEqual([TLS_HANDSHAKE, false]);
});
