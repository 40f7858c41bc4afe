// What a mined payment did. A receipt's status says only that nothing reverted, and a token may refuse without reverting.

import { type Address, type Hex, MAX_UINT256, toAddress } from "@clavion/types/internal";
import * as Rlp from "ox/Rlp";
import type { Rpc } from "../chain.js";
import { logsSchema, type Receipt, TRANSFER_EVENT } from "../receipt.js";
import { RpcNodeError } from "../rpc/errors.js";
import { abiWord, quantity, toQuantity } from "../rpc/values.js";
import { coinEffects } from "./coin-effects.js";
import type { Entry, Outcome } from "./entry.js";

const APPROVAL_EVENT = "0x8c5be1e5ebec7d5bd14f71427d1e84f3dd0314c0f7b2291e5b200ac8c7c3b925";
const [TRANSFER, APPROVE, BALANCE_OF, ALLOWANCE] = ["0xa9059cbb", "0x095ea7b3", "0x70a08231", "0xdd62ed3e"];

type Effects = Pick<Outcome, "paid" | "received" | "ignored" | "unproven">;

const UNPROVEN: Effects = { unproven: true };

/** A `Transfer` or an `Approval`. */
interface TokenEvent {
  readonly token: Address;
  readonly from: bigint;
  readonly to: bigint;
  readonly amount: bigint;
}

/** A `transfer` or an `approve`. */
interface TokenCall {
  readonly token: Address;
  readonly wallet: bigint;
  readonly party: bigint;
  readonly amount: bigint;
}

function wordsIn(hex: string): bigint[] {
  return (hex.match(/[0-9a-f]{64}/gi) ?? []).map((word) => BigInt(`0x${word}`));
}

/** Early tokens index fewer of the three arguments, which keep their order all the same. */
function eventsIn({ logs }: Pick<Receipt, "logs">, signature: string): TokenEvent[] {
  return logs.flatMap(({ address, topics: [first, ...indexed], data }) => {
    if (first?.toLowerCase() !== signature) return [];
    const [from, to, amount] = [...indexed.map(BigInt), ...wordsIn(data.slice(2, 2 + 3 * 64))];
    return from === undefined || to === undefined || amount === undefined ? [] : [{ token: address, from, to, amount }];
  });
}

function sum(events: readonly TokenEvent[], token: string, side: "from" | "to", account: bigint): bigint {
  return events.reduce(
    (total, event) => (event.token === token && event[side] === account ? total + event.amount : total),
    0n,
  );
}

/** Undefined where the provider no longer has that block's state, or the token won't say. */
async function viewAt(rpc: Rpc, to: Address, data: string, block: number): Promise<bigint | undefined> {
  try {
    const output = String(await rpc.request("eth_call", [{ to, data }, toQuantity(block)]));
    return output === "0x" ? undefined : quantity(output.slice(0, 66), "call result");
  } catch (error) {
    if (error instanceof RpcNodeError) return undefined;
    throw error;
  }
}

/** How a view's answer changed over the receipt's block. */
async function changeInBlock(
  rpc: Rpc,
  receipt: Receipt,
  token: Address,
  data: string,
): Promise<{ after: bigint; by: bigint } | undefined> {
  const block = Number(receipt.blockNumber);
  const [before, after] = await Promise.all([viewAt(rpc, token, data, block - 1), viewAt(rpc, token, data, block)]);
  return before === undefined || after === undefined ? undefined : { after, by: after - before };
}

async function transfersInBlock(rpc: Rpc, { blockHash }: Receipt, token: Address): Promise<TokenEvent[] | undefined> {
  try {
    const logs = await rpc.request("eth_getLogs", [{ blockHash, address: token, topics: [TRANSFER_EVENT] }]);
    const parsed = logsSchema.safeParse(logs).data;
    return parsed && eventsIn({ logs: parsed }, TRANSFER_EVENT);
  } catch (error) {
    if (error instanceof RpcNodeError) return undefined;
    throw error;
  }
}

/** What each account gained in the receipt's block beyond what the block's logs account for. */
async function unloggedGains(
  rpc: Rpc,
  receipt: Receipt,
  token: Address,
  accounts: readonly bigint[],
): Promise<(bigint | undefined)[]> {
  const changes = await Promise.all(
    accounts.map((account) => changeInBlock(rpc, receipt, token, BALANCE_OF + abiWord(account))),
  );
  const events = changes.some((change) => change?.by) ? await transfersInBlock(rpc, receipt, token) : [];
  return accounts.map((account, index) => {
    const change = changes[index];
    if (!change || !events) return undefined;
    return change.by - sum(events, token, "to", account) + sum(events, token, "from", account);
  });
}

