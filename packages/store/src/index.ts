export { IntegrityError } from "./integrity.js";
export { bytesType, createTableWithSerialId, type Migration, migrate } from "./migrations.js";
export { openStore, type StoreLocation, sqliteFile } from "./open.js";
export { prepared } from "./prepared.js";
export { openSqlite } from "./sqlite.js";
export { locks, type Reader, type RowKey, type Store, type Tx, tables, WRITE_FAILED } from "./store.js";
