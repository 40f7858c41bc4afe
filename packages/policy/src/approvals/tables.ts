import type { Migration } from "@clavion/store";

export interface ApprovalRow {
  request_id: string;
  intent_ref: string;
  client_id: string;
  binding: string;
  summary: string;
  max_fee_wei: string;
  state: string;
  decided_by: string | null;
  created_at: number;
  expires_at: number;
  tag: string | null;
}

export interface ApprovalTables {
  approvals: ApprovalRow;
}

export const migrations: Migration[] = [
  {
    name: "policy/001-approvals",
    async up(tx) {
      await tx.db.schema
        .createTable("approvals")
        .addColumn("request_id", "text", (column) => column.primaryKey())
        .addColumn("intent_ref", "text", (column) => column.notNull())
        .addColumn("client_id", "text", (column) => column.notNull())
        .addColumn("binding", "text", (column) => column.notNull())
        .addColumn("summary", "text", (column) => column.notNull())
        .addColumn("max_fee_wei", "text", (column) => column.notNull())
        .addColumn("state", "text", (column) => column.notNull())
        .addColumn("decided_by", "text")
        .addColumn("created_at", "bigint", (column) => column.notNull())
        .addColumn("expires_at", "bigint", (column) => column.notNull())
        .addColumn("tag", "text")
        .execute();
      await tx.db.schema.createIndex("approvals_state").on("approvals").columns(["state", "client_id"]).execute();
    },
  },
];
