import { type Chain, chainFacts, malformed, resolveChainId, tokenFacts } from "@clavion/chain";
import { PERMIT2 } from "@clavion/preflight";
import type { Wallet } from "@clavion/signer";
import { type Address, ClavionError, meansUnlimited, type RouteReply } from "@clavion/types/internal";
import type { AllowanceView, ownerApi } from "@clavion/types/internal/api/owner";
import { type Namer, namerFor } from "../contacts/naming.js";
import type { Needs } from "../daemon.js";
import { walletNamed } from "../grants/draft.js";
import { type Given, givenBy } from "./given.js";

/** `allowance(owner, spender)` and `nonces(owner)` of a token, and Permit2's `allowance(owner, token, spender)`. */
const SELECTORS = { allowance: "0xdd62ed3e", nonces: "0x7ecebe00", permit2: "0x927da105" };
const READ_TOGETHER = 20;
/** The year 9999. Permit2 has no word for never, so programs give its largest time. */
const NEVER_MS = 253_402_300_800_000;

interface Reading {
  readonly amount: bigint;
  readonly expiresAt?: number | undefined;
  /** The next that a permit must have, where one may still be unused. */
  readonly nonce?: bigint | undefined;
}

async function view(chain: Chain, to: Address, selector: string, ...args: Address[]): Promise<[bigint, ...bigint[]]> {
  const data = selector + args.map((address) => address.slice(2).padStart(64, "0")).join("");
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
  function noteUnread({ token, spender, chain_id }: Given, error: unknown): undefined {
    if (!(error instanceof ClavionError)) throw error;
    unread.push(`That of ${spender} in ${token} on ${chainFacts(chain_id).name}: ${error.message}`);
  }

  const allowances: AllowanceView[] = [];
  for (const wallet of wallets) {
    const rows = (await givenBy(store, wallet.address)).filter((row) => (chainId ?? row.chain_id) === row.chain_id);
    for (let start = 0; start < rows.length; start += READ_TOGETHER) {
      const reads = rows
        .slice(start, start + READ_TOGETHER)
        .map((row) => readOpen(daemon, row, { wallet, nameOf }).catch((error) => noteUnread(row, error)));
      allowances.push(...(await Promise.all(reads)).filter((open) => open !== undefined));
    }
  }
  return { allowances, unread };
}
