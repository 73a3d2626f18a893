import { isIP } from "node:net";
import { ThetakitError } from "@thetakit/core";
import type { QueueOptions } from "bullmq";
import { Redis, type RedisOptions } from "ioredis";
import { keys, PREFIX } from "./protocol.js";

const CONNECT_SECONDS = 4;
/** How Redis 6 and 7 refuse a command, or one within a script, that the user's access rules do not allow. */
const DENIAL = /^NOPERM|ACL failure|The user executing the script/;

export interface Connection {
  redis: Redis;
  /** The server's address without user or password: the only form that goes into messages. */
  address: string;
  /** Access rules and hosted servers often withhold INFO, which the queue can do without. */
  allowsInfo: boolean;
}

function parseUrl(url: string): URL {
  const parsed = URL.canParse(url) ? new URL(url) : undefined;
  // An unescaped "/", "?" or "#" in a password ends the host early, and the rest would be shown as part of it.
  const isWhole =
    parsed?.hostname && /^\/?\d*$/.test(parsed.pathname) && !`${parsed.search}${parsed.hash}`.includes("@");
  if (isWhole && ["redis:", "rediss:"].includes(parsed.protocol) && !/%(?![0-9a-f]{2})/i.test(url)) return parsed;
  throw new ThetakitError(
    "invalid-option",
    "The Redis URL is not of the form redis://[USER:PASSWORD@]HOST[:PORT][/DATABASE]. Use rediss:// for TLS, and percent-encode signs such as / # ? % in a password.",
  );
}

/** TLS is set here: ioredis knows the scheme only in lower case, lets the query overrule it, and names no server. */
function createClient(server: URL, options: RedisOptions): Redis {
  const url = new URL(server);
  const isSecure = url.protocol === "rediss:" || Boolean(url.searchParams.get("tls"));
  url.searchParams.delete("tls");
  const host = url.hostname.replace(/^\[|[\].]$/g, "");
  return new Redis(url.href, {
    lazyConnect: true,
    maxRetriesPerRequest: null,
    connectTimeout: CONNECT_SECONDS * 1000,
    disconnectTimeout: 200,
    keepAlive: 10_000,
    retryStrategy: (attempt) => Math.min(100 * attempt, 1000),
    // RFC 6066 allows no address as a server's name.
    ...(isSecure && { tls: isIP(host) ? {} : { servername: host } }),
    ...options,
  });
}

/** A further connection to the same server, for commands that block. */
export function duplicate(redis: Redis): Redis {
  return redis.duplicate({ lazyConnect: false }).on("error", () => undefined);
}

export function queueSettings({ redis, allowsInfo }: Connection): QueueOptions {
  return { connection: redis, prefix: PREFIX, skipVersionCheck: !allowsInfo };
}

/** Whether the server answered, with a refusal. */
export function isReply(error: unknown): boolean {
  return error instanceof Error && error.name === "ReplyError";
}

function describeProblem(error: NodeJS.ErrnoException): string {
  const { message, code } = error;
  if (DENIAL.test(message)) {
    return `denies this user something that the queue needs (${message}). Allow that, or give the queue a user of its own, as "ACL SETUSER NAME on >PASSWORD ~${PREFIX}:* +@all -@dangerous" makes`;
  }
  if (/WRONGPASS|NOAUTH|AUTH/.test(message)) return "refused the user or password. Give the right ones in the URL";
  if (/CERT|UNABLE_TO_VERIFY/.test(code ?? "")) {
    return `has a certificate that is not trusted (${code ?? ""}). Use the host name that it bears, and give a private authority's file in NODE_EXTRA_CA_CERTS`;
  }
  if (isReply(error)) return `refuses the queue's commands (${message}). Check its settings and its memory`;
  return `cannot be reached (${code ?? message}). Check the address and that the server is running`;
}

export function explain(error: Error, address: string): ThetakitError {
  return new ThetakitError("connection", `Redis at ${address} ${describeProblem(error)}.`);
}

/** Waits for `work`, and fails after `seconds`: commands to a server that is away never settle. */
export async function within<Result>(seconds: number, work: Promise<Result>): Promise<Result> {
  let timer: NodeJS.Timeout | undefined;
  const deadline = new Promise<never>((_, reject) => {
    timer = setTimeout(reject, seconds * 1000, new Error(`no answer in ${seconds} seconds`));
  });
  try {
    return await Promise.race([work, deadline]);
  } finally {
    clearTimeout(timer);
  }
}

/** Connects and asks a first question, or fails within seconds. */
async function open<Answer>(redis: Redis, address: string, ask: () => Promise<Answer>): Promise<Answer> {
  const answer = new Promise<Answer>((resolve, reject) => {
    redis.on("error", reject);
    redis.connect().then(ask).then(resolve, reject);
  });
  try {
    return await within(CONNECT_SECONDS, answer);
  } catch (error) {
    redis.disconnect();
    throw explain(error as Error, address);
  }
}

/** On a connection of its own, since ioredis must know before it connects. */
async function askForInfo(server: URL, address: string): Promise<boolean> {
  const redis = createClient(server, { enableReadyCheck: false });
  const allowsInfo = await open(redis, address, () => redis.info("server").then(Boolean, () => false));
  redis.disconnect();
  return allowsInfo;
}

/**
 * Fails within seconds if the server does not answer now. Later outages are waited out, with commands queued.
 * `onDenial` hears of every command that access rules refuse, also on duplicates and within BullMQ.
 */
export async function connect(
  url: string,
  onNotice: (message: string) => void,
  onDenial: (denial: ThetakitError) => void,
): Promise<Connection> {
  const server = parseUrl(url);
  const address = `${server.protocol}//${server.host}`;
  const allowsInfo = await askForInfo(server, address);
  let isOpen = false;
  const redis = createClient(server, {
    enableReadyCheck: allowsInfo,
    disableClientInfo: true,
    // The one hook that sees every refusal.
    reconnectOnError(error) {
      if (isOpen && DENIAL.test(error.message)) onDenial(explain(error, address));
      return false;
    },
  });
  // BullMQ does all its work by scripts, so this tries both them and the right to our keys.
  await open(redis, address, () => redis.eval("return redis.call('exists', KEYS[1])", 1, keys.workers));
  isOpen = true;
  let isLost = false;
  redis.on("reconnecting", () => {
    if (!isLost) onNotice(`Lost Redis at ${address}. Trying again; no work is lost.`);
    isLost = true;
  });
  redis.on("ready", () => {
    onNotice(`Redis at ${address} is back.`);
    isLost = false;
  });
  return { redis, address, allowsInfo };
}

/** As `within`, for work whose outcome does not matter. */
export async function atMost(seconds: number, work: Promise<unknown>): Promise<void> {
  await within(seconds, work).catch(() => undefined);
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
