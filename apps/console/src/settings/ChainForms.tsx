import { CHAIN_NAMES, chainName } from "@clavion/types/internal";
import { chainsApi, type StoredChain } from "@clavion/types/internal/api/chains";
import { Plus } from "lucide-react";
import { type ReactNode, useState } from "react";
import { call, envelopeFor } from "../api/call.js";
import { hasStatus } from "../api/http.js";
import { useAction } from "../api/queries.js";
import { Button } from "../ui/Button.js";
import { DialogActions, DialogButton } from "../ui/Dialog.js";
import { Check, type Choices, Form, SelectField, TextField } from "../ui/Form.js";
import { Notice } from "../ui/Notice.js";
import { Bullets } from "../ui/Text.js";
import { toast } from "../ui/Toasts.js";

const OTHER = "other";
const CHAINS: Choices = [
  ...[...CHAIN_NAMES.keys()].map((chainId) => [String(chainId), chainName(chainId)] as const),
  [OTHER, "Another chain"],
];

function AddChain({ close }: { close(): void }): ReactNode {
  const [choice, setChoice] = useState("8453");
  const [otherId, setOtherId] = useState("");
  const [urls, setUrls] = useState("");
  const add = useAction(
    async () => {
      const params = { chain: choice === OTHER ? otherId.trim() : choice };
      return call(chainsApi.add, { params, body: { envelope: await envelopeFor(chainsApi.add, { urls }) } });
    },
    ({ name, warnings }) => {
      if (warnings.length > 0) return;
      toast(`The URL answers as ${name}, and is stored.`);
      close();
    },
  );
  if (add.data?.warnings.length) {
    return (
      <>
        <Notice tone="warning" title={`The URL answers as ${add.data.name}, and is stored. Mind this:`} alert>
          <Bullets items={add.data.warnings} />
        </Notice>
        <div className="cluster end">
          <Button onClick={close}>Done</Button>
        </div>
      </>
    );
  }
  return (
    <Form action={add}>
      <SelectField label="Chain" choices={CHAINS} value={choice} onChange={setChoice} />
      {choice === OTHER && (
        <TextField
          label="Chain id"
          required
          inputMode="numeric"
          pattern=" *\d+ *"
          value={otherId}
          onChange={setOtherId}
        />
      )}
      <TextField
        label="RPC URL"
        hint="Several, with commas, stand in for each other. They replace any stored for this chain, are kept encrypted, and are never shown again."
        required
        maxLength={16_000}
        value={urls}
        onChange={setUrls}
      />
      <DialogActions close={close} busy={add.isPending}>
        Try it and store it
      </DialogActions>
    </Form>
  );
}

export function AddChainButton(): ReactNode {
  return (
    <DialogButton label="Add a chain" title="Add a chain" tone="primary" icon={Plus}>
      {(close) => <AddChain close={close} />}
    </DialogButton>
  );
}

function RemoveChain({ chain, close }: { chain: StoredChain; close(): void }): ReactNode {
  const [force, setForce] = useState(false);
  const params = { chain: String(chain.chainId) };
  const remove = useAction(() => call(chainsApi.remove, { params, query: { force: force ? "true" : "false" } }), close);
  return (
    <Form action={remove}>
      <p>
        {chain.state === "overridden"
          ? "The stored URL is wiped. The one in the daemon's environment stays in use."
          : `Nothing can be paid on ${chain.name} until it has a URL again. Funds and grants stay as they are.`}
      </p>
      {(force || hasStatus(remove.error, 409)) && (
        <Check checked={force} onChange={setForce}>
          Force it: payments in flight wait for a new URL
        </Check>
      )}
      <DialogActions close={close} tone="danger" busy={remove.isPending}>
        Remove the URL
      </DialogActions>
    </Form>
  );
}

export function RemoveChainButton({ chain }: { chain: StoredChain }): ReactNode {
  return (
    <DialogButton label="Remove" aria-label={`Remove ${chain.name}`} title={`Remove ${chain.name}?`} tone="caution">
      {(close) => <RemoveChain chain={chain} close={close} />}
    </DialogButton>
  );
}
