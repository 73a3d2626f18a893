// Workers say what they run, and clients see whether any will do.
import { ThetakitError } from "@thetakit/core";
import type { Redis } from "ioredis";
import type { Connection } from "./connection.js";
import { difference, type Edition } from "./edition.js";
import { keys } from "./protocol.js";

export const OFFER_SECONDS = 6;
export const SAME_VERSION =
  "Give all machines the same version of thetakit and of any plug-in, and restart the workers.";

/** What a worker says of itself. Later protocols must keep `host`, and each edition's `protocol` and `model`. */
export interface Offer {
  host: string;
  editions: Edition[];
}

/** Lists a worker for the next `OFFER_SECONDS`. */
export function enrol(redis: Redis, worker: string, offer: Offer): Promise<unknown> {
  return Promise.all([
    redis.set(keys.worker(worker), JSON.stringify(offer), "EX", OFFER_SECONDS),
    redis.sadd(keys.roster, worker),
    redis.expire(keys.roster, OFFER_SECONDS),
    redis.set(keys.workers, "1", "EX", OFFER_SECONDS),
  ]);
}

async function readOffers(redis: Redis): Promise<Offer[]> {
  const workers = await redis.smembers(keys.roster);
  const texts = workers.length > 0 ? await redis.mget(workers.map(keys.worker)) : [];
  const gone = workers.filter((_, place) => texts[place] === null);
  if (gone.length > 0) await redis.srem(keys.roster, gone);
  return texts.flatMap((text) => (text === null ? [] : (JSON.parse(text) as Offer)));
}

/** For each worker that has the model: why it will not do, or undefined. */
function objections(needed: Edition, offers: readonly Offer[], hasEarlyWorker: boolean): (string | undefined)[] {
  const listed = offers.flatMap(({ host, editions }) => {
    const offered = editions.find(({ model }) => model === needed.model);
    if (!offered) return [];
    const found = difference(needed, offered);
    return [found && `The worker on ${host} has ${found}`];
  });
  return hasEarlyWorker ? [...listed, "A worker has an older thetakit, which does not say its version"] : listed;
}

interface WaitingChain {
  edition: Edition;
  end(error: Error): void;
}

/** Makes the check that tells of missing and unfit workers, and fails chains that none of those there can run. */
export function workerCheck(
  { redis, address }: Connection,
  modelSeconds: number,
  onNotice: (message: string) => void,
): (chains: WaitingChain[]) => Promise<void> {
  const served = new Set<string>();
  const told = new Set<string>();
  const lackingSince = new Map<string, number>();
  const tellOnce = (message: string): void => {
    if (!told.has(message)) onNotice(message);
    told.add(message);
  };
  return async (chains) => {
    if (chains.length === 0) return;
    const offers = await readOffers(redis);
    const needOf = ({ edition }: WaitingChain): string => JSON.stringify(edition);
    for (const [need, { edition }] of new Map(chains.map((chain) => [needOf(chain), chain]))) {
      const { model } = edition;
      const [workers, earlyOffer] = await redis.mget(keys.workers, keys.offer(model));
      const verdicts = objections(edition, offers, earlyOffer !== null);
      const unfit = verdicts.filter((verdict) => verdict !== undefined);
      for (const verdict of unfit) tellOnce(`${verdict}, so it gets no chains of "${model}". ${SAME_VERSION}`);
      const waiting = `Waiting for a worker that runs "${model}" to join ${address}.`;
      if (verdicts.includes(undefined)) {
        served.add(need);
        told.delete(waiting);
        continue;
      }
      tellOnce(waiting);
      if (!workers || served.has(need)) continue;
      const since = lackingSince.get(need) ?? Date.now();
      lackingSince.set(need, since);
      if (Date.now() - since < modelSeconds * 1000) continue;
      const message =
        unfit.length > 0
          ? `No worker at ${address} has this machine's version of "${model}". ${unfit[0]}. ${SAME_VERSION}`
          : `No worker at ${address} was started with the model "${model}". Start one that has it. A plug-in needs its file there, even if a built-in model has its name.`;
      for (const chain of chains) if (needOf(chain) === need) chain.end(new ThetakitError("unsupported", message));
    }
  };
}
