import { expect, test, vi } from "vitest";
import { decode } from "../src/protocol.js";
import { QueuedChain } from "../src/queued-chain.js";

/** A chain on a stand-in for Redis that records the jobs it is given. */
function setUp() {
  const [jobs, delivered] = [[], []];
  const set = async (key, value) => key.includes(":job:") && jobs.push(decode(value));
  const link = { redis: { set, del: vi.fn() }, queue: { add: vi.fn(), remove: vi.fn() }, address: "", client: "" };
  const chain = new QueuedChain(
    link,
    { model: "walk", chain: 0, from: null, settings: { sampler: "walk" } },
    ({ iteration }) => delivered.push(iteration),
    { samplers: { walk: 1 } },
  );
  const send = (sequence, batch, runner = "first") =>
    chain.receive({ kind: "batch", attempt: chain.attempt, runner, sequence, batch });
  return { chain, jobs, delivered, send };
}

test("a repeated message, or one from a second run of the attempt, is ignored", () => {
  const { jobs, delivered, send } = setUp();
  send(0, { iteration: 10 });
  send(0, { iteration: 10 });
  send(1, { iteration: 99 }, "second");
  send(1, { iteration: 20 });
  expect(delivered).toEqual([10, 20]);
  expect(jobs).toHaveLength(1);
});

test("after a lost message the chain starts again from the last snapshot before the gap", () => {
  const { jobs, delivered, send } = setUp();
  send(0, { iteration: 10, snapshot: { iteration: 10 } });
  send(2, { iteration: 30, snapshot: { iteration: 30 } });
  send(0, { iteration: 15 }, "second");
  expect(delivered).toEqual([10, 15]);
  expect(jobs.map(({ from }) => from)).toEqual([null, { iteration: 10 }]);
});

test("a snapshot of another version of the sampler is never taken", async () => {
  const { chain, delivered, send } = setUp();
  send(0, { iteration: 10, snapshot: { iteration: 10, samplerVersion: 2 } });
  await expect(chain.done).rejects.toThrow('version 2 of the sampler "walk", not 1');
  expect(delivered).toEqual([]);
});

test("a chain that never gets anywhere is given up", async () => {
  const { chain, jobs } = setUp();
  for (let loss = 0; loss < 10; loss++) chain.receive({ kind: "stopped", attempt: chain.attempt });
  await expect(chain.done).rejects.toThrow(/lost 10 times without progress/);
  expect(jobs).toHaveLength(10);
});
