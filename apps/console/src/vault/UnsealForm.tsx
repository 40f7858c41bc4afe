import { policyApi } from "@clavion/types/internal/api/policy";
import { vaultApi } from "@clavion/types/internal/api/vault";
import { type ReactNode, useState } from "react";
import { call, envelopeFor } from "../api/call.js";
import { useAction, useRead } from "../api/queries.js";
import { PolicyChanges } from "../settings/PolicySection.js";
import { DialogActions } from "../ui/Dialog.js";
import { Form } from "../ui/Form.js";
import { Notice } from "../ui/Notice.js";
import { toast } from "../ui/Toasts.js";
import { CurrentPassphrase } from "./PassphraseFields.js";

export function UnsealForm({ close }: { close(): void }): ReactNode {
  const [passphrase, setPassphrase] = useState("");
  const changes = useRead(policyApi.get, {}, { everyMs: 2000 }).data?.pending ?? [];
  const unseal = useAction(
    async () => call(vaultApi.unseal, { body: { envelope: await envelopeFor(vaultApi.unseal, { passphrase }) } }),
    ({ policyChanges }) => {
      toast(policyChanges.length > 0 ? `Unsealed. The policy changed: ${policyChanges.join("; ")}` : "Unsealed.");
      close();
    },
  );
  return (
    <Form action={unseal}>
      {changes.length > 0 && (
        <Notice tone="warning" title="The policy file has changed. Unsealing puts it in force.">
          <PolicyChanges changes={changes} />
        </Notice>
      )}
      <CurrentPassphrase label="Passphrase" value={passphrase} onChange={setPassphrase} />
      <DialogActions close={close} busy={unseal.isPending}>
        Unseal
      </DialogActions>
    </Form>
  );
}
