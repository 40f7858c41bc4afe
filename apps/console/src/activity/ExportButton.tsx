import { auditApi } from "@clavion/types/internal/api/audit";
import { AUDIT_CSV_HEADER, auditCsvLine } from "@clavion/types/internal/api/audit-csv";
import { Download } from "lucide-react";
import { type ReactNode, useState } from "react";
import { call } from "../api/call.js";
import { useAction } from "../api/queries.js";
import { Button } from "../ui/Button.js";
import { count } from "../ui/format.js";
import { toast } from "../ui/Toasts.js";

async function auditCsv(onProgress: (events: number) => void): Promise<Blob> {
  const parts = [new Blob([AUDIT_CSV_HEADER])];
  let done = 0;
  let cursor: string | undefined;
  do {
    onProgress(done);
    const page = await call(auditApi.export, { query: { cursor } });
    parts.push(new Blob([page.events.map(auditCsvLine).join("")]));
    done += page.events.length;
    cursor = page.nextCursor;
  } while (cursor);
  return new Blob(parts, { type: "text/csv" });
}

function download(file: Blob): void {
  const link = document.createElement("a");
  link.href = URL.createObjectURL(file);
  link.download = `clavion-audit-${new Date().toISOString().slice(0, 10)}.csv`;
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
}

export function ExportButton(): ReactNode {
  const [done, setDone] = useState(0);
  const run = useAction(async () => download(await auditCsv(setDone)));
  return (
    <Button
      icon={Download}
      title="The whole audit log"
      busy={run.isPending}
      onClick={() => run.mutate(undefined, { onError: (error) => toast(`Nothing was exported. ${error.message}`) })}
    >
      {run.isPending ? <span className="figure">Exporting, {count(done, "event")}</span> : "Export CSV"}
    </Button>
  );
}
