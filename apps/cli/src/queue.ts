import type { ChainExecutor } from "@thetakit/mcmc";
import { note } from "./terminal.js";

/** Adds the password from the environment, which unlike an argument is hidden from the machine's other users. */
export function withPassword(url: string): string {
  const password = process.env.THETAKIT_REDIS_PASSWORD;
  if (!password || !URL.canParse(url)) return url;
  const parsed = new URL(url);
  parsed.password ||= encodeURIComponent(password);
  return parsed.href;
}

/** Runs `work` with an executor on that Redis server, or with none where there is no URL. */
export async function withQueue<Result>(
  url: string | undefined,
  work: (executor: ChainExecutor | undefined) => Promise<Result>,
): Promise<Result> {
  if (url === undefined) return work(undefined);
  const { connectQueue } = await import("@thetakit/queue");
  const executor = await connectQueue(withPassword(url), { onNotice: note });
  try {
    return await work(executor);
  } finally {
    await executor.close();
  }
}
