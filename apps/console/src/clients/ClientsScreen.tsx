import { type ClientView, clientsApi } from "@clavion/types/internal/api/principals";
import { Bot, Plus } from "lucide-react";
import { type ReactNode, useState } from "react";
import { Link } from "wouter";
import { useRead } from "../api/queries.js";
import { Tile } from "../ui/Badge.js";
import { Copyable } from "../ui/Copy.js";
import { DialogButton } from "../ui/Dialog.js";
import { count } from "../ui/format.js";
import { PageHead } from "../ui/Page.js";
import { matches, PagedRows, SearchBox } from "../ui/Paging.js";
import { Empty, Loaded, NoMatch } from "../ui/States.js";
import { Name } from "../ui/Text.js";
import { Time } from "../ui/Time.js";
import { AddClient } from "./AddClient.js";
import { Standing } from "./Standing.js";

function ClientRow({ client }: { client: ClientView }): ReactNode {
  return (
    <div className="row">
      <Tile icon={Bot} />
      <div className="row-main">
        <Link className="row-link" href={`/clients/${client.id}`}>
          <Name text={client.name} />
        </Link>
        <span className="muted small">
          {client.credential === "key" ? "Paired" : "Added"} <Time at={client.registeredAt} to="date" />
          {client.status === "active" &&
            ` · sees ${client.walletCount ? count(client.walletCount, "wallet") : "no wallet"}`}
          {client.version && (
            <>
              {" "}
              · version <Name text={client.version} />
            </>
          )}
        </span>
        <span className="muted small">
          <Copyable name="id" text={client.id} />
        </span>
      </div>
      <Standing status={client.status} />
    </div>
  );
}

function ClientList({ clients }: { clients: ClientView[] }): ReactNode {
  const [search, setSearch] = useState("");
  if (clients.length === 0) {
    return (
      <Empty icon={Bot} title="No clients yet">
        Add one to get a token for your agent, or let a program ask to pair while the console is open.
      </Empty>
    );
  }
  const found = clients
    .filter(({ name, id, description, fingerprint }) => matches(search, name, id, description, fingerprint))
    .sort((a, b) => Number(a.status === "revoked") - Number(b.status === "revoked"));
  return (
    <>
      <div className="panel-head">
        <SearchBox label="Search clients" value={search} onChange={setSearch} />
      </div>
      {found.length === 0 && <NoMatch what="client" search={search} />}
      <PagedRows key={search} items={found} size={25}>
        {(client) => <ClientRow client={client} />}
      </PagedRows>
    </>
  );
}

export function ClientsScreen(): ReactNode {
  const add = (
    <DialogButton label="Add client" icon={Plus} tone="primary" title="Add a client">
      {(close) => <AddClient close={close} />}
    </DialogButton>
  );
  return (
    <>
      <PageHead title="Clients" about="The agents and programs that may ask for payments." actions={add} />
      <div className="panel">
        <Loaded query={useRead(clientsApi.list, {})} what="Clients">
          {({ clients }) => <ClientList clients={clients} />}
        </Loaded>
      </div>
    </>
  );
}
