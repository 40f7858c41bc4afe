import { inertText } from "@clavion/types/internal";
import { type AuditEvent, auditApi } from "@clavion/types/internal/api/audit";
import { ChevronRight } from "lucide-react";
import { type ReactNode, useState } from "react";
import { Link } from "wouter";
import { useRead } from "../api/queries.js";
import { count } from "../ui/format.js";
import { Fact } from "../ui/Page.js";
import { Pager, SearchBox, useCursor } from "../ui/Paging.js";
import { Loaded, NoMatch } from "../ui/States.js";
import { Hex, Name, Prose } from "../ui/Text.js";
import { Time } from "../ui/Time.js";
import { eventTitle, eventTone } from "./event-words.js";
import { useKeptSearch } from "./kept-search.js";

function EventFacts({ event }: { event: AuditEvent }): ReactNode {
  const lines = JSON.stringify(event.data, null, 2).split("\n");
  return (
    <dl className="facts small">
      <Fact name="Event">
        <Name text={event.event} />
      </Fact>
      <Fact name="Place">
        <Prose
          text={`Number ${count(event.seq)} in the chain of ${event.chain === "admin" ? "administration" : event.chain}`}
        />
      </Fact>
      <Fact name="Intent">
        {event.intentRef && <Link href={`/activity/${event.intentRef}`}>See its timeline</Link>}
      </Fact>
      <Fact name="Hash">
        <Hex value={inertText(event.hash)} />
      </Fact>
      <Fact name="Data">
        <pre>{lines.map((line) => inertText(line, 5000)).join("\n")}</pre>
      </Fact>
    </dl>
  );
}

function EventRow({ event }: { event: AuditEvent }): ReactNode {
  const [open, setOpen] = useState(false);
  return (
    <details className="audit-event" onToggle={({ currentTarget }) => setOpen(currentTarget.open)}>
      <summary data-tone={eventTone(event)}>
        <ChevronRight />
        <strong>
          <Name text={eventTitle(event)} />
        </strong>
        <Name text={event.actor.name} />
        <Time at={event.timestamp} to="second" />
      </summary>
      {open && <EventFacts event={event} />}
    </details>
  );
}

export function AuditLog(): ReactNode {
  const { typed, setTyped, search } = useKeptSearch();
  const { cursor, pager } = useCursor(search);
  const page = useRead(auditApi.events, { query: { search, cursor, limit: 50 } }, { keepPrevious: true });
  return (
    <div className="panel" aria-busy={page.isPlaceholderData}>
      <div className="panel-head">
        <SearchBox label="Search by event, actor, address or data" value={typed} onChange={setTyped} />
      </div>
      <Loaded query={page} what="Events">
        {({ events, nextCursor }) => (
          <>
            {events.length === 0 && <NoMatch what="event" search={search} />}
            <ul className="rows">
              {events.map((event) => (
                <li key={event.id}>
                  <EventRow event={event} />
                </li>
              ))}
            </ul>
            <Pager {...pager(nextCursor)} />
          </>
        )}
      </Loaded>
    </div>
  );
}
