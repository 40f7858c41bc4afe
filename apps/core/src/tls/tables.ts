import type { Migration } from "@clavion/store";

export const migrations: Migration[] = [];
