// Where to look for allowances. How much each is comes from the chain, so a row confers no right and has no tag.
import { type AnyAssessment, PERMIT2 } from "@clavion/preflight";
import { type Migration, type Reader, type Tx, tables } from "@clavion/store";
import { type Address, type Intent, type Outlay, toAddress } from "@clavion/types/internal";
import type { IntentTables } from "../intents/tables.js";
import { noteRights } from "./rights.js";

export interface Given {
  wallet: Address;
  chain_id: number;
  token: Address;
  spender: Address;
  via_permit2: number;
  /** Of the permit that can be used longest: until when, in milliseconds, and the highest nonce of any. */
  permit_until: number | null;
  permit_nonce: string | null;
}

interface Tables extends IntentTables {
  given_allowances: Given;
}

const KEY = ["wallet", "chain_id", "token", "spender", "via_permit2"] as const;
/** `approve(address token, address spender, uint160 amount, uint48 expiration)` */
const PERMIT2_APPROVE = /^0x87517c45.{24}(.{40}).{24}(.{40})/;

async function insert(tx: Tx, row: Given): Promise<void> {
  await tables<Tables>(tx)
    .insertInto("given_allowances")
    .values(row)
    .onConflict((conflict) => conflict.doNothing())
    .execute();
}

function rowOf({ wallet, chain }: Intent, token: Address, spender: Address, viaPermit2 = false): Given {
  const place = { wallet: wallet.address, chain_id: chain.chainId };
  return { ...place, token, spender, via_permit2: Number(viaPermit2), permit_until: null, permit_nonce: null };
}

export const migrations: Migration[] = [
  {
    name: "core/001-given-allowances",
    async up(tx) {
      await tx.db.schema
        .createTable("given_allowances")
        .addColumn("wallet", "text", (column) => column.notNull())
        .addColumn("chain_id", "bigint", (column) => column.notNull())
        .addColumn("token", "text", (column) => column.notNull())
        .addColumn("spender", "text", (column) => column.notNull())
        .addColumn("via_permit2", "integer", (column) => column.notNull())
        .addColumn("permit_until", "bigint")
        .addColumn("permit_nonce", "text")
        .addPrimaryKeyConstraint("given_allowances_key", [...KEY])
        .execute();
      const signed = await tables<Tables>(tx)
        .selectFrom("intents")
        .select(({ fn }) => fn.min("content").as("content"))
        .where("allowance_key", "is not", null)
        .where("tx_hash", "is not", null)
        .groupBy("allowance_key")
        .execute();
      for (const { content } of signed) {
        const { intent } = JSON.parse(content);
        const { asset, assetIn, spender, router } = intent.action;
        const token = (asset ?? assetIn)?.address;
        if (token && (spender ?? router)) await insert(tx, rowOf(intent, token, spender ?? router));
      }
    },
  },
];

async function notePermit(tx: Tx, row: Given, { nonce, deadline }: { nonce: string; deadline: number }): Promise<void> {
  const db = tables<Tables>(tx);
  const { permit_until: _until, permit_nonce: _nonce, ...key } = row;
  const before = await db
    .selectFrom("given_allowances")
    .selectAll()
    .where((eb) => eb.and(key))
    .executeTakeFirst();
  const permit = {
    permit_until: Math.max(Math.min(deadline * 1000, Number.MAX_SAFE_INTEGER), before?.permit_until ?? 0),
    permit_nonce: BigInt(nonce) > BigInt(before?.permit_nonce ?? -1) ? nonce : (before?.permit_nonce ?? nonce),
  };
  await db
    .insertInto("given_allowances")
    .values({ ...key, ...permit })
    .onConflict((conflict) => conflict.columns([...KEY]).doUpdateSet(permit))
    .execute();
}

/** In the transaction that signs, under the wallet's lock. A payment that touches no allowance costs no statement. */
export async function noteAllowances(
  tx: Tx,
  intent: Intent,
  { outlay, assessment }: { outlay: Outlay; assessment: AnyAssessment },
): Promise<void> {
  const { action } = intent;
  if (action.type === "permit") {
    return notePermit(tx, rowOf(intent, action.token, action.spender, action.standard === "permit2"), action);
  }
  const rows = assessment.allowanceChanges.map(({ token, spender }) => rowOf(intent, token, spender));
  const logged = assessment.calls?.logged ?? [];
  // An NFT's `approve` has the selector of a token's.
  const collections = logged.filter(({ kind }) => kind === "nft_approval").map(({ contract }) => contract);
  for (const { asset, spender } of outlay.parts ?? [outlay]) {
    if (spender && asset !== "ETH" && !collections.includes(asset)) rows.push(rowOf(intent, asset, spender));
  }
  for (const change of logged) {
    if (change.kind === "allowance") rows.push(rowOf(intent, change.contract, change.spender));
    if (change.kind === "permit2") rows.push(rowOf(intent, change.token, change.spender, true));
  }
  await noteRights(tx, intent, logged);
  for (const { to, data } of action.type === "call" ? action.calls : []) {
    const [, token, spender] = (to === PERMIT2 && PERMIT2_APPROVE.exec(data)) || [];
    if (token && spender) rows.push(rowOf(intent, toAddress(`0x${token}`), toAddress(`0x${spender}`), true));
  }
  for (const row of new Map(rows.map((each) => [KEY.map((column) => each[column]).join(), each])).values()) {
    await insert(tx, row);
  }
}

export function givenBy(reader: Reader, wallet: Address): Promise<Given[]> {
  let query = tables<Tables>(reader).selectFrom("given_allowances").selectAll().where("wallet", "=", wallet);
  for (const column of KEY) query = query.orderBy(column);
  return query.execute();
}
