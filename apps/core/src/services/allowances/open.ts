import { type Chain, chainFacts, malformed, RpcNodeError, resolveChainId, tokenFacts } from "@clavion/chain";
import { PERMIT2 } from "@clavion/preflight";
import type { Wallet } from "@clavion/signer";
import {
  type Address,
  ClavionError,
  formatAmount,
  type Hex,
  meansUnlimited,
  type RouteReply,
} from "@clavion/types/internal";
import type { AllowanceView, ownerApi, RightView } from "@clavion/types/internal/api/owner";
import { type Namer, namerFor } from "../contacts/naming.js";
import type { Needs } from "../daemon.js";
import { walletNamed } from "../grants/draft.js";
import { type Given, givenBy } from "./given.js";
import { calldata, type GivenRight, rightsGivenBy } from "./rights.js";

const SELECTORS = {
  allowance: "0xdd62ed3e",
  nonces: "0x7ecebe00",
  /** Its `allowance(owner, token, spender)`. */
  permit2: "0x927da105",
  isApprovedForAll: "0xe985e9c5",
  getApproved: "0x081812fc",
  ownerOf: "0x6352211e",
  borrowAllowance: "0x6bd76d24",
} as const;
const READ_TOGETHER = 20;
/** The year 9999. Permit2 has no word for never, so programs give its largest time. */
const NEVER_MS = 253_402_300_800_000;

interface Reading {
  readonly amount: bigint;
  readonly expiresAt?: number | undefined;
  /** The next that a permit must have, where one may still be unused. */
  readonly nonce?: bigint | undefined;
}

async function view(
  chain: Chain,
  to: Address,
  selector: Hex,
  ...args: (Address | bigint)[]
): Promise<[bigint, ...bigint[]]> {
  const data = calldata(selector, ...args);
  const answer = String(await chain.request("eth_call", [{ to, data }, "latest"]));
  const [first, ...rest] = (answer.slice(2, 194).match(/[0-9a-f]{64}/gi) ?? []).map((word) => BigInt(`0x${word}`));
  if (first === undefined) throw malformed("allowance");
  return [first, ...rest];
}

async function readInToken(
  chain: Chain,
  { wallet, token, spender, permit_until }: Given,
  now: number,
): Promise<Reading> {
  const [[amount], nonces] = await Promise.all([
    view(chain, token, SELECTORS.allowance, wallet, spender),
    (permit_until ?? 0) > now ? view(chain, token, SELECTORS.nonces, wallet) : undefined,
  ]);
  return { amount, nonce: nonces?.[0] };
}

async function readInPermit2(chain: Chain, { wallet, token, spender }: Given, now: number): Promise<Reading> {
  const [[amount, expiration = 0n, nonce], [own]] = await Promise.all([
    view(chain, PERMIT2, SELECTORS.permit2, wallet, token, spender),
    view(chain, token, SELECTORS.allowance, wallet, PERMIT2),
  ]);
  // Permit2 can pass on only what it may take itself.
  if (own === 0n) return { amount: 0n };
  const expiresAt = Number(expiration) * 1000;
  if (expiresAt < now) return { amount: 0n, nonce };
  return { amount, nonce, expiresAt: expiresAt < NEVER_MS ? expiresAt : undefined };
}

async function readOpen(
  { chains, clock }: Needs<"chains" | "clock">,
  given: Given,
  { wallet, nameOf }: { wallet: Wallet; nameOf: Namer },
): Promise<AllowanceView | undefined> {
  const { chain_id: chainId, spender, permit_until, permit_nonce } = given;
  const chain = chains.get(chainId);
  const now = clock();
  const viaPermit2 = given.via_permit2 === 1;
  const { amount, expiresAt, nonce } = await (viaPermit2 ? readInPermit2 : readInToken)(chain, given, now);
  const hasUnusedPermit = (permit_until ?? 0) > now && nonce !== undefined && nonce <= BigInt(permit_nonce ?? -1);
  if (amount === 0n && !hasUnusedPermit) return undefined;
  return {
    wallet,
    chainId,
    chainName: chainFacts(chainId).name,
    token: await tokenFacts(chain, given.token),
    spender,
    amount: String(amount),
    unlimited: meansUnlimited(amount),
    viaPermit2,
    expiresAt,
    permitUntil: hasUnusedPermit ? Math.min(permit_until ?? 0, NEVER_MS - 1) : undefined,
    revokeSpender: viaPermit2 ? PERMIT2 : spender,
    names: [nameOf(chainId, spender)].filter((name) => name !== undefined),
  };
}

