import { approvalsApi } from "@clavion/types/internal/api/approvals";
import { intentsApi } from "@clavion/types/internal/api/intents";
import { clientsApi, pairingsApi } from "@clavion/types/internal/api/principals";
import { purchasesApi } from "@clavion/types/internal/api/purchases";
import { walletsApi } from "@clavion/types/internal/api/wallets";
import { Bot, CheckCheck, Wallet } from "lucide-react";
import { type ReactNode, useState } from "react";
import { Link } from "wouter";
import { IntentRows } from "../activity/IntentRows.js";
import { PayeeRows } from "../activity/Payees.js";
import { useRead } from "../api/queries.js";
import { useRole } from "../session/session.js";
import { Button } from "../ui/Button.js";
import { count } from "../ui/format.js";
import { Failure } from "../ui/Notice.js";
import { PageHead, Panel } from "../ui/Page.js";
import { Empty, Loaded } from "../ui/States.js";
import { Answered } from "./Answered.js";
import { idOf, type Waiting } from "./alerts.js";
import { NotifyButton } from "./NotifyButton.js";
import { PairingCard } from "./PairingCard.js";
import { PaymentCard } from "./PaymentCard.js";
import "./approvals.css";

const CARDS_AT_ONCE = 20;

/** Counts the times that the list changed other than at its end. */
function useShifts(ids: string[]): number {
  const order = ids.join();
  const [seen, setSeen] = useState({ order, shifts: 0 });
  if (order === seen.order) return seen.shifts;
  const next = { order, shifts: seen.shifts + (order.startsWith(seen.order) ? 0 : 1) };
  setSeen(next);
  return next.shifts;
}

function Queue({ waiting }: { waiting: Waiting[] }): ReactNode {
  const [limit, setLimit] = useState(CARDS_AT_ONCE);
  const shifts = useShifts(waiting.map(idOf));
  return (
    <>
      {waiting
        .slice(0, limit)
        .map((request) =>
          "requestId" in request ? (
            <PaymentCard key={request.requestId} request={request} shifts={shifts} />
          ) : (
            <PairingCard key={request.id} pairing={request} shifts={shifts} />
          ),
        )}
      {waiting.length > limit && (
        <Button onClick={() => setLimit(limit + CARDS_AT_ONCE)}>Show more ({count(waiting.length - limit)})</Button>
      )}
    </>
  );
}

function NothingWaiting(): ReactNode {
  const wallets = useRead(walletsApi.list, {}).data?.wallets;
  const clients = useRead(clientsApi.list, {}).data?.clients;
  const role = useRole();
  const step = (href: string, label: string): ReactNode => (
    <Link className="button primary" href={href}>
      {label}
    </Link>
  );
  if (wallets?.length === 0) {
    return (
      <Empty icon={Wallet} tone="accent" title="Start with a wallet" action={step("/wallets", "Go to wallets")}>
        Create or import a wallet, then add a client for your agent. Its requests will appear here.
      </Empty>
    );
  }
  if (clients?.length === 0) {
    return (
      <Empty icon={Bot} tone="accent" title="Connect an agent" action={step("/clients", "Go to clients")}>
        Add a client and share a wallet with it. Its requests will appear here.
      </Empty>
    );
  }
  return (
    <Empty icon={CheckCheck} tone="success" title="Nothing is waiting for you">
      Requests appear here as they arrive.
      {role === "operator" && " While the console is open, programs can also ask to pair."}
    </Empty>
  );
}

function Recent(): ReactNode {
  const intents = useRead(intentsApi.list, { query: { limit: 5, purchases: "exclude" } }).data?.intents ?? [];
  const payees = useRead(purchasesApi.payees, { query: { limit: 3 } }).data?.payees ?? [];
  if (intents.length === 0 && payees.length === 0) return null;
  return (
    <Panel title="Recent activity" actions={<Link href="/activity">See all</Link>}>
      {intents.length > 0 && <IntentRows intents={intents} />}
      {payees.length > 0 && <PayeeRows payees={payees} />}
    </Panel>
  );
}

export function ApprovalsScreen(): ReactNode {
  const approvals = useRead(approvalsApi.pending, {});
  const role = useRole();
  const pairings = useRead(pairingsApi.pending, {});
  // Oldest first, so that a new request joins at the end and moves nothing.
  const waiting = [...(approvals.data?.pending ?? []), ...(pairings.data?.pending ?? [])].sort(
    (a, b) => a.createdAt - b.createdAt,
  );
  const about = waiting.length > 0 ? `${count(waiting.length, "request")} waiting, oldest first` : "No request waiting";
  return (
    <>
      <PageHead
        title="Approvals"
        about={approvals.data && <span role="status">{about}</span>}
        actions={<NotifyButton offerOnly />}
      />
      <Queue waiting={waiting} />
      {(waiting.length === 0 || !approvals.data) && (
        <div className="panel">
          <Loaded query={approvals} what="Approvals">
            {() => <NothingWaiting />}
          </Loaded>
        </div>
      )}
      {!pairings.data && <Failure error={pairings.error} title="Pairing requests unavailable" />}
      {waiting.length === 0 && <Recent />}
      {role === "approver" && <Answered />}
    </>
  );
}
