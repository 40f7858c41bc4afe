// What calls give beside allowances: approvals for NFTs, and credit. As with allowances, a row only says where to look.
import type { ObservedCalls } from "@clavion/preflight";
import { type Migration, type Reader, type Tx, tables } from "@clavion/store";
import { type Address, type Hex, type Intent, toAddress, ZERO_ADDRESS } from "@clavion/types/internal";
import type { RightKind } from "@clavion/types/internal/api/owner";

export interface GivenRight {
  wallet: Address;
  chain_id: number;
  kind: RightKind;
  contract: Address;
  spender: Address;
  /** Empty unless it is for one NFT. */
  nft_id: string;
}

interface Tables {
  given_rights: GivenRight;
}

type Right = Pick<GivenRight, "kind" | "contract" | "spender" | "nft_id">;

const KEY = ["wallet", "chain_id", "kind", "contract", "spender", "nft_id"] as const;
/** Of `setApprovalForAll(address, bool)`, `approve(address, uint256)` and `approveDelegation(address, uint256)`. */
const SETTERS = {
  "all-nfts": "0xa22cb465",
  nft: "0x095ea7b3",
  credit: "0xc04a8a10",
} as const;

export const migrations: Migration[] = [
  {
    name: "core/001-given-rights",
    async up({ db }) {
      await db.schema
        .createTable("given_rights")
        .addColumn("wallet", "text", (column) => column.notNull())
        .addColumn("chain_id", "bigint", (column) => column.notNull())
        .addColumn("kind", "text", (column) => column.notNull())
        .addColumn("contract", "text", (column) => column.notNull())
        .addColumn("spender", "text", (column) => column.notNull())
        .addColumn("nft_id", "text", (column) => column.notNull())
        .addPrimaryKeyConstraint("given_rights_key", [...KEY])
        .execute();
    },
  },
];

export function calldata(selector: Hex, ...args: (Address | bigint)[]): Hex {
  return `${selector}${args.map((each) => BigInt(each).toString(16).padStart(64, "0")).join("")}`;
}

/** The call that ends a right. One NFT has one spender at most, so that names none. */
export function endingCall(kind: RightKind, spender: Address, nftId: bigint): Hex {
  return kind === "nft" ? calldata(SETTERS.nft, ZERO_ADDRESS, nftId) : calldata(SETTERS[kind], spender, 0n);
}

function rightsLogged(change: ObservedCalls["logged"][number]): Right[] {
  const { contract } = change;
  if (change.kind === "operator") return [{ kind: "all-nfts", contract, spender: change.operator, nft_id: "" }];
  if (change.kind === "delegation") return [{ kind: "credit", contract, spender: change.delegatee, nft_id: "" }];
  if (change.kind !== "nft_approval" || change.spender === ZERO_ADDRESS) return [];
  return [{ kind: "nft", contract, spender: change.spender, nft_id: String(change.id) }];
}

/** Not every provider's simulation shows events. */
function rightsWritten({ to, data }: { to: Address; data: Hex }): Right[] {
  const kind = (["all-nfts", "credit"] as const).find((each) => data.startsWith(SETTERS[each]));
  if (!kind || data.length < 74) return [];
  return [{ kind, contract: to, spender: toAddress(`0x${data.slice(34, 74)}`), nft_id: "" }];
}

/** In the transaction that signs. An operator's calls only take rights away. */
export async function noteRights(tx: Tx, intent: Intent, logged: ObservedCalls["logged"]): Promise<void> {
  const { action, wallet, chain, byOperator } = intent;
  if (action.type !== "call" || byOperator) return;
  for (const right of [...logged.flatMap(rightsLogged), ...action.calls.flatMap(rightsWritten)]) {
    await tables<Tables>(tx)
      .insertInto("given_rights")
      .values({ wallet: wallet.address, chain_id: chain.chainId, ...right })
      .onConflict((conflict) => conflict.doNothing())
      .execute();
  }
}

export function rightsGivenBy(reader: Reader, wallet: Address): Promise<GivenRight[]> {
  let query = tables<Tables>(reader).selectFrom("given_rights").selectAll().where("wallet", "=", wallet);
  for (const column of KEY) query = query.orderBy(column);
  return query.execute();
}
