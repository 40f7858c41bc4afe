import { type Migration, type Reader, type Tx, tables } from "@clavion/store";
import { type ColumnDefinitionBuilder, type Kysely, sql } from "kysely";

/** Signatures, base units and wei, as decimal text. */
export interface TallyColumns {
  count: string;
  amount: string;
  fee: string;
}

/** All that was ever charged to a wallet, and what the rest of its rows must add up to. */
export interface WalletRow extends TallyColumns {
  wallet: string;
  /** How many rows of `spend_totals` it and its grants have. */
  totals: number;
  /** JSON: the sum of its grants' revisions, by client. A deleted grant, or an older copy of one, lowers the sum. */
  revisions: string;
  was_reset: number;
  /** Rows of `spends`, `spend_totals` and `grants` that the daemon wrote. Triggers count everyone's in `all_writes`. */
  own_writes: number;
  /** JSON: the wei ever charged to each of its fee accounts, which `fee` leaves out. */
  fee_accounts?: string | null;
}

export interface GrantRow extends TallyColumns {
  id: string;
  client_id: string;
  wallet: string;
  terms: string;
  created_at: number;
  revoked_at: number | null;
  revision: number;
}

export interface SpendRow extends TallyColumns {
  ref: string;
  wallet: string;
  grant_id: string | null;
  mined_at: number | null;
  settled: number;
  /** Where its fee counts, if not in the wallet's own account. */
  fee_account?: string | null;
  /** 1 for a signature that is no transaction. It counts in its grant's rate, and not in its wallet's. */
  is_authorization?: number | null;
  /** Under a grant in dollars: the `Price` at which `amount` was counted, in millionths of a dollar. */
  usd_price?: string | null;
}

/** The sum of the settled spends that were mined up to `at`. `account` is a wallet's address, a fee account or a grant's id. */
export interface TotalRow extends TallyColumns {
  account: string;
  at: number;
  wallet: string;
}

export interface FreezeRow {
  id: number;
  frozen: number;
  reason: string | null;
  changed_by: string;
  changed_at: number;
}

export interface Rows {
  wallet_budgets: WalletRow;
  grants: GrantRow;
  spends: SpendRow;
  spend_totals: TotalRow;
  /** Spends whose date by the daemon's clock, `at`, is well after their block's time. Deleting one frees nothing. */
  doubtful_dates: { ref: string; wallet: string; at: number; block_time: number };
  /** What a payment needs to know of a client's lapsed grants, as JSON. Without it, they are all read. */
  grant_archives: { wallet: string; client_id: string; archive: string };
  /** One row: the wallets that have a row in `wallet_budgets`, as JSON, so that deleting one shows. */
  budget_roll: { id: number; wallets: string };
  signing_freeze: FreezeRow;
  accepted_policy: { id: number; policy: string; accepted_by: string; accepted_at: number };
}

export type Tagged<Row> = Row & { tag: string | null };
type Tables = { [Name in keyof Rows]: Tagged<Rows[Name]> } & { wallet_budgets: { all_writes: number } };

export function db(reader: Reader): Kysely<Tables> {
  return tables<Tables>(reader);
}

const required = (column: ColumnDefinitionBuilder): ColumnDefinitionBuilder => column.notNull();
const key = (column: ColumnDefinitionBuilder): ColumnDefinitionBuilder => column.primaryKey();

async function createTables({ db: { schema } }: Tx): Promise<void> {
  const tallies = (name: string) =>
    schema
      .createTable(name)
      .addColumn("count", "text", required)
      .addColumn("amount", "text", required)
      .addColumn("fee", "text", required)
      .addColumn("tag", "text");
  const singleton = (name: string) => schema.createTable(name).addColumn("id", "integer", key).addColumn("tag", "text");
  const steps = [
    tallies("wallet_budgets")
      .addColumn("wallet", "text", key)
      .addColumn("totals", "bigint", required)
      .addColumn("revisions", "text", required)
      .addColumn("was_reset", "integer", required)
      .addColumn("own_writes", "bigint", required)
      .addColumn("all_writes", "bigint", required),
    tallies("grants")
      .addColumn("id", "text", key)
      .addColumn("client_id", "text", required)
      .addColumn("wallet", "text", required)
      .addColumn("terms", "text", required)
      .addColumn("created_at", "bigint", required)
      .addColumn("revoked_at", "bigint")
      .addColumn("revision", "bigint", required),
    schema.createIndex("grants_holder").on("grants").columns(["wallet", "client_id"]),
    tallies("spends")
      .addColumn("ref", "text", key)
      .addColumn("wallet", "text", required)
      .addColumn("grant_id", "text")
      .addColumn("mined_at", "bigint")
      .addColumn("settled", "integer", required),
    schema.createIndex("spends_wallet").on("spends").columns(["wallet", "ref"]),
    schema.createIndex("spends_unsettled").on("spends").columns(["settled", "wallet", "mined_at"]),
    tallies("spend_totals")
      .addColumn("account", "text", required)
      .addColumn("at", "bigint", required)
      .addColumn("wallet", "text", required)
      .addPrimaryKeyConstraint("spend_totals_key", ["account", "at"]),
    singleton("budget_roll").addColumn("wallets", "text", required),
    singleton("signing_freeze")
      .addColumn("frozen", "integer", required)
      .addColumn("reason", "text")
      .addColumn("changed_by", "text", required)
      .addColumn("changed_at", "bigint", required),
    singleton("accepted_policy")
      .addColumn("policy", "text", required)
      .addColumn("accepted_by", "text", required)
      .addColumn("accepted_at", "bigint", required),
  ];
  for (const step of steps) await step.execute();
}

