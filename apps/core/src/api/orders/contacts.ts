// An order's contact becomes an address before anything else is done with it, so no intent holds a name.
import { type Action, addressOn, isContactName } from "@clavion/types/internal";
import type { Order } from "@clavion/types/internal/api/orders";
import { possibleMeanings, resolveContacts } from "../../services/contacts/lookup.js";
import type { Needs } from "../../services/daemon.js";

type IsclOrder = Extract<Order, { type: "iscl" }>;

/** Whom it pays or allows, as the caller wrote it. */
export function partyOf(order: Order): string | undefined {
  const fields = order.type === "iscl" ? order.action : order;
  if ("to" in fields) return fields.to;
  return "spender" in fields ? fields.spender : undefined;
}

function withParty(order: Order, party: string): Order {
  const fields = order.type === "iscl" ? order.action : order;
  const changed = { ...fields, ["to" in fields ? "to" : "spender"]: party };
  return (order.type === "iscl" ? { ...order, action: changed } : changed) as Order;
}

function contactIn(order: Order): string | undefined {
  const party = partyOf(order);
  const isRouter = order.type === "allow" && party?.trim().toLowerCase() === "router";
  return party !== undefined && isContactName(party) && !isRouter ? party : undefined;
}

export async function withContactResolved(daemon: Needs<"store" | "vault">, order: Order): Promise<Order> {
  const name = contactIn(order);
  const [party] = name === undefined ? [] : await resolveContacts(daemon, [name]);
  return party === undefined ? order : withParty(order, party);
}

/** The order as it may have been understood at its first try, if its contact has been changed or removed since. */
export async function earlierReadings(daemon: Needs<"store" | "vault">, order: Order): Promise<Order[]> {
  const name = contactIn(order);
  if (name === undefined) return [];
  const parties = (await possibleMeanings(daemon, [name])).get(name) ?? [];
  return parties.map((party) => withParty(order, party));
}

/** An ISCL action has a bare address, where a contact's may have come with its chain. */
export function isclActionOn(chainId: number, { action }: IsclOrder): Action {
  if ("to" in action) return { ...action, to: addressOn(chainId, action.to) };
  return "spender" in action ? { ...action, spender: addressOn(chainId, action.spender, "Spender") } : action;
}
