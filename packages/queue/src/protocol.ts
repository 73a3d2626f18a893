// What lies in Redis. None of it has to survive: the client holds each chain's last snapshot, and whatever goes wrong
// with an attempt (a dead worker, a lost message, an emptied server), it makes a new attempt from there.
import { Deserializer, Serializer } from "node:v8";
import type { ErrorCode } from "@thetakit/core";
import type { ChainBatch } from "@thetakit/mcmc";
import type { Edition } from "./edition.js";

/** The same for all versions, so that they notice each other and a server's access rules go on matching. */
export const PREFIX = "thetakit1";
export const QUEUE_NAME = "chains";

/** Keys that a client no longer renews go after this long, and workers then drop its chains. */
export const LEASE_SECONDS = 60;
export const STOP = "stop";

export const keys = {
  /** The `ChainJob` of an attempt. The worker takes it away, so an attempt runs at most once. */
  job: (attempt: string): string => `${PREFIX}:job:${attempt}`,
  /** There while the client wants the attempt; `STOP` asks for a last snapshot. */
  lease: (attempt: string): string => `${PREFIX}:lease:${attempt}`,
  inbox: (client: string): string => `${PREFIX}:inbox:${client}`,
  /** There while any worker is. */
  workers: `${PREFIX}:workers`,
  /** The set of workers that say their editions, some of which may have gone. */
  roster: `${PREFIX}:roster`,
  /** A worker's `Offer`, there while it is. */
  worker: (worker: string): string => `${PREFIX}:worker:${worker}`,
  /** There while a worker of the first protocol runs this model. */
  offer: (model: string): string => `${PREFIX}:offer:${model}`,
};

/** The data of a BullMQ job, whose id is the attempt. */
export interface Ticket {
  edition?: Edition;
  /** In place of `edition`, from a client of the first protocol. A worker of that one leaves alone what has none. */
  model?: string;
  client: string;
}

export type News =
  | { kind: "batch"; batch: ChainBatch }
  | { kind: "finished" }
  /** The attempt is over but the chain is not. */
  | { kind: "stopped" }
  | { kind: "failed"; code?: ErrorCode; message: string };

/** A worker numbers an attempt's messages from 0, so that repeats and gaps show. A client's own note has no number. */
export type Message = News & {
  attempt: string;
  sequence?: number;
  /** Tells apart two runs of one attempt, which a server restored from an older state can hand out. */
  runner?: string;
};

/** The structured clone format, which holds data and cannot hold code. */
export function encode(value: unknown): Buffer {
  const serializer = new Serializer();
  serializer.writeHeader();
  serializer.writeValue(value);
  return serializer.releaseBuffer();
}

export function decode(bytes: Buffer): unknown {
  const deserializer = new Deserializer(bytes);
  deserializer.readHeader();
  return deserializer.readValue();
}
