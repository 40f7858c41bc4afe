import type { UseQueryResult } from "@tanstack/react-query";
import { CloudOff, type LucideIcon, RotateCw, SearchX } from "lucide-react";
import type { ReactNode } from "react";
import { hasStatus } from "../api/http.js";
import { Tile, type Tone } from "./Badge.js";
import { Button } from "./Button.js";
import { Failure } from "./Notice.js";
import { Name, Prose } from "./Text.js";

interface EmptyProps {
  icon: LucideIcon;
  title: string;
  tone?: Tone;
  action?: ReactNode;
  children: ReactNode;
}

export function Empty({ icon, title, tone, action, children }: EmptyProps): ReactNode {
  return (
    <div className="empty">
      <Tile icon={icon} tone={tone} />
      <h2>{title}</h2>
      <p>{children}</p>
      {action}
    </div>
  );
}

export function NoMatch({ what, search }: { what: string; search: string }): ReactNode {
  return (
    <Empty icon={SearchX} title={`No ${what} matches`}>
      {search ? (
        <>
          Nothing was found for “<Name text={search} />
          ”.
        </>
      ) : (
        "Try another filter."
      )}
    </Empty>
  );
}

interface LoadedProps<T> {
  query: UseQueryResult<T>;
  /** Such as "Wallets". */
  what: string;
  children(data: T): ReactNode;
}

/** What a query has read, or else why it has nothing yet. */
export function Loaded<T>({ query, what, children }: LoadedProps<T>): ReactNode {
  if (query.data !== undefined) {
    // That the daemon is away is already said above every screen.
    const refusal = hasStatus(query.error, 0) ? null : query.error;
    return (
      <>
        <Failure error={refusal} title="This may be out of date" />
        {children(query.data)}
      </>
    );
  }
  if (query.error) {
    const retry = (
      <Button icon={RotateCw} onClick={() => query.refetch()}>
        Try again
      </Button>
    );
    return (
      <div role="alert">
        <Empty icon={CloudOff} tone="danger" title={`${what} unavailable`} action={retry}>
          <Prose text={query.error.message} />
        </Empty>
      </div>
    );
  }
  return (
    <div className="skeleton" role="status">
      <span className="unseen">Loading {what.toLowerCase()}</span>
      <i />
      <i />
      <i />
    </div>
  );
}
