import { coinOf, type Moved } from "@clavion/types/internal";
import { governingKeys } from "@clavion/types/internal/api/governing-keys";
import { type IntentView, intentsApi } from "@clavion/types/internal/api/intents";
import { plainReasons } from "@clavion/types/internal/api/plain-reasons";
import { History } from "lucide-react";
import type { ReactNode } from "react";
import { Link } from "wouter";
import { call } from "../api/call.js";
import { hasStatus } from "../api/http.js";
import { useRead } from "../api/queries.js";
import { AgentWords } from "../approvals/AgentWords.js";
import { Effects } from "../approvals/Effects.js";
import { Findings } from "../approvals/Findings.js";
import { MessageTerms } from "../approvals/MessageTerms.js";
import { PurchaseTerms } from "../approvals/PurchaseTerms.js";
import { Steps } from "../approvals/Steps.js";
import { Copyable } from "../ui/Copy.js";
import { ConfirmButton } from "../ui/Dialog.js";
import { units } from "../ui/format.js";
import { Fact, Missing, PageHead, Panel } from "../ui/Page.js";
import { ExactFigures, Headline } from "../ui/Rounded.js";
import { Loaded } from "../ui/States.js";
import { AddressNames, Bullets, Hex, Name, Prose } from "../ui/Text.js";
import { Time } from "../ui/Time.js";
import { TxHash } from "../ui/TxHash.js";
import { StateBadge } from "./IntentRows.js";
import { OpenPurchase } from "./OpenPurchase.js";
import { Timeline } from "./Timeline.js";
import { UnminedPanel } from "./Unmined.js";

const BACK = { href: "/activity", label: "Activity" };

function Amount({ moved }: { moved: Moved }): ReactNode {
  return (
    <>
      {units(moved.amount, moved.decimals)} <Name text={moved.symbol} />
    </>
  );
}

function IntentFacts({ intent }: { intent: IntentView }): ReactNode {
  const { client, receipt, reasons, txHash, validUntil } = intent;
  const isPurchase = intent.action === "x402" || intent.action === "eip3009";
  const rules = governingKeys(intent.violations);
  return (
    <dl className="padded facts">
      <Fact name="Reason">{reasons.length > 0 && <Bullets items={plainReasons(reasons, intent.chainId)} />}</Fact>
      <Fact name="Rule">{rules.length > 0 && <Bullets items={rules} />}</Fact>
      <Fact name="Asked for">{receipt?.description && <Prose text={intent.description} />}</Fact>
      <Fact name="Steps">
        {intent.steps && <Steps steps={intent.steps.map(({ description, state }) => `${description}: ${state}`)} />}
      </Fact>
      <Fact name="Paid">{receipt?.paid && <Amount moved={receipt.paid} />}</Fact>
      <Fact name={intent.summary?.assetOut || intent.summary?.calls ? "Received" : "The recipient got"}>
        {receipt?.received && <Amount moved={receipt.received} />}
      </Fact>
      {intent.summary?.byOperator ? (
        <Fact name="Operator">
          <Name text={client.name} />
        </Fact>
      ) : (
        <Fact name="Client">
          <Link href={`/clients/${client.id}`}>
            <Name text={client.name} />
          </Link>
        </Fact>
      )}
      <Fact name="Skill">{intent.skill && <Name text={intent.skill} />}</Fact>
      <Fact name="Asked">
        <Time at={intent.createdAt} />
      </Fact>
      <Fact name="Chain">{intent.summary?.chainName ?? intent.chainId}</Fact>
      <Fact name="Wallet">
        <Hex value={intent.wallet} />
      </Fact>
      <Fact name="Signature valid until">{validUntil && <Time at={validUntil} to="second" />}</Fact>
      <Fact name={isPurchase ? "Collected in" : "Transaction"}>
        {txHash && <TxHash chainId={intent.chainId} hash={txHash} />}
      </Fact>
      <Fact name="Block">{receipt && units(receipt.blockNumber, 0)}</Fact>
      <Fact name="Fee paid">
        {receipt &&
          !isPurchase &&
          `${units(receipt.feeWei, 18)} ${coinOf(intent.chainId).symbol} for ${units(receipt.gasUsed, 0)} gas`}
      </Fact>
      <Fact name="The agent's id">
        <Copyable name="id" text={intent.id} />
      </Fact>
    </dl>
  );
}

function IntentActions({ intent: { state, ref } }: { intent: IntentView }): ReactNode {
  if (state !== "awaiting_approval" && state !== "approved") return null;
  return (
    <>
      <ConfirmButton
        label="Cancel it"
        tone="caution"
        title="Cancel this intent?"
        verb="Cancel the intent"
        run={() => call(intentsApi.cancel, { params: { id: ref } })}
      >
        It is not signed yet, so nothing is paid.
      </ConfirmButton>
      {state === "awaiting_approval" && (
        <Link className="button primary" href="/">
          Go to approvals
        </Link>
      )}
    </>
  );
}

function UnderWay({ intent: { state, final, ref, validUntil } }: { intent: IntentView }): ReactNode {
  if (final) return null;
  if (state !== "signed" && state !== "broadcast") return null;
  return validUntil === undefined ? <UnminedPanel intentRef={ref} /> : <OpenPurchase validUntil={validUntil} />;
}

function IntentDetails({ intent }: { intent: IntentView }): ReactNode {
  const { summary, ref } = intent;
  const sentence = intent.receipt?.description ?? intent.description;
  const title = (
    <span className="outcome">
      <Headline text={sentence} />
    </span>
  );
  return (
    <>
      <PageHead
        title={title}
        about={<ExactFigures text={sentence} />}
        back={BACK}
        actions={<IntentActions intent={intent} />}
      />
      <UnderWay intent={intent} />
      <div className="split">
        <div className="stack">
          <Panel title="Details" actions={<StateBadge intent={intent} />}>
            <IntentFacts intent={intent} />
          </Panel>
          {summary && (
            <Panel title="As simulated" about="What was known when it was decided">
              <div className="padded stack simulated">
                <PurchaseTerms summary={summary} />
                <MessageTerms summary={summary} />
                <Effects summary={summary} />
                <Findings summary={summary} />
                {summary.note && <AgentWords title="The agent's note" text={summary.note} />}
              </div>
            </Panel>
          )}
        </div>
        <Timeline intentRef={ref} chainId={intent.chainId} />
      </div>
    </>
  );
}

export function IntentScreen({ intentRef }: { intentRef: string }): ReactNode {
  const intent = useRead(intentsApi.get, { params: { id: intentRef } });
  if (hasStatus(intent.error, 404) || hasStatus(intent.error, 400)) {
    return <Missing icon={History} what="Intent" back={BACK} />;
  }
  return (
    <Loaded query={intent} what="Intent">
      {(data) => (
        <AddressNames value={data.summary?.names}>
          <IntentDetails intent={data} />
        </AddressNames>
      )}
    </Loaded>
  );
}
