export { IntegrityError } from "./integrity.js";
export { createTableWithSerialId, type Migration, migrate } from "./migrations.js";
export { openStore, type StoreLocation } from "./open.js";
export { openSqlite } from "./sqlite.js";
export { type Lock, locks, type Reader, type RowKey, type Store, type Tx, tables } from "./store.js";
