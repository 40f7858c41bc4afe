import { auditApi } from "@clavion/types/internal/api/audit";
import type { ReactNode } from "react";
import { useRead } from "../api/queries.js";
import { Panel } from "../ui/Page.js";
import { Loaded } from "../ui/States.js";
import { Bullets, Name } from "../ui/Text.js";
import { Time } from "../ui/Time.js";
import { eventRemarks, eventTitle, eventTone } from "./event-words.js";

export function Timeline({ intentRef }: { intentRef: string }): ReactNode {
  return (
    <Panel title="Timeline">
      <Loaded query={useRead(auditApi.events, { query: { intentRef, limit: 200 } })} what="Timeline">
        {({ events }) => (
          <ol className="padded timeline">
            {events.toReversed().map((event) => (
              <li key={event.id} data-tone={eventTone(event)}>
                <strong>
                  <Name text={eventTitle(event)} />
                </strong>
                <p className="muted small">
                  <Time at={event.timestamp} to="second" /> · <Name text={event.actor.name} />
                </p>
                <div className="small">
                  <Bullets items={eventRemarks(event)} />
                </div>
              </li>
            ))}
          </ol>
        )}
      </Loaded>
    </Panel>
  );
}
