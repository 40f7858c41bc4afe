import type { Statement } from "../statement.js";

export const MAX_PREPARED = 200;

/** How long a connection keeps its plans. */
export const PLAN_LIFE_MS = 5000;

export interface Column {
  readonly name: string;
  readonly parse: (text: string) => unknown;
}

/** A statement as one connection knows it. */
export interface Prepared {
  /** Empty for one that is not kept. */
  readonly name: string;
  parsed: boolean;
  columns: readonly Column[];
}

/** The statements that one connection keeps. When they are too many, the longest unused gives up its name. */
export class PreparedStatements {
  readonly #bySql = new Map<string, Prepared>();
  #plannedAt = performance.now();

  find({ sql, reused }: Pick<Statement, "sql" | "reused">): Prepared {
    if (!reused) return { name: "", parsed: false, columns: [] };
    const prepared = this.#bySql.get(sql) ?? { name: this.#freeName(), parsed: false, columns: [] };
    this.#bySql.delete(sql);
    this.#bySql.set(sql, prepared);
    return prepared;
  }

  /**
   * True once in a plan's life. PostgreSQL plans anew only when a table is analysed, which may be late or never,
   * and until then would go on scanning a table that was small when it made the plan.
   */
  plansExpired(): boolean {
    const now = performance.now();
    if (now - this.#plannedAt < PLAN_LIFE_MS) return false;
    this.#plannedAt = now;
    return true;
  }

  #freeName(): string {
    const [oldest] = this.#bySql;
    if (!oldest || this.#bySql.size < MAX_PREPARED) return `clavion_${this.#bySql.size}`;
    this.#bySql.delete(oldest[0]);
    return oldest[1].name;
  }
}
