import { vaultApi } from "@clavion/types/internal/api/vault";
import { type ReactNode, useState } from "react";
import { call, envelopeFor } from "../api/call.js";
import { useAction } from "../api/queries.js";
import { Doorway } from "../session/Doorway.js";
import { Button } from "../ui/Button.js";
import { Form } from "../ui/Form.js";
import { Notice } from "../ui/Notice.js";
import { NewPassphrase } from "./PassphraseFields.js";

export function SetUpScreen(): ReactNode {
  const [passphrase, setPassphrase] = useState("");
  const create = useAction(async () =>
    call(vaultApi.setUp, { body: { envelope: await envelopeFor(vaultApi.setUp, { passphrase }) } }),
  );
  return (
    <Doorway title="Create the vault">
      <p className="muted">
        The vault keeps your wallets' keys encrypted under a passphrase. You give it again whenever the daemon starts.
      </p>
      <Form action={create}>
        <NewPassphrase value={passphrase} onChange={setPassphrase} />
        <Notice tone="warning" title="It can't be recovered">
          Without it, the keys and the funds that they hold are lost. Keep it somewhere safe.
        </Notice>
        <Button type="submit" tone="primary" busy={create.isPending}>
          Create the vault
        </Button>
      </Form>
    </Doorway>
  );
}
