import { auditApi } from "@clavion/types/internal/api/audit";
import { ShieldAlert, ShieldCheck, ShieldQuestion } from "lucide-react";
import type { ReactNode } from "react";
import { call } from "../api/call.js";
import { useAction, useRead } from "../api/queries.js";
import { Button } from "../ui/Button.js";
import { count } from "../ui/format.js";
import { Failure, Notice } from "../ui/Notice.js";
import { Prose } from "../ui/Text.js";
import { Time } from "../ui/Time.js";

const LOOKS = {
  unchecked: { tone: "neutral", icon: ShieldQuestion, title: "Not verified since the daemon started" },
  intact: { tone: "success", icon: ShieldCheck, title: "The log was intact when last verified" },
  broken: { tone: "danger", icon: ShieldAlert, title: "The log has been tampered with" },
} as const;

export function ChainState(): ReactNode {
  const verify = useAction(() => call(auditApi.verify, { body: {} }));
  const { data: state, error } = useRead(auditApi.state, {}, { everyMs: verify.isPending ? 500 : 30_000 });
  if (!state) return <Failure error={error} title="The log's state is unavailable" />;
  const { lastVerification: last, lastCheckpoint, verifying } = state;
  const button = (
    <Button busy={verify.isPending || verifying !== null} onClick={() => verify.mutate()}>
      {verifying ? `Verifying, ${Math.floor((100 * verifying.done) / (verifying.total || 1))}%` : "Verify now"}
    </Button>
  );
  return (
    <>
      <Notice {...LOOKS[last ? (last.ok ? "intact" : "broken") : "unchecked"]} action={button}>
        {last?.fault && (
          <p>
            <Prose text={last.fault.message} />
          </p>
        )}
        {count(state.events, "event")} in {count(state.chains, "hash chain")}.{" "}
        {lastCheckpoint && (
          <>
            Last signed checkpoint: <Time at={lastCheckpoint.at} />.{" "}
          </>
        )}
        {last && (
          <>
            Verified: <Time at={last.at} />
            {last.signaturesChecked ? "." : ", without signatures, as the vault was sealed."}
          </>
        )}
      </Notice>
      <Failure error={verify.error} title="Verifying did not finish" />
    </>
  );
}
