import { policyApi } from "@clavion/types/internal/api/policy";
import { Snowflake } from "lucide-react";
import type { ReactNode } from "react";
import { call } from "../api/call.js";
import { useAction } from "../api/queries.js";
import { Button } from "../ui/Button.js";
import { ConfirmButton } from "../ui/Dialog.js";
import { toast } from "../ui/Toasts.js";

/** Stopping takes one click, as it may be urgent and can be undone. Starting again asks first. */
export function FreezeButton({ frozen }: { frozen: boolean }): ReactNode {
  const freeze = useAction(() => call(policyApi.freeze, { body: {} }));
  if (frozen) {
    return (
      <ConfirmButton
        label="Unfreeze"
        tone="danger"
        icon={Snowflake}
        title="Lift the freeze?"
        verb="Lift the freeze"
        run={() => call(policyApi.unfreeze, {})}
      >
        Payments are signed again at once, those that grants allow without asking you included.
      </ConfirmButton>
    );
  }
  return (
    <Button
      tone="caution"
      icon={Snowflake}
      title="Stop all payment signing at once"
      busy={freeze.isPending}
      onClick={() => freeze.mutate(undefined, { onError: (error) => toast(`Not frozen. ${error.message}`) })}
    >
      Freeze
    </Button>
  );
}
