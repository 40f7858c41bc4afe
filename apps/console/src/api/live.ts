import { approvalsApi } from "@clavion/types/internal/api/approvals";
import type { DaemonEvent } from "@clavion/types/internal/api/events";
import { createContext, useEffect, useState } from "react";
import { amend, queryClient, refresh } from "./queries.js";
import { followEvents } from "./stream.js";

type Topic = Extract<DaemonEvent, { type: "changed" }>["topic"];

const STALE_AFTER_CHANGE: Record<Topic, string[]> = {
  status: ["/v1/"],
  wallets: ["/v1/wallets", "/v1/grants"],
  clients: ["/v1/clients", "/v1/grants"],
  operators: ["/v1/operators"],
  pairings: ["/v1/pairings"],
  grants: ["/v1/grants"],
  policy: ["/v1/policy", "/v1/chains"],
  chains: ["/v1/chains", "/v1/wallets/"],
  tls: ["/v1/tls"],
  skills: ["/v1/skills"],
  contacts: ["/v1/contacts", "/v1/approvals", "/v1/intents"],
};

export function dropApproval(requestId: string): void {
  amend(approvalsApi.pending, {}, ({ pending }) => ({
    pending: pending.filter((request) => request.requestId !== requestId),
  }));
}

function staleAfter(event: DaemonEvent): string[] {
  switch (event.type) {
    case "changed":
      return STALE_AFTER_CHANGE[event.topic] ?? ["/v1/"];
    case "approval_requested":
    case "approval_closed":
      return [approvalsApi.pending.path];
    case "intent":
      return [
        "/v1/intents",
        "/v1/purchases",
        "/v1/outbox",
        "/v1/grants",
        ...(event.state === "confirmed" ? ["/v1/wallets/", "/v1/allowances"] : []),
      ];
    default:
      return ["/v1/"];
  }
}

export type Link = "connecting" | "live" | "lost";
export const LinkContext = createContext<Link>("connecting");

/** Keeps what is on screen in step with the daemon, and says whether it is. */
export function useLiveUpdates(): Link {
  const [link, setLink] = useState<Link>("connecting");
  useEffect(() => {
    const stop = new AbortController();
    const listener = {
      onOpen(): void {
        setLink("live");
        void refresh("/v1/");
      },
      onEvent(event: DaemonEvent): void {
        if (event.type === "approval_closed") dropApproval(event.requestId);
        for (const prefix of [...staleAfter(event), "/v1/audit"]) void refresh(prefix);
      },
      onBreak: (): void => setLink("lost"),
    };
    followEvents(listener, stop.signal);
    return () => {
      stop.abort();
      queryClient.clear();
    };
  }, []);
  return link;
}