async function ofTransfer(rpc: Rpc, receipt: Receipt, { token, wallet, party, amount }: TokenCall): Promise<Effects> {
  const events = eventsIn(receipt, TRANSFER_EVENT);
  const logged = sum(events, token, "from", wallet);
  if (logged > 0n || amount === 0n) {
    // Some tokens take their cut without a log. Others read the largest number as "all that I have".
    const paid = logged < amount && amount !== MAX_UINT256 ? amount : logged;
    const passedOn = party === wallet ? 0n : sum(events, token, "from", party);
    const arrived = sum(events, token, "to", party);
    return { paid: String(paid), received: { [token]: String(arrived > passedOn ? arrived - passedOn : 0n) } };
  }
  // ERC-20 demands the log. But to call a payment failed frees its budget and invites a second one, so that takes proof.
  const [ours, theirs] = await unloggedGains(rpc, receipt, token, [wallet, party]);
  if (ours === undefined || theirs === undefined) return UNPROVEN;
  if (ours === 0n && theirs === 0n) return { ignored: "transfer" };
  return ours < 0n && theirs > 0n ? {} : UNPROVEN;
}

async function ofApproval(rpc: Rpc, receipt: Receipt, { token, wallet, party, amount }: TokenCall): Promise<Effects> {
  const events = eventsIn(receipt, APPROVAL_EVENT);
  if (events.some((event) => event.token === token && event.from === wallet && event.to === party)) return {};
  const [allowance, balance] = await Promise.all([
    changeInBlock(rpc, receipt, token, ALLOWANCE + abiWord(wallet) + abiWord(party)),
    changeInBlock(rpc, receipt, token, BALANCE_OF + abiWord(wallet)),
  ]);
  if (allowance?.after === amount) return {};
  // The spender may have used it up in the same block.
  return allowance?.by === 0n && balance?.by === 0n ? { ignored: "approve" } : UNPROVEN;
}

/** Any contract can log a transfer, so only the tokens that the call names or is expected to bring are listed. */
function ofOtherCall(receipt: Receipt, entry: Entry, call: { to: Address; value: bigint; data: Hex }): Effects {
  const { chainId, wallet, terms } = entry;
  const { data } = call;
  const events = eventsIn(receipt, TRANSFER_EVENT);
  const account = BigInt(wallet);
  const isNamed = (token: Address): boolean =>
    data.includes(token.slice(2).toLowerCase()) || terms.expects?.includes(token) === true;
  const named = events.map(({ token }) => token).filter(isNamed);
  const gains = [...new Set(named)]
    .map((token) => [token, sum(events, token, "to", account) - sum(events, token, "from", account)] as const)
    .filter(([, gain]) => gain > 0n);
  const paid = sum(events, terms.holds.asset, "from", account);
  const coin = coinEffects(receipt, { ...call, chainId, wallet });
  return {
    paid: paid > 0n ? String(paid) : coin.paid,
    received: { ...Object.fromEntries(gains.map(([token, gain]) => [token, String(gain)])), ...coin.received },
  };
}

/** For a receipt of the entry's own call whose status is success. It asks the chain only about a token that logged nothing. */
export async function readEffects(rpc: Rpc, entry: Entry, receipt: Receipt): Promise<Effects> {
  // An EIP-1559 transaction is its type, then: chain, nonce, tip, fee cap, gas, to, value, data and more.
  const fields = Rlp.toHex(`0x${entry.terms.attempts[0].raw.slice(4)}`) as Hex[];
  const [to = "0x", value = "0x", data = "0x"] = fields.slice(5);
  const wei = BigInt(`0x0${value.slice(2)}`);
  if (data === "0x") return { paid: String(wei), received: { ETH: String(wei) } };
  const selector = data.slice(0, 10);
  if (selector !== TRANSFER && selector !== APPROVE) {
    return ofOtherCall(receipt, entry, { to: toAddress(to), value: wei, data });
  }
  const [party = 0n, amount = 0n] = wordsIn(data.slice(10));
  const call = { token: toAddress(to), wallet: BigInt(entry.wallet), party, amount };
  return selector === TRANSFER ? ofTransfer(rpc, receipt, call) : ofApproval(rpc, receipt, call);
}

/** Whether a receipt of the entry's own call says success though the token did nothing. */
export async function wasIgnored(rpc: Rpc, entry: Entry, receipt: Receipt): Promise<boolean> {
  const { outcome } = entry;
  // The block's state, on which the tracker's finding rests, may have been pruned since.
  if (outcome?.hash === receipt.transactionHash && outcome.blockNumber === Number(receipt.blockNumber)) {
    return outcome.ignored !== undefined;
  }
  return receipt.status === "success" && (await readEffects(rpc, entry, receipt)).ignored !== undefined;
}
