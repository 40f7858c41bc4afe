import { ClavionError } from "@clavion/types/internal";

/** A row that was edited, forged or deleted behind the daemon's back. The daemon refuses the call and records this. */
export class IntegrityError extends ClavionError {
  override readonly name = "IntegrityError";
  readonly table: string;
  readonly row: string;

  constructor(table: string, row: string) {
    super(
      "integrity_failure",
      `A row in ${table} was changed outside Clavion, so the call is refused. The audit log names the row; an operator must revoke what it belongs to, or restore a backup.`,
    );
    this.table = table;
    this.row = row;
  }
}
