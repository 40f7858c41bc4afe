import { setTimeout as sleep } from "node:timers/promises";

export async function until<T>(what: string, find: () => Promise<T>): Promise<T> {
  for (const giveUpAt = Date.now() + 60_000; Date.now() < giveUpAt; await sleep(100)) {
    const found = await find();
    if (found) return found;
  }
  throw new Error(`Gave up waiting for ${what}`);
}
