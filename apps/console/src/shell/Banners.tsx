import { Lock, Snowflake, Unplug } from "lucide-react";
import { type ReactNode, use } from "react";
import { LinkContext } from "../api/live.js";
import type { Status } from "../api/queries.js";
import { DialogButton } from "../ui/Dialog.js";
import { Notice } from "../ui/Notice.js";
import { Prose } from "../ui/Text.js";
import { UnsealForm } from "../vault/UnsealForm.js";

export function Banners({ status }: { status: Status }): ReactNode {
  if (use(LinkContext) === "lost") {
    return (
      <Notice tone="warning" icon={Unplug} title="The daemon is not answering" alert>
        Reconnecting. What you see may be out of date.
      </Notice>
    );
  }
  const unseal = (
    <DialogButton label="Unseal" title="Unseal the vault" tone="primary">
      {(close) => <UnsealForm close={close} />}
    </DialogButton>
  );
  return (
    <>
      {status.vault === "sealed" && (
        <Notice
          tone="warning"
          icon={Lock}
          title="The vault is sealed"
          action={status.caller.role === "operator" && unseal}
        >
          Nothing can be approved, signed or changed until an operator gives the passphrase.
        </Notice>
      )}
      {status.frozen && (
        <Notice tone="danger" icon={Snowflake} title="Payments are frozen" alert>
          No agent's payment is signed until an operator lifts the freeze. What is already signed can still be paid.
          {status.frozenReason && <Prose text={` Reason: ${status.frozenReason}`} />}
        </Notice>
      )}
    </>
  );
}