const WATCHED = ["spends", "spend_totals"].flatMap((table) => [
  { table, event: "insert", side: "new" },
  { table, event: "update", side: "old" },
  { table, event: "delete", side: "old" },
]);

// These only say when a full check is due. Dropping them shows too: the daemon's own writes then go uncounted.
const WRITE_COUNTERS = {
  sqlite: WATCHED.map(
    ({ table, event, side }) => `create trigger ${table}_${event} after ${event} on ${table} begin
      update wallet_budgets set all_writes = all_writes + 1 where wallet = ${side}.wallet; end`,
  ),
  postgres: [
    `create function count_spend_writes() returns trigger language plpgsql as $$ begin
      if tg_op = 'TRUNCATE' then update wallet_budgets set all_writes = all_writes + 1;
      else update wallet_budgets set all_writes = all_writes + written.n
        from (select wallet, count(*) as n from changed group by wallet) as written
        where wallet_budgets.wallet = written.wallet;
      end if; return null; end $$`,
    ...WATCHED.map(
      ({ table, event, side }) => `create trigger ${table}_${event} after ${event} on ${table}
        referencing ${side} table as changed for each statement execute function count_spend_writes()`,
    ),
    "create trigger spends_truncate after truncate on spends for each statement execute function count_spend_writes()",
  ],
};

const GRANT_EVENTS = Object.entries({ insert: "new", update: "old", delete: "old" });

// A payment doesn't read lapsed grants, so it is these that make it notice a change to one.
const GRANT_WRITE_COUNTERS = {
  sqlite: GRANT_EVENTS.map(
    ([event, side]) => `create trigger grants_${event} after ${event} on grants begin
      update wallet_budgets set all_writes = all_writes + 1 where wallet = ${side}.wallet; end`,
  ),
  postgres: [
    ...GRANT_EVENTS.map(
      ([event, side]) => `create trigger grants_${event} after ${event} on grants
        referencing ${side} table as changed for each statement execute function count_spend_writes()`,
    ),
    "create trigger grants_truncate after truncate on grants for each statement execute function count_spend_writes()",
  ],
};

export const migrations: Migration[] = [
  {
    name: "policy/001-budgets",
    async up(tx) {
      await createTables(tx);
      for (const statement of WRITE_COUNTERS[tx.dialect]) await sql.raw(statement).execute(tx.db);
    },
  },
  {
    name: "policy/002-doubtful-dates",
    async up({ db: { schema } }) {
      await schema
        .createTable("doubtful_dates")
        .addColumn("ref", "text", key)
        .addColumn("wallet", "text", required)
        .addColumn("at", "bigint", required)
        .addColumn("block_time", "bigint", required)
        .addColumn("tag", "text")
        .execute();
      await schema.createIndex("doubtful_dates_at").on("doubtful_dates").columns(["wallet", "at"]).execute();
    },
  },
  {
    name: "policy/003-grant-archives",
    async up(tx) {
      await tx.db.schema
        .createTable("grant_archives")
        .addColumn("wallet", "text", required)
        .addColumn("client_id", "text", required)
        .addColumn("archive", "text", required)
        .addColumn("tag", "text")
        .addPrimaryKeyConstraint("grant_archives_key", ["wallet", "client_id"])
        .execute();
      for (const statement of GRANT_WRITE_COUNTERS[tx.dialect]) await sql.raw(statement).execute(tx.db);
    },
  },
  {
    name: "policy/004-fee-accounts",
    async up({ db: { schema } }) {
      await schema.alterTable("spends").addColumn("fee_account", "text").execute();
      await schema.alterTable("wallet_budgets").addColumn("fee_accounts", "text").execute();
    },
  },
  {
    name: "policy/005-authorizations",
    async up({ db: { schema } }) {
      await schema.alterTable("spends").addColumn("is_authorization", "integer").execute();
    },
  },
  {
    name: "policy/006-dollar-prices",
    async up({ db: { schema } }) {
      await schema.alterTable("spends").addColumn("usd_price", "text").execute();
    },
  },
];
