import { type ImportedKey, walletsApi } from "@clavion/types/internal/api/wallets";
import { type ReactNode, useState } from "react";
import { call, envelopeFor } from "../api/call.js";
import { useAction } from "../api/queries.js";
import { DialogActions } from "../ui/Dialog.js";
import { choicesOf, Field, Form, LinesField, SelectField, TextField } from "../ui/Form.js";
import { fileText } from "../ui/file-text.js";
import { LabelField, useShowNewWallet } from "./LabelForms.js";

const KINDS = { privateKey: "A private key", mnemonic: "A recovery phrase", keystore: "A keystore file" };
const MAX_KEYSTORE_BYTES = 24 * 1024;

interface Source {
  kind: ImportedKey["kind"];
  secret: string;
  password: string;
  index: string;
  file?: File;
}

async function keystoreText(file: File | undefined): Promise<string> {
  if (!file || file.size > MAX_KEYSTORE_BYTES) throw new Error("Choose a keystore: a JSON file of under 24 KB.");
  return fileText(file);
}

async function keyOf({ kind, secret, password, index, file }: Source): Promise<ImportedKey> {
  if (kind === "privateKey") return { kind, privateKey: secret };
  if (kind === "keystore") return { kind, keystore: await keystoreText(file), password };
  return { kind, mnemonic: secret, password: password || undefined, index: Number(index) };
}

function SourceFields({ source, edit }: { source: Source; edit(change: Partial<Source>): void }): ReactNode {
  const secret = { required: true, value: source.secret, onChange: (text: string) => edit({ secret: text }) };
  const password = { type: "password", value: source.password, onChange: (text: string) => edit({ password: text }) };
  if (source.kind === "privateKey") {
    return <TextField label="Private key" hint="64 hex digits, with or without 0x." type="password" {...secret} />;
  }
  if (source.kind === "keystore") {
    return (
      <>
        <Field label="Keystore file" hint="Web3 Secret Storage v3, as geth and Foundry write it.">
          {(control) => (
            <input {...control} type="file" required onChange={(e) => edit({ file: e.target.files?.[0] })} />
          )}
        </Field>
        <TextField label="The file's password" {...password} />
      </>
    );
  }
  return (
    <>
      <LinesField label="Recovery phrase" hint="Only the chosen account's key is kept." {...secret} />
      <div className="columns">
        <TextField
          label="Account"
          hint="0 is the first."
          type="number"
          min={0}
          required
          value={source.index}
          onChange={(index) => edit({ index })}
        />
        <TextField label="BIP-39 passphrase" hint="Most wallets have none." {...password} />
      </div>
    </>
  );
}

const blank = (kind: Source["kind"]): Source => ({ kind, secret: "", password: "", index: "0" });

export function ImportForm({ close }: { close(): void }): ReactNode {
  const [source, setSource] = useState(blank("privateKey"));
  const [label, setLabel] = useState("");
  const add = useAction(async () => {
    const envelope = await envelopeFor(walletsApi.import, await keyOf(source));
    return call(walletsApi.import, { body: { envelope, label: label.trim() || undefined } });
  }, useShowNewWallet());
  return (
    <Form action={add}>
      <SelectField
        label="From"
        choices={choicesOf(KINDS)}
        value={source.kind}
        onChange={(kind) => setSource(blank(kind))}
      />
      <SourceFields source={source} edit={(change) => setSource({ ...source, ...change })} />
      <LabelField value={label} onChange={setLabel} />
      <DialogActions close={close} busy={add.isPending}>
        Import
      </DialogActions>
    </Form>
  );
}
