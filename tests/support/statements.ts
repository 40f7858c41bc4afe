import Database from "better-sqlite3";
import { onTestFinished, vi } from "vitest";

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
