import { type WalletView, walletsApi } from "@clavion/types/internal/api/wallets";
import { type ReactNode, useState } from "react";
import { useLocation } from "wouter";
import { call } from "../api/call.js";
import { amend, useAction } from "../api/queries.js";
import { DialogActions } from "../ui/Dialog.js";
import { Form, TextField } from "../ui/Form.js";

export function LabelField(props: { value: string; onChange(value: string): void }): ReactNode {
  return <TextField label="Label" hint="Optional. Clients that see the wallet see it too." maxLength={64} {...props} />;
}

export function useShowNewWallet(): (wallet: WalletView) => void {
  const [, navigate] = useLocation();
  return (wallet) => {
    amend(walletsApi.list, {}, ({ wallets }) => ({
      wallets: [...wallets.filter(({ id }) => id !== wallet.id), wallet],
    }));
    navigate(`/wallets/${wallet.id}`);
  };
}

export function CreateForm({ close }: { close(): void }): ReactNode {
  const [label, setLabel] = useState("");
  const create = useAction(
    () => call(walletsApi.generate, { body: { label: label.trim() || undefined } }),
    useShowNewWallet(),
  );
  return (
    <Form action={create}>
      <p className="muted">
        Its key is made inside the vault and can't be exported. Run <code>clavion backup</code> before you fund it.
      </p>
      <LabelField value={label} onChange={setLabel} />
      <DialogActions close={close} busy={create.isPending}>
        Create
      </DialogActions>
    </Form>
  );
}

export function RelabelForm({ wallet, close }: { wallet: WalletView; close(): void }): ReactNode {
  const [label, setLabel] = useState(wallet.label ?? "");
  const save = useAction(
    () => call(walletsApi.label, { params: { wallet: wallet.id }, body: { label: label.trim() || null } }),
    close,
  );
  return (
    <Form action={save}>
      <LabelField value={label} onChange={setLabel} />
      <DialogActions close={close} busy={save.isPending}>
        Save
      </DialogActions>
    </Form>
  );
}
