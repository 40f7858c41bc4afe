import { randomUUID } from "node:crypto";
import { setTimeout as sleep } from "node:timers/promises";
import { type Store, tables } from "@clavion/store";
import { ClavionError, type Clock, inertText } from "@clavion/types/internal";
import { openEnvelope, type RouteWithEnvelope } from "@clavion/types/internal/api/envelope";
import type { Envelope, Exchange } from "@clavion/types/internal/api/vault";
import { x25519 } from "@noble/curves/ed25519.js";
import { bytesToHex, hexToBytes } from "@noble/hashes/utils.js";
import { borrow } from "./cipher.js";
import type { Tables } from "./schema.js";

const CHANNEL = "vault_exchanges";
const LIFE_MS = 60_000;
const MAX_OPEN = 1000;
/** A caller can be quicker to another node than the notification is. */
const ARRIVAL = { attempts: 100, pauseMs: 30 };

/** The daemon's half of the one-use exchange under which passphrases and keys travel. */
export interface Exchanges {
  begin(): Promise<Exchange>;
  /** Uses up the envelope's exchange, whether or not it opens. */
  open<Contents>(route: RouteWithEnvelope<Contents>, envelope: Envelope): Promise<Contents>;
}

function refuse(problem: string): never {
  throw new ClavionError("bad_request", `body/envelope ${problem}. Get a new exchange and send it again.`);
}

/**
 * A sealed vault has nothing to encrypt an exchange's secret with, and on disk it would open a recorded request
 * for ever. So it goes to the other nodes' memory by notification, and the database only says that it is unused.
 */
export function createExchanges({ store, clock }: { store: Store; clock: Clock }): Exchanges {
  const secrets = new Map<string, Uint8Array>();

  function forget(id: string): void {
    secrets.get(id)?.fill(0);
    secrets.delete(id);
  }

  store.subscribe(CHANNEL, (payload) => {
    const [id = "", secret] = payload?.split(" ") ?? [];
    if (!secret) return forget(id);
    secrets.set(id, hexToBytes(secret));
    setTimeout(forget, LIFE_MS, id).unref();
  });

  async function claim(id: string): Promise<Uint8Array> {
    const unused = await store.transaction((tx) =>
      tables<Tables>(tx).deleteFrom("vault_exchanges").where("id", "=", id).returning("expires_at").executeTakeFirst(),
    );
    if (!unused || unused.expires_at <= clock()) refuse("names an exchange that is unknown, used or expired");
    for (let attempt = 0; attempt < ARRIVAL.attempts && !secrets.has(id); attempt++) await sleep(ARRIVAL.pauseMs);
    const secret = secrets.get(id) ?? refuse("names an exchange from before this node started");
    secrets.delete(id);
    return secret;
  }

  return {
    async begin() {
      if (secrets.size >= MAX_OPEN) {
        throw new ClavionError("rate_limited", `${MAX_OPEN} exchanges are open and unused. Try again in a minute.`);
      }
      const { secretKey, publicKey } = x25519.keygen();
      const [id, expiresAt] = [randomUUID(), clock() + LIFE_MS];
      await borrow(secretKey, () =>
        store.transaction(async (tx) => {
          await tables<Tables>(tx).deleteFrom("vault_exchanges").where("expires_at", "<=", clock()).execute();
          await tables<Tables>(tx).insertInto("vault_exchanges").values({ id, expires_at: expiresAt }).execute();
          tx.notify(CHANNEL, `${id} ${bytesToHex(secretKey)}`);
        }),
      );
      return { exchangeId: id, publicKey: bytesToHex(publicKey), expiresAt };
    },

    async open(route, envelope) {
      const value = await borrow(await claim(envelope.exchangeId), (secret) => openEnvelope(secret, route, envelope));
      await store.transaction(async (tx) => tx.notify(CHANNEL, envelope.exchangeId));
      if (value === undefined) refuse("does not open: it was changed, or made for another route");
      const { data, error } = route.contents.safeParse(value);
      // Only the path is named, since the schema's own messages can quote what was sent.
      return error ? refuse(`holds no valid ${inertText(error.issues[0]?.path.join("/") || "contents", 40)}`) : data;
    },
  };
}
