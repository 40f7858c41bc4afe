import { randomBytes, randomUUID } from "node:crypto";
import { type Migration, type Reader, tables } from "@clavion/store";
import type { PrincipalId, Role, WalletId } from "@clavion/types/internal";
import type { ColumnDefinitionBuilder, Kysely } from "kysely";

export interface PrincipalRow {
  id: PrincipalId;
  role: Role;
  name: string;
  /** The name as it is compared. */
  name_key: string;
  version: string | null;
  description: string | null;
  token_hash: string | null;
  public_key: string | null;
  access_version: number;
  registered_at: number;
  revoked_at: number | null;
  /** Null only for the first operator, until the vault exists. */
  tag: string | null;
}

export interface EnrolmentRow {
  token_hash: string;
  role: "operator" | "approver";
  name: string | null;
  /** Null, like the tag, for a bootstrap token. */
  issued_by: PrincipalId | null;
  expires_at: number;
  tag: string | null;
}

export interface PairingRow {
  id: string;
  public_key: string;
  name: string;
  version: string | null;
  description: string | null;
  source: string;
  state: "pending" | "approved" | "denied";
  created_at: number;
  expires_at: number;
  tag: string;
}

interface Tables {
  server_identity: { id: string; challenge_key: string };
  principals: PrincipalRow;
  wallet_access: { client_id: PrincipalId; wallet_id: WalletId; tag: string };
  sessions: { token_hash: string; principal_id: PrincipalId; expires_at: number; tag: string | null };
  spent_challenges: { challenge: string; pairing_source: string | null; expires_at: number };
  enrolments: EnrolmentRow;
  pairings: PairingRow;
}

export function db(reader: Reader): Kysely<Tables> {
  return tables<Tables>(reader);
}

const key = (column: ColumnDefinitionBuilder): ColumnDefinitionBuilder => column.primaryKey().notNull();
const required = (column: ColumnDefinitionBuilder): ColumnDefinitionBuilder => column.notNull();

const principals: Migration = {
  name: "registry/001-principals",
  async up(tx) {
    const { schema } = db(tx);
    await schema
      .createTable("principals")
      .addColumn("id", "text", key)
      .addColumn("role", "text", required)
      .addColumn("name", "text", required)
      .addColumn("name_key", "text", required)
      .addColumn("version", "text")
      .addColumn("description", "text")
      .addColumn("token_hash", "text", (column) => column.unique())
      .addColumn("public_key", "text")
      .addColumn("access_version", "integer", required)
      .addColumn("registered_at", "bigint", required)
      .addColumn("revoked_at", "bigint")
      .addColumn("tag", "text")
      .execute();
    await schema.createIndex("principals_by_name").on("principals").column("name_key").execute();
    await schema.createIndex("principals_by_key").on("principals").column("public_key").execute();
    await schema
      .createTable("wallet_access")
      .addColumn("client_id", "text", required)
      .addColumn("wallet_id", "text", required)
      .addColumn("tag", "text", required)
      .addPrimaryKeyConstraint("wallet_access_key", ["client_id", "wallet_id"])
      .execute();
  },
};

const signIn: Migration = {
  name: "registry/002-sign-in",
  async up(tx) {
    const { schema } = db(tx);
    await schema
      .createTable("server_identity")
      .addColumn("id", "text", key)
      .addColumn("challenge_key", "text", required)
      .execute();
    await db(tx)
      .insertInto("server_identity")
      .values({ id: randomUUID(), challenge_key: randomBytes(32).toString("hex") })
      .execute();
    await schema
      .createTable("sessions")
      .addColumn("token_hash", "text", key)
      .addColumn("principal_id", "text", required)
      .addColumn("expires_at", "bigint", required)
      .addColumn("tag", "text")
      .execute();
    await schema.createIndex("sessions_by_principal").on("sessions").columns(["principal_id", "expires_at"]).execute();
    await schema
      .createTable("spent_challenges")
      .addColumn("challenge", "text", key)
      .addColumn("pairing_source", "text")
      .addColumn("expires_at", "bigint", required)
      .execute();
    await schema.createIndex("spent_challenges_by_expiry").on("spent_challenges").column("expires_at").execute();
    await schema
      .createTable("enrolments")
      .addColumn("token_hash", "text", key)
      .addColumn("role", "text", required)
      .addColumn("name", "text")
      .addColumn("issued_by", "text")
      .addColumn("expires_at", "bigint", required)
      .addColumn("tag", "text")
      .execute();
    await schema
      .createTable("pairings")
      .addColumn("id", "text", key)
      .addColumn("public_key", "text", required)
      .addColumn("name", "text", required)
      .addColumn("version", "text")
      .addColumn("description", "text")
      .addColumn("source", "text", required)
      .addColumn("state", "text", required)
      .addColumn("created_at", "bigint", required)
      .addColumn("expires_at", "bigint", required)
      .addColumn("tag", "text", required)
      .execute();
  },
};

export const identityMigrations: Migration[] = [principals, signIn];
