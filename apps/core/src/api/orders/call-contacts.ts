// A contact may be a call's target, or any argument that is an address. Only encoding the call shows which words those are.
import { addressOn, hasCode } from "@clavion/types/internal";
import type { Order } from "@clavion/types/internal/api/orders";
import { findContacts, possibleMeanings } from "../../services/contacts/lookup.js";
import type { Needs } from "../../services/daemon.js";
import { draftCalls, type Payer } from "./calls.js";

type CallOrder = Extract<Order, { type: "call" }>;
type Meanings = ReadonlyMap<string, string>;

const MAX_READINGS = 100;

function namesIn({ calls }: CallOrder, payer: Payer): string[] {
  const names = new Set<string>();
  try {
    draftCalls(calls, {
      ...payer,
      contact(name) {
        names.add(name);
        return payer.wallet;
      },
    });
  } catch (error) {
    // The encoding that counts refuses it too.
    if (!hasCode(error, "bad_request")) throw error;
  }
  return [...names];
}

function encodedWith(order: CallOrder, payer: Payer, meanings: Meanings): CallOrder {
  const { calls } = draftCalls(order.calls, {
    ...payer,
    contact(name) {
      const recipient = meanings.get(name);
      return recipient === undefined ? undefined : addressOn(payer.chainId, recipient, "Contact");
    },
  });
  return { ...order, calls: [...calls] };
}

export async function withCallContacts(daemon: Needs<"store" | "vault">, order: Order, payer: Payer): Promise<Order> {
  if (order.type !== "call") return order;
  const names = namesIn(order, payer);
  return names.length === 0 ? order : encodedWith(order, payer, await findContacts(daemon, names));
}

/** The order as it may have been understood at its first try, if any of its contacts has changed since. */
export async function earlierCallReadings(
  daemon: Needs<"store" | "vault">,
  order: CallOrder,
  payer: Payer,
): Promise<Order[]> {
  const names = namesIn(order, payer);
  if (names.length === 0) return [];
  let readings: Meanings[] = [new Map()];
  for (const [name, recipients] of await possibleMeanings(daemon, names)) {
    readings = readings
      .flatMap((reading) => recipients.map((recipient) => new Map(reading).set(name, recipient)))
      .slice(-MAX_READINGS);
  }
  return readings.flatMap((meanings) => {
    try {
      return meanings.size === 0 ? [] : [encodedWith(order, payer, meanings)];
    } catch (error) {
      if (hasCode(error, "bad_request")) return [];
      throw error;
    }
  });
}
