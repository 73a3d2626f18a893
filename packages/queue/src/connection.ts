import { ThetakitError } from "@thetakit/core";
import { Redis } from "ioredis";

const CONNECT_SECONDS = 4;

export interface Connection {
  redis: Redis;
  /** The server's address without user or password: the only form that goes into messages. */
  address: string;
}

function parseAddress(url: string): string {
  const parsed = URL.canParse(url) ? new URL(url) : undefined;
  // An unescaped "/", "?" or "#" in a password ends the host early, and the rest would be shown as part of it.
  const isWhole =
    parsed?.hostname && /^\/?\d*$/.test(parsed.pathname) && !`${parsed.search}${parsed.hash}`.includes("@");
  if (isWhole && ["redis:", "rediss:"].includes(parsed.protocol) && !/%(?![0-9a-f]{2})/i.test(url)) {
    return `${parsed.protocol}//${parsed.host}`;
  }
  throw new ThetakitError(
    "invalid-option",
    "The Redis URL is not of the form redis://[USER:PASSWORD@]HOST[:PORT][/DATABASE]. Use rediss:// for TLS, and percent-encode signs such as / # ? % in a password.",
  );
}

/** A further connection to the same server, for commands that block. */
export function duplicate(redis: Redis): Redis {
  return redis.duplicate({ lazyConnect: false }).on("error", () => undefined);
}

function explain(error: Error, address: string): ThetakitError {
  const problem = /WRONGPASS|NOAUTH|NOPERM|AUTH/.test(error.message)
    ? "refused the user or password. Give the right ones in the URL"
    : `cannot be reached (${(error as NodeJS.ErrnoException).code ?? error.message}). Check the address and that the server is running`;
  return new ThetakitError("connection", `Redis at ${address} ${problem}.`);
}

/** Fails within seconds if the server does not answer now. Later outages are waited out, with commands queued. */
export async function connect(url: string, onNotice: (message: string) => void): Promise<Connection> {
  const address = parseAddress(url);
  const redis = new Redis(url, {
    lazyConnect: true,
    maxRetriesPerRequest: null,
    connectTimeout: CONNECT_SECONDS * 1000,
    disconnectTimeout: 200,
    keepAlive: 10_000,
    retryStrategy: (attempt) => Math.min(100 * attempt, 1000),
  });
  let timer: NodeJS.Timeout | undefined;
  try {
    await new Promise((resolve, reject) => {
      timer = setTimeout(reject, CONNECT_SECONDS * 1000, new Error(`no answer in ${CONNECT_SECONDS} seconds`));
      redis.on("error", reject);
      redis.connect().then(() => redis.ping().then(resolve, reject), reject);
    });
  } catch (error) {
    redis.disconnect();
    throw explain(error as Error, address);
  } finally {
    clearTimeout(timer);
  }
  let isLost = false;
  redis.on("reconnecting", () => {
    if (!isLost) onNotice(`Lost Redis at ${address}. Trying again; no work is lost.`);
    isLost = true;
  });
  redis.on("ready", () => {
    onNotice(`Redis at ${address} is back.`);
    isLost = false;
  });
  return { redis, address };
}

/** Waits for `work`, but no longer than `seconds`: commands to a server that is away never settle. */
export async function atMost(seconds: number, work: Promise<unknown>): Promise<void> {
  let timer: NodeJS.Timeout | undefined;
  await Promise.race([
    work.catch(() => undefined),
    new Promise((resolve) => (timer = setTimeout(resolve, seconds * 1000))),
  ]);
  clearTimeout(timer);
}

/** Calls `action` now and then again after each pause, never twice at once. Returns the function that ends it. */
export function repeat(seconds: number, action: () => Promise<unknown>): () => void {
  let timer: NodeJS.Timeout | undefined;
  let isStopped = false;
  const again = (): void => {
    if (!isStopped) timer = setTimeout(turn, seconds * 1000);
  };
  // What fails for want of a connection is simply tried at the next turn.
  const turn = (): void => void action().then(again, again);
  turn();
  return () => {
    isStopped = true;
    clearTimeout(timer);
  };
}
