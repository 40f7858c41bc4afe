import { clientsApi } from "@clavion/types/internal/api/principals";
import { tlsApi } from "@clavion/types/internal/api/tls";
import { type ReactNode, useState } from "react";
import { Link } from "wouter";
import { call } from "../api/call.js";
import { useAction, useRead } from "../api/queries.js";
import { Snippet } from "../ui/Copy.js";
import { DialogActions } from "../ui/Dialog.js";
import { choicesOf, Form, SelectField, TextField } from "../ui/Form.js";
import { Notice } from "../ui/Notice.js";

const FORMATS = { env: "Environment variables (any adapter)", mcp: "MCP host (Claude Desktop, Cursor)" };

function configFor(format: keyof typeof FORMATS, url: string, token: string): string {
  const env = { ISCL_API_URL: url, ISCL_API_TOKEN: token };
  if (format === "env") return `ISCL_API_URL="${url}"\nISCL_API_TOKEN="${token}"`;
  const clavion = { command: "clavion-mcp", env };
  return JSON.stringify({ mcpServers: { clavion } }, null, 2);
}

function ClientConfig({ id, token }: { id: string; token: string }): ReactNode {
  const [format, setFormat] = useState<keyof typeof FORMATS>("env");
  const url = useRead(tlsApi.status, {}).data?.connectionString ?? location.origin;
  return (
    <>
      <Notice tone="warning" title="Copy this now" alert>
        The token is shown this once. The daemon keeps only its hash.
      </Notice>
      <SelectField
        label="Configuration for"
        hint={format === "mcp" && "If clavion-mcp is not on the host's PATH, give its whole path as the command."}
        choices={choicesOf(FORMATS)}
        value={format}
        onChange={setFormat}
      />
      <Snippet name="configuration" text={configFor(format, url, token)} />
      <div className="cluster end">
        <Link className="button primary" href={`/clients/${id}`}>
          Next: choose its wallets
        </Link>
      </div>
    </>
  );
}

export function AddClient({ close }: { close(): void }): ReactNode {
  const [name, setName] = useState("");
  const [description, setDescription] = useState("");
  const add = useAction(() => call(clientsApi.add, { body: { name, description: description.trim() || undefined } }));
  if (add.data) return <ClientConfig id={add.data.id} token={add.data.token} />;
  return (
    <Form action={add}>
      <TextField
        label="Name"
        hint="Shown on each of its requests."
        required
        maxLength={64}
        value={name}
        onChange={setName}
      />
      <TextField label="Description" hint="Optional." maxLength={500} value={description} onChange={setDescription} />
      <DialogActions close={close} busy={add.isPending}>
        Add
      </DialogActions>
    </Form>
  );
}
