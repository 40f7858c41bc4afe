import type { Read, Reader, RowKey, Tx } from "@clavion/store";
import type { Address, Pricing, PrincipalId, Stake } from "@clavion/types/internal";
import type { FreezeState, Policy } from "@clavion/types/internal/api/policy";
import { isWalletAccount } from "../budgets/accounts.js";
import { fits, type Meter, readMeters, walletBudgets, withFreesAt } from "../budgets/meters.js";
import { smaller } from "../budgets/tally.js";
import { capsOn } from "../chain-caps.js";
import { acceptedRow } from "../file/accepted.js";
import { checkFreeze, freezeRead } from "../freeze.js";
import { archiveLapsed, holdingsReads, readHoldings } from "../grants/archive.js";
import { grantBudgets, grantOf, hasLapsed, type MeteredGrant, scopeOf, scopesOf, withMeters } from "../grants/grant.js";
import { amountUnder } from "./dollar-rules.js";
import { grantViolations } from "./grant-rules.js";

/** All that the store knows that bears on one payment. */
export interface Standing {
  readonly freeze: FreezeState;
  readonly wallet: readonly Meter[];
  /** The client's grants for this wallet, chain, asset and action that have not lapsed, the soonest to end first. */
  readonly grants: readonly MeteredGrant[];
  /** It has had such a grant, or a reset has made that unknowable. */
  readonly hadGrant: boolean;
}

interface Options extends Stake {
  readonly policy: Policy;
  readonly clientId: PrincipalId;
  readonly now: number;
  /** Where it is known. It only makes `freesAt` exact for a fee limit. */
  readonly worstCaseFeeWei?: bigint;
  /** Likewise, for a limit in dollars. */
  readonly pricing?: Pricing;
}

/** Works out `freesAt`, which costs queries, only for a payment that may well be refused. */
async function withOutlook(reader: Reader, rowKey: RowKey, standing: Standing, options: Options): Promise<Standing> {
  const { policy, intent, outlay, now } = options;
  const fee =
    options.worstCaseFeeWei ??
    smaller(BigInt(intent.constraints.maxGasWei), capsOn(policy, intent.chain.chainId).maxFeePerTxWei);
  function askedOf({ kind, account }: Meter): bigint {
    if (kind !== "amount") return kind === "fee" ? fee : 1n;
    const grant = standing.grants.find(({ id }) => id === account);
    return grant ? amountUnder(grant.terms, outlay.amount, options.pricing) : outlay.amount;
  }
  const wallet = intent.wallet.address;
  const covered = standing.grants.some(
    (grant) =>
      grant.meters.every((meter) => fits(meter, askedOf(meter))) &&
      grantViolations(grant, { intent, outlay, now }).length === 0,
  );
  const meters = [...standing.wallet, ...standing.grants.flatMap((grant) => grant.meters)];
  for (const [at, meter] of meters.entries()) {
    if (covered && !isWalletAccount(meter.account, wallet)) continue;
    meters[at] = await withFreesAt(reader, rowKey, { wallet, meter, asked: askedOf(meter), now });
  }
  return {
    ...standing,
    wallet: meters.filter((meter) => isWalletAccount(meter.account, wallet)),
    grants: standing.grants.map((grant) => withMeters(grant, meters)),
  };
}

/** What the policy in force and `readStanding` are read from, but for the meters, which depend on the grants. */
export function standingReads(wallet: Address, clientId: PrincipalId): Read[] {
  return [acceptedRow.of({}), freezeRead, ...holdingsReads(wallet, clientId)];
}

/**
 * Only a read in the signing transaction, under `locks.rights` and the wallet's
 * lock, is one to sign on. Throws `IntegrityError` if a row that it rests on was tampered with.
 * In a transaction it also archives the grants that have lapsed, which changes no decision.
 */
export async function readStanding(reader: Reader | Tx, rowKey: RowKey, options: Options): Promise<Standing> {
  const { policy, clientId, intent, outlay, now } = options;
  const wallet = intent.wallet.address;
  const { kind, asset } = outlay;
  const freeze = await checkFreeze(reader, rowKey);
  const holder = { wallet, clientId, now };
  const book = await readHoldings(reader, rowKey, holder);
  if ("lock" in reader) await archiveLapsed(reader, rowKey, holder, book);
  const scope = scopeOf(intent.chain.chainId, asset, kind);
  // Which asset calls take is known only from their simulation.
  const isInScope = (other: string): boolean =>
    kind === "call" ? other.startsWith(`${intent.chain.chainId}:`) && other.endsWith(":call") : other === scope;
  const held = book.grants.map(grantOf).filter(({ terms }) => scopesOf(terms).some(isInScope));
  const end = (validUntil = Number.MAX_SAFE_INTEGER): number => validUntil;
  const live = held
    .filter((grant) => !hasLapsed(grant, now))
    .sort((a, b) => end(a.terms.validUntil) - end(b.terms.validUntil) || a.createdAt - b.createdAt);
  const budgets = [...walletBudgets(book.wallet, policy, intent.chain.chainId), ...live.flatMap(grantBudgets)];
  const meters = await readMeters(reader, rowKey, { wallet, budgets, now });
  const standing = {
    freeze,
    wallet: meters.filter((meter) => isWalletAccount(meter.account, wallet)),
    grants: live.map((grant) => withMeters(grant, meters)),
    hadGrant: held.length > 0 || book.archive.scopes.includes(scope) || book.wallet.was_reset === 1,
  };
  return withOutlook(reader, rowKey, standing, options);
}