async function mayTakeNft(chain: Chain, { wallet, contract, spender, nft_id }: GivenRight): Promise<boolean> {
  try {
    const [[owner], [approved]] = await Promise.all([
      view(chain, contract, SELECTORS.ownerOf, BigInt(nft_id)),
      view(chain, contract, SELECTORS.getApproved, BigInt(nft_id)),
    ]);
    return owner === BigInt(wallet) && approved === BigInt(spender);
  } catch (error) {
    // ERC-721 has both revert for one that was burnt.
    if (error instanceof RpcNodeError && error.kind === "reverted") return false;
    throw error;
  }
}

/** What its spender may still do, in words. */
async function stillAllowed(chain: Chain, given: GivenRight): Promise<string | undefined> {
  const { kind, wallet, contract, spender, nft_id } = given;
  if (kind === "nft") return (await mayTakeNft(chain, given)) ? `Take NFT #${nft_id}` : undefined;
  if (kind === "all-nfts") {
    const [isApproved] = await view(chain, contract, SELECTORS.isApprovedForAll, wallet, spender);
    return isApproved === 0n ? undefined : "Take every NFT of the collection";
  }
  const [amount] = await view(chain, contract, SELECTORS.borrowAllowance, wallet, spender);
  if (amount === 0n) return undefined;
  const { symbol, decimals } = await tokenFacts(chain, contract);
  const figure = meansUnlimited(amount) ? "unlimited" : formatAmount(amount, decimals, { grouped: true });
  return `Run up a debt of ${figure} ${symbol}, which the wallet would owe`;
}

async function readRight(
  { chains }: Needs<"chains">,
  given: GivenRight,
  { wallet, nameOf }: { wallet: Wallet; nameOf: Namer },
): Promise<RightView | undefined> {
  const { chain_id: chainId, contract, spender } = given;
  const description = await stillAllowed(chains.get(chainId), given);
  if (description === undefined) return undefined;
  return {
    wallet,
    chainId,
    chainName: chainFacts(chainId).name,
    right: given.kind,
    contract,
    spender,
    nftId: given.nft_id || undefined,
    description,
    names: [nameOf(chainId, spender), nameOf(chainId, contract)].filter((name) => name !== undefined),
  };
}

/** One that can't be read is reported, and hides no other. */
export async function openAllowances(
  daemon: Needs<"chains" | "clock" | "store" | "vault">,
  only: { wallet?: string | undefined; chain?: string | undefined },
): Promise<RouteReply<typeof ownerApi.allowances>> {
  const { store, vault } = daemon;
  const wallets = only.wallet === undefined ? await vault.listWallets(store) : [await walletNamed(daemon, only.wallet)];
  const chainId = only.chain === undefined ? undefined : resolveChainId(only.chain);
  const nameOf = await namerFor(daemon, "operator");
  const unread: string[] = [];
  function noteUnread(row: Given | GivenRight, error: unknown): undefined {
    if (!(error instanceof ClavionError)) throw error;
    const contract = "token" in row ? row.token : row.contract;
    unread.push(`That of ${row.spender} in ${contract} on ${chainFacts(row.chain_id).name}: ${error.message}`);
  }
  async function readAll<Row extends Given | GivenRight, View>(
    given: readonly Row[],
    read: (row: Row) => Promise<View | undefined>,
  ): Promise<View[]> {
    const rows = given.filter((row) => (chainId ?? row.chain_id) === row.chain_id);
    const views: (View | undefined)[] = [];
    for (let start = 0; start < rows.length; start += READ_TOGETHER) {
      const together = rows.slice(start, start + READ_TOGETHER);
      views.push(...(await Promise.all(together.map((row) => read(row).catch((error) => noteUnread(row, error))))));
    }
    return views.filter((open) => open !== undefined);
  }

  const allowances: AllowanceView[] = [];
  const rights: RightView[] = [];
  for (const wallet of wallets) {
    const whose = { wallet, nameOf };
    allowances.push(...(await readAll(await givenBy(store, wallet.address), (row) => readOpen(daemon, row, whose))));
    rights.push(...(await readAll(await rightsGivenBy(store, wallet.address), (row) => readRight(daemon, row, whose))));
  }
  return { allowances, rights, unread };
}
