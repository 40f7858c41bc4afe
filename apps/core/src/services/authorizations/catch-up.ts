import { type BlockStamp, createMemo, readBlockStamp } from "@clavion/chain";
import type { Needs } from "../daemon.js";
import { follow } from "./follow.js";
import { recordFates } from "./record.js";
import { authorizedSum, isAuthentic, openAuthorizations, type Purse } from "./rows.js";

type Parts = Needs<"chains" | "clock" | "store" | "vault">;

/** A sum that is this many times smaller than what is left is not worth a second look. */
const NEGLIGIBLE = 100n;

/** Nothing changes within a block, so however many payments are tight, a purse is looked at once in each. */
const oncePerBlock = createMemo<void>({ keepMs: 60_000, maxEntries: 1000 });

async function catchUp(daemon: Parts, purse: Purse, head: BlockStamp): Promise<void> {
  const { store, vault, chains } = daemon;
  const open = await openAuthorizations(store, purse);
  const rows = open.filter((row) => row.used_block === null && isAuthentic(vault.rowKey, row));
  const findings = await follow(chains.get(purse.chainId), purse, rows, { searchFrom: new Map() }, head);
  await recordFates(daemon, purse, findings);
}

/**
 * An authorization that was used a moment ago has left the balance, and still counts against it until that is noticed.
 * So where the open ones add up to more than a payment would leave `spare`, the chain is asked about them at once.
 * `openBefore` is their sum from when the balance was asked for, which is all that can have left it.
 */
export async function catchUpIfTight(daemon: Parts, purse: Purse, spare: bigint, openBefore?: bigint): Promise<void> {
  const { store, vault } = daemon;
  if (openBefore !== undefined && openBefore * NEGLIGIBLE <= spare) return;
  if (spare < 0n || vault.state() !== "unsealed" || (await authorizedSum(store, purse)) <= spare) return;
  const chain = daemon.chains.get(purse.chainId);
  try {
    const head = await readBlockStamp(chain, "latest");
    await oncePerBlock(chain, `${purse.wallet} ${purse.token} ${head.number}`, () => catchUp(daemon, purse, head));
  } catch {
    // Without an answer they go on counting, and the tracker reports the cause.
  }
}
