import { chainName } from "@clavion/types/internal";
import { type ContactView, contactsApi } from "@clavion/types/internal/api/contacts";
import { BookUser, Plus } from "lucide-react";
import { type ReactNode, useState } from "react";
import { call } from "../api/call.js";
import { useAction, useRead } from "../api/queries.js";
import { Badge } from "../ui/Badge.js";
import { ConfirmButton, DialogActions, DialogButton } from "../ui/Dialog.js";
import { Form, TextField } from "../ui/Form.js";
import { Notice } from "../ui/Notice.js";
import { PageHead } from "../ui/Page.js";
import { matches, PagedRows, SearchBox } from "../ui/Paging.js";
import { Empty, Loaded, NoMatch } from "../ui/States.js";
import { Bullets, Hex, Name } from "../ui/Text.js";

function AddContact({ close }: { close(): void }): ReactNode {
  const [name, setName] = useState("");
  const [address, setAddress] = useState("");
  const add = useAction(() => call(contactsApi.add, { body: { name, address } }), close);
  return (
    <Form action={add}>
      <TextField
        label="Name"
        hint="One word, such as alice or acme-payroll."
        required
        value={name}
        onChange={setName}
      />
      <TextField
        label="Address"
        hint="Copy it from its owner, never from a list of past transactions. For one chain only, write base:0x…"
        required
        value={address}
        onChange={setAddress}
      />
      <DialogActions close={close} busy={add.isPending}>
        Add
      </DialogActions>
    </Form>
  );
}

function ContactRow({ contact: { name, address, chainId } }: { contact: ContactView }): ReactNode {
  return (
    <div className="row">
      <div className="row-main">
        <strong className="cluster">
          <Name text={name} />
          {chainId !== undefined && <Badge>{chainName(chainId)} only</Badge>}
        </strong>
        <span className="small">
          <Hex value={address} />
        </span>
      </div>
      <ConfirmButton
        label="Remove"
        aria-label={`Remove ${name}`}
        tone="caution"
        title="Remove this contact?"
        verb="Remove"
        run={() => call(contactsApi.remove, { params: { name } })}
      >
        The name <Name text={name} /> stops working. A grant or a request that has its address keeps it.
      </ConfirmButton>
    </div>
  );
}

function ContactList({ contacts }: { contacts: ContactView[] }): ReactNode {
  const [search, setSearch] = useState("");
  if (contacts.length === 0) {
    return (
      <Empty icon={BookUser} title="No contacts yet">
        Name an address once. Agents can then ask to pay it by name, and every card says whose it is.
      </Empty>
    );
  }
  const found = contacts.filter(({ name, address }) => matches(search, name, address));
  return (
    <>
      <div className="panel-head">
        <SearchBox label="Search contacts" value={search} onChange={setSearch} />
      </div>
      {found.length === 0 && <NoMatch what="contact" search={search} />}
      <PagedRows key={search} items={found.map((contact) => ({ ...contact, id: contact.name }))} size={25}>
        {(contact) => <ContactRow contact={contact} />}
      </PagedRows>
    </>
  );
}

function Damage({ damaged }: { damaged: string[] }): ReactNode {
  const repair = (
    <ConfirmButton
      label="Repair"
      tone="caution"
      title="Drop what fails its check?"
      verb="Drop it"
      run={() => call(contactsApi.repair, {})}
    >
      The other contacts stay. Add again those that you need, from a source that you trust.
    </ConfirmButton>
  );
  return (
    <Notice tone="danger" title="No name works until this is repaired" action={repair} alert>
      <Bullets items={damaged} />
    </Notice>
  );
}

export function ContactsScreen(): ReactNode {
  const book = useRead(contactsApi.list, {});
  const add = (
    <DialogButton label="Add contact" icon={Plus} tone="primary" title="Add a contact">
      {(close) => <AddContact close={close} />}
    </DialogButton>
  );
  return (
    <>
      <PageHead title="Contacts" about="Names for addresses. A name gives nobody the right to pay it." actions={add} />
      {book.data && book.data.damaged.length > 0 && <Damage damaged={book.data.damaged} />}
      <div className="panel">
        <Loaded query={book} what="Contacts">
          {({ contacts }) => <ContactList contacts={contacts} />}
        </Loaded>
      </div>
    </>
  );
}
