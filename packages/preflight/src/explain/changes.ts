import { wrappedCoinOf } from "@clavion/chain";
import { type Address, type Hex, toAddress, ZERO_ADDRESS } from "@clavion/types/internal";
import { eventName, type KnownEvent, readEvent } from "./events.js";
import type { EventLog, LoggedChange, LoggedChanges } from "./types.js";

const MAX_CHANGES = 60;
const MAX_RECIPIENTS = 20;
/** Of the logs that name the wallet, and of the digits in one of them. Past either, they are not read. */
const MAX_LOGS = 1000;
const MAX_DIGITS = 20_000;

type Move = readonly [from: Address, to: Address, id: bigint, amount: bigint];

function tokenMove(
  contract: Address,
  [from, to, amount]: readonly [Address, Address, bigint],
  wallet: Address,
): LoggedChange {
  return {
    kind: "token",
    contract,
    received: to === wallet ? amount : 0n,
    sent: from === wallet ? amount : 0n,
    recipients: from === wallet && amount > 0n ? [to] : [],
  };
}

function nftMoves(
  contract: Address,
  standard: "ERC-721" | "ERC-1155",
  moves: readonly Move[],
  wallet: Address,
): LoggedChange[] {
  const changes: LoggedChange[] = [];
  for (const [from, to, id, amount] of moves) {
    const nft = { kind: "nft", contract, standard, id, amount } as const;
    if (from === wallet) changes.push({ ...nft, direction: "out", counterparty: to });
    if (to === wallet) changes.push({ ...nft, direction: "in", counterparty: from });
  }
  return changes;
}

/** Empty if the event has the wallet in another role, such as that of a spender. */
function changesBy(event: KnownEvent, wallet: Address, wrappedCoin: Address | undefined): LoggedChange[] {
  const { shape, contract, values } = event;
  switch (shape) {
    case "transfer":
      return values.includes(wallet) ? [tokenMove(contract, values, wallet)] : [];
    case "nftTransfer":
      return nftMoves(contract, "ERC-721", [[...values, 1n]], wallet);
    case "transferSingle":
      return nftMoves(contract, "ERC-1155", [[values[1], values[2], values[3], values[4]]], wallet);
    case "transferBatch": {
      const [, from, to, ids, amounts] = values;
      if (ids.length !== amounts.length) return [];
      const moves = ids.map((id, index): Move => [from, to, id, amounts[index] as bigint]);
      return nftMoves(contract, "ERC-1155", moves, wallet);
    }
  }
  if (values[0] !== wallet) return [];
  switch (shape) {
    // WETH9 logs no Transfer for these. Other contracts mean other things by the same names.
    case "deposit":
      return contract === wrappedCoin ? [tokenMove(contract, [ZERO_ADDRESS, wallet, values[1]], wallet)] : [];
    case "withdrawal":
      return contract === wrappedCoin ? [tokenMove(contract, [wallet, ZERO_ADDRESS, values[1]], wallet)] : [];
    case "approval":
      return [{ kind: "allowance", contract, spender: values[1], amount: values[2] }];
    case "nftApproval":
      return [{ kind: "nft_approval", contract, spender: values[1], id: values[2] }];
    case "approvalForAll":
      return [{ kind: "operator", contract, operator: values[1], approved: values[2] }];
    case "permit2Approval":
    case "permit2Permit": {
      const [, token, spender, amount, expiration] = values;
      return [{ kind: "permit2", contract, token, spender, amount, expiration: Number(expiration) }];
    }
    case "permit2Lockdown":
      return [{ kind: "permit2", contract, token: values[1], spender: values[2], amount: 0n, expiration: 0 }];
    case "delegation":
      return [{ kind: "delegation", contract, delegatee: values[1], asset: values[2], amount: values[3] }];
  }
}

function otherEvent({ address, topics }: EventLog): LoggedChange {
  const topic = topics[0]?.toLowerCase() as Hex | undefined;
  return { kind: "event", contract: toAddress(address), topic, name: eventName(topic), count: 1 };
}

/** Within one kind and contract, two changes of the same subject are told as one. */
function subjectOf(change: LoggedChange): string {
  switch (change.kind) {
    case "token":
      return "";
    case "nft":
      return `${change.standard} ${change.direction} ${change.id} ${change.counterparty}`;
    case "allowance":
      return change.spender;
    case "nft_approval":
      return `${change.id}`;
    case "operator":
      return change.operator;
    case "permit2":
      return `${change.token} ${change.spender}`;
    case "delegation":
      return `${change.delegatee} ${change.asset}`;
    case "event":
      return `${change.topic}`;
  }
}

/** Movements add up, and a right is as it was last set. */
function merged(earlier: LoggedChange | undefined, later: LoggedChange): LoggedChange {
  if (earlier?.kind === "token" && later.kind === "token") {
    return {
      ...later,
      received: earlier.received + later.received,
      sent: earlier.sent + later.sent,
      recipients: [...new Set([...earlier.recipients, ...later.recipients])],
    };
  }
  if (earlier?.kind === "nft" && later.kind === "nft") return { ...later, amount: earlier.amount + later.amount };
  if (earlier?.kind === "event" && later.kind === "event") return { ...later, count: earlier.count + 1 };
  return later;
}

/** So that a flood of gifts and events can't push a loss or a new right off the list. */
function rankOf(change: LoggedChange): number {
  if (change.kind === "event") return 2;
  const isGain =
    (change.kind === "token" && change.sent === 0n) || (change.kind === "nft" && change.direction === "in");
  return isGain ? 1 : 0;
}

/** All that the logs say of the wallet: losses and rights first, then gains, then whatever else names it. */
export function changesIn(logs: readonly EventLog[], wallet: Address, chainId: number): LoggedChanges {
  const digits = wallet.slice(2).toLowerCase();
  const wrappedCoin = wrappedCoinOf(chainId)?.asset;
  const naming = logs.filter(({ topics, data }) =>
    [...topics, data].some((part) => part.toLowerCase().includes(digits)),
  );
  let truncated = naming.length > MAX_LOGS;

  const bySubject = new Map<string, LoggedChange>();
  for (const log of naming.slice(0, MAX_LOGS)) {
    const isTooLong = log.data.length > MAX_DIGITS;
    const event = isTooLong ? undefined : readEvent(log);
    const known = event ? changesBy(event, wallet, wrappedCoin) : [];
    for (const change of known.length > 0 ? known : [otherEvent(log)]) {
      const key = `${change.kind} ${change.contract} ${subjectOf(change)}`;
      bySubject.set(key, merged(bySubject.get(key), change));
    }
    truncated ||= isTooLong;
  }

  const changes: LoggedChange[] = [];
  for (const change of bySubject.values()) {
    if (change.kind !== "token") changes.push(change);
    else if (change.sent > 0n || change.received > 0n) {
      changes.push({ ...change, recipients: change.recipients.slice(0, MAX_RECIPIENTS) });
      truncated ||= change.recipients.length > MAX_RECIPIENTS;
    }
  }
  changes.sort((a, b) => rankOf(a) - rankOf(b));
  return { changes: changes.slice(0, MAX_CHANGES), truncated: truncated || changes.length > MAX_CHANGES };
}
