import { vaultApi } from "@clavion/types/internal/api/vault";
import { type ReactNode, useState } from "react";
import { call, envelopeFor } from "../api/call.js";
import { useAction, useRead } from "../api/queries.js";
import { ConfirmButton, DialogActions, DialogButton } from "../ui/Dialog.js";
import { Form } from "../ui/Form.js";
import { Panel } from "../ui/Page.js";
import { Loaded } from "../ui/States.js";
import { Time } from "../ui/Time.js";
import { toast } from "../ui/Toasts.js";
import { CurrentPassphrase, NewPassphrase } from "../vault/PassphraseFields.js";
import { Setting } from "./Setting.js";

function ChangePassphrase({ close }: { close(): void }): ReactNode {
  const [passphrase, setPassphrase] = useState("");
  const [newPassphrase, setNewPassphrase] = useState("");
  const change = useAction(async () => {
    const envelope = await envelopeFor(vaultApi.changePassphrase, { passphrase, newPassphrase });
    await call(vaultApi.changePassphrase, { body: { envelope } });
    toast("Passphrase changed.");
  }, close);
  return (
    <Form action={change}>
      <CurrentPassphrase label="Present passphrase" value={passphrase} onChange={setPassphrase} />
      <NewPassphrase value={newPassphrase} onChange={setNewPassphrase} />
      <p className="muted small">
        If the daemon reads a passphrase file, change that too. Old backups and the command line's operator key keep the
        old passphrase; <code>clavion vault change-passphrase</code> changes that key's as well.
      </p>
      <DialogActions close={close} busy={change.isPending}>
        Change it
      </DialogActions>
    </Form>
  );
}

function RotateRootKey({ close }: { close(): void }): ReactNode {
  const [passphrase, setPassphrase] = useState("");
  const rotate = useAction(async () => {
    await call(vaultApi.rotate, { body: { envelope: await envelopeFor(vaultApi.rotate, { passphrase }) } });
    toast("Everything is encrypted under a new root key.");
  }, close);
  return (
    <Form action={rotate}>
      <p className="muted">Wallets and their addresses stay the same.</p>
      <CurrentPassphrase label="Passphrase" value={passphrase} onChange={setPassphrase} />
      <DialogActions close={close} busy={rotate.isPending}>
        Rotate it
      </DialogActions>
    </Form>
  );
}

export function VaultSection(): ReactNode {
  return (
    <Panel title="Vault" about="Holds the wallets' keys, encrypted under the passphrase.">
      <Loaded query={useRead(vaultApi.get, {})} what="Vault">
        {({ state, rootKeys: [key] }) => (
          <ul className="rows">
            <Setting name="Passphrase" about="Needed to unseal the vault whenever the daemon starts.">
              <DialogButton label="Change passphrase" title="Change the passphrase">
                {(close) => <ChangePassphrase close={close} />}
              </DialogButton>
            </Setting>
            <Setting
              name={`Root key, version ${key?.version}`}
              about={
                key && (
                  <>
                    Made <Time at={key.createdAt} />.
                  </>
                )
              }
            >
              <DialogButton label="Rotate" title="Rotate the root key">
                {(close) => <RotateRootKey close={close} />}
              </DialogButton>
            </Setting>
            {state === "unsealed" && (
              <Setting name="Seal" about="Takes the keys out of memory on every node.">
                <ConfirmButton
                  label="Seal the vault"
                  tone="caution"
                  title="Seal the vault?"
                  verb="Seal"
                  run={() => call(vaultApi.seal, {})}
                >
                  Nothing is signed, sped up or cancelled until an operator gives the passphrase again.
                </ConfirmButton>
              </Setting>
            )}
          </ul>
        )}
      </Loaded>
    </Panel>
  );
}
