import { builtInFeeds, type Feed, type Feeds, resolveAsset } from "@clavion/chain";
import { windowMs } from "@clavion/policy";
import { type Address, addressSchema, ClavionError, inertText } from "@clavion/types/internal";
import { windowSchema } from "@clavion/types/internal/api/grants";
import { type Env, listSetting, perChain } from "./config.js";

const FORMS = "Write ASSET=FEED/HEARTBEAT, ASSET=HEARTBEAT, sequencer=FEED or NAME=none, as in ETH=0x…/20m.";

function addressIn(text: string): Address {
  const { data, error } = addressSchema.safeParse(text.trim());
  if (error) throw new Error(`The feed ${error.issues[0]?.message}.`);
  return data;
}

function secondsIn(text: string): number {
  const { data, error } = windowSchema.safeParse(text);
  if (error) throw new Error(`The heartbeat ${error.issues[0]?.message}.`);
  return windowMs(data) / 1000;
}

function feedIn(value: string, builtIn: Feed | undefined): Feed {
  const [first = "", heartbeat, ...rest] = value.split("/");
  if (rest.length > 0) throw new Error(FORMS);
  if (heartbeat !== undefined) return { address: addressIn(first), heartbeatSeconds: secondsIn(heartbeat) };
  if (/^0x/i.test(first)) throw new Error("A feed needs its heartbeat, as in 0x…/24h.");
  if (!builtIn) throw new Error("That asset has no built-in feed, so give one, as in 0x…/24h.");
  return { ...builtIn, heartbeatSeconds: secondsIn(first) };
}

function feedsOn(chainId: number, variable: string, entries: readonly string[]): Feeds {
  const builtIn = builtInFeeds(chainId);
  const prices = new Map(builtIn.prices);
  let { sequencer } = builtIn;
  const named = new Set<string>();
  for (const entry of entries) {
    try {
      const [name, value, ...rest] = entry.split("=").map((part) => part.trim());
      if (!name || !value || rest.length > 0) throw new Error(FORMS);
      const subject = name.toLowerCase() === "sequencer" ? "sequencer" : resolveAsset(chainId, name);
      if (named.has(subject)) throw new Error("That one is named twice.");
      named.add(subject);
      const isNone = value.toLowerCase() === "none";
      if (subject === "sequencer") sequencer = isNone ? undefined : addressIn(value);
      else if (isNone) prices.delete(subject);
      else prices.set(subject, feedIn(value, builtIn.prices.get(subject)));
    } catch (error) {
      const message = `"${inertText(entry, 110)}" in ${variable} is refused. ${(error as Error).message}`;
      throw new ClavionError("bad_request", message);
    }
  }
  return { prices, sequencer };
}

/** The feeds of each chain for which the operator has changed the built-in ones. */
export function readPriceFeeds(env: Env): Map<number, Feeds> {
  const variables = perChain(env, "CLAVION_PRICE_FEEDS_");
  return new Map(variables.map(([chainId, name]) => [chainId, feedsOn(chainId, name, listSetting(env, name))]));
}
