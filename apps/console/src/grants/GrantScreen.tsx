import { countedBy, type GrantView, grantsApi, onlySignsIn } from "@clavion/types/internal/api/grants";
import { Gauge } from "lucide-react";
import type { ReactNode } from "react";
import { Link } from "wouter";
import { call } from "../api/call.js";
import { useRead } from "../api/queries.js";
import { Copyable } from "../ui/Copy.js";
import { ConfirmButton } from "../ui/Dialog.js";
import { walletName } from "../ui/format.js";
import { Fact, Missing, PageHead, Panel } from "../ui/Page.js";
import { Rounded } from "../ui/Rounded.js";
import { Loaded } from "../ui/States.js";
import { Name, Prose } from "../ui/Text.js";
import { Time } from "../ui/Time.js";
import { GrantStatus, GrantTitle, isLive } from "./GrantTitle.js";
import { Meter } from "./Meter.js";
import { SpendingChart } from "./SpendingChart.js";

const BACK = { href: "/grants", label: "Grants" };

function Terms({ grant }: { grant: GrantView }): ReactNode {
  return (
    <Panel title="Terms" actions={<GrantStatus grant={grant} />}>
      <div className="padded stack">
        <p className="grant-sentence">
          <Prose text={grant.sentence} />
        </p>
        <hr />
        <dl className="facts">
          <Fact name="Client">
            <Link href={`/clients/${grant.client.id}`}>
              <Name text={grant.client.name} />
            </Link>
          </Fact>
          <Fact name="Wallet">
            <Link href={`/wallets/${grant.wallet.id}`}>
              <Name text={walletName(grant.wallet)} />
            </Link>
          </Fact>
          <Fact name="Created">
            <Time at={grant.createdAt} />
          </Fact>
          <Fact name="Revoked">{grant.revokedAt && <Time at={grant.revokedAt} />}</Fact>
          <Fact name="Id">
            <Copyable name="id" text={grant.id} />
          </Fact>
        </dl>
      </div>
    </Panel>
  );
}

function Budget({ grant }: { grant: GrantView }): ReactNode {
  return (
    <Panel title="Budget">
      <div className="padded stack">
        {onlySignsIn(grant) && <p className="muted">A sign-in spends nothing.</p>}
        {grant.status === "active" && !onlySignsIn(grant) && (
          <p className="muted">
            <strong className="headline-figure figure">
              <Rounded amount={grant.available} direction="down" /> <Name text={grant.asset.symbol} />
            </strong>
            {grant.available === grant.perTransaction ? "may be spent at a time" : "may be spent now"}
          </p>
        )}
        {grant.meters.map((meter) => (
          <Meter key={`${meter.kind} ${meter.window} ${meter.limit}`} meter={meter} />
        ))}
      </div>
    </Panel>
  );
}

function GrantDetails({ grant }: { grant: GrantView }): ReactNode {
  const revoke = isLive(grant) && (
    <ConfirmButton
      label="Revoke"
      tone="caution"
      title="Revoke this grant?"
      verb="Revoke grant"
      run={() => call(grantsApi.revoke, { params: { id: grant.id } })}
    >
      It ends at once, for payments that are not signed yet too. Those that it covered will need a person again.
    </ConfirmButton>
  );
  return (
    <>
      <PageHead title={<GrantTitle grant={grant} />} back={BACK} actions={revoke} />
      <div className="split">
        <Terms grant={grant} />
        <Budget grant={grant} />
      </div>
      {!onlySignsIn(grant) && <SpendingChart grantId={grant.id} counted={countedBy(grant)} />}
    </>
  );
}

export function GrantScreen({ id }: { id: string }): ReactNode {
  return (
    <Loaded query={useRead(grantsApi.list, {}, { everyMs: 60_000 })} what="Grants">
      {({ grants }) => {
        const grant = grants.find((each) => each.id === id);
        return grant ? <GrantDetails grant={grant} /> : <Missing icon={Gauge} what="Grant" back={BACK} />;
      }}
    </Loaded>
  );
}
