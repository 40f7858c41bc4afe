export { readBackup, writeBackup } from "./backup.js";
export { moveToPostgres } from "./move.js";
export { restoreBackup } from "./restore.js";
export { inspectStore } from "./snapshot.js";
