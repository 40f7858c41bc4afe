import { type ClientView, clientsApi } from "@clavion/types/internal/api/principals";
import { Bot } from "lucide-react";
import type { ReactNode } from "react";
import { Link } from "wouter";
import { call } from "../api/call.js";
import { hasStatus } from "../api/http.js";
import { useRead } from "../api/queries.js";
import { Copyable } from "../ui/Copy.js";
import { ConfirmButton } from "../ui/Dialog.js";
import { Notice } from "../ui/Notice.js";
import { Fact, Missing, PageHead } from "../ui/Page.js";
import { Loaded } from "../ui/States.js";
import { Name } from "../ui/Text.js";
import { Time } from "../ui/Time.js";
import { Standing } from "./Standing.js";
import { WalletAccess } from "./WalletAccess.js";

const BACK = { href: "/clients", label: "Clients" };

function ClientFacts({ client }: { client: ClientView }): ReactNode {
  const given = (text: string | undefined): ReactNode =>
    text ? <Name text={text} /> : <span className="muted">Not given</span>;
  return (
    <dl className="panel padded facts">
      <Fact name="Status">
        <Standing status={client.status} />
      </Fact>
      <Fact name="Id">
        <Copyable name="id" text={client.id} />
      </Fact>
      <Fact name="Version">{given(client.version)}</Fact>
      <Fact name="Description">{given(client.description)}</Fact>
      <Fact name="Key fingerprint">
        {client.fingerprint ? <code>{client.fingerprint}</code> : <span className="muted">None: it uses a token</span>}
      </Fact>
      <Fact name="Public key">{client.publicKey && <Copyable name="public key" text={client.publicKey} />}</Fact>
      <Fact name="Registered">
        <Time at={client.registeredAt} />
      </Fact>
      <Fact name="Revoked">{client.revokedAt && <Time at={client.revokedAt} />}</Fact>
    </dl>
  );
}

function ClientDetails({ client }: { client: ClientView }): ReactNode {
  const { id, name, status } = client;
  const actions = status !== "revoked" && (
    <>
      <Link className="button" href={`/grants/new?client=${id}`}>
        New grant
      </Link>
      <ConfirmButton
        label="Revoke"
        tone="caution"
        title="Revoke this client?"
        verb="Revoke client"
        run={() => call(clientsApi.revoke, { params: { id } })}
      >
        <Name text={name} /> is shut out at once and for good. What it has asked for and is not signed yet is cancelled.
      </ConfirmButton>
    </>
  );
  return (
    <>
      <PageHead title={<Name text={name} />} back={BACK} actions={actions} />
      {status === "damaged" && (
        <Notice tone="danger" title="This record was changed outside Clavion">
          The client is refused. Revoke it, and find out who can write to the database.
        </Notice>
      )}
      <ClientFacts client={client} />
      {status === "active" && <WalletAccess clientId={id} />}
    </>
  );
}

export function ClientScreen({ id }: { id: string }): ReactNode {
  const client = useRead(clientsApi.get, { params: { id } });
  if (hasStatus(client.error, 404)) return <Missing icon={Bot} what="Client" back={BACK} />;
  return (
    <Loaded query={client} what="Client">
      {(data) => <ClientDetails client={data} />}
    </Loaded>
  );
}
