import Database from "better-sqlite3";
import { onTestFinished, vi } from "vitest";
import { Reads } from "../../packages/store/dist/postgres/reads.js";
import { Session } from "../../packages/store/dist/postgres/session.js";

/** Every statement that this process runs on SQLite from now until the running test ends. */
export function watchStatements(): { sql: string; parameters: unknown[] }[] {
  const probe = new Database(":memory:");
  const statement = Object.getPrototypeOf(probe.prepare("select 1"));
  probe.close();
  const watched = [];
  for (const method of ["all", "run"]) {
    const original = statement[method];
    const spy = vi.spyOn(statement, method).mockImplementation(function (parameters) {
      watched.push({ sql: this.source, parameters });
      return original.call(this, parameters ?? []);
    });
    onTestFinished(() => spy.mockRestore());
  }
  return watched;
}

/** The same on PostgreSQL. As on SQLite, what begins and ends a transaction is left out, and so are its locks. */
export function watchPostgresStatements(): { sql: string; parameters: unknown[] }[] {
  const watched = [];
  for (const { prototype } of [Session, Reads]) {
    const original = prototype.query;
    const spy = vi.spyOn(prototype, "query").mockImplementation(function (statement) {
      if (!statement.sql.includes("pg_advisory_xact_lock")) watched.push(statement);
      return original.call(this, statement);
    });
    onTestFinished(() => spy.mockRestore());
  }
  return watched;
}
