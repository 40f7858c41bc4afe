import { coinOf } from "@clavion/types/internal";
import { type Policy, type PolicyChange, type PolicyState, policyApi } from "@clavion/types/internal/api/policy";
import type { ReactNode } from "react";
import { call } from "../api/call.js";
import { useRead } from "../api/queries.js";
import { ConfirmButton } from "../ui/Dialog.js";
import { count, units, windowWords } from "../ui/format.js";
import { Notice } from "../ui/Notice.js";
import { Fact, Panel } from "../ui/Page.js";
import { Loaded } from "../ui/States.js";
import { Bullets, Prose } from "../ui/Text.js";
import { Time } from "../ui/Time.js";
import { ChangePolicyButton } from "./ChangePolicy.js";

export function PolicyChanges({ changes }: { changes: PolicyChange[] }): ReactNode {
  return <Bullets items={changes.map(({ key, text }) => `${key}: ${text}`)} />;
}

function Allowlist({ addresses }: { addresses: string[] }): ReactNode {
  if (addresses.length === 0) return "Any";
  if (addresses.length <= 5) return <Bullets items={addresses} />;
  return (
    <details>
      <summary>{count(addresses.length)} addresses</summary>
      <pre>{addresses.join("\n")}</pre>
    </details>
  );
}

/** A chain that has settings of its own, or on which the general ones count in another coin. */
function ChainCaps({ policy, chainId }: { policy: Policy; chainId: number }): ReactNode {
  const own = policy.chains?.[chainId];
  const { maxFeePerTxWei, maxFeePerDayWei, requireApprovalAbove } = { ...policy, ...own };
  const coin = (wei: string): string => `${units(wei, 18)} ${coinOf(chainId).symbol}`;
  const { valueWei } = requireApprovalAbove;
  return (
    <Fact name={`On chain ${chainId}`}>
      Fees of at most {coin(maxFeePerTxWei)} a transaction, and {coin(maxFeePerDayWei)} a day
      {own?.maxFeePerDayWei ? "" : ", counted together with other chains"}. Without asking:{" "}
      {valueWei === "0" ? "only what a grant covers" : `up to ${coin(valueWei)} to a plain address`}
    </Fact>
  );
}

function PolicyFacts({ policy }: { policy: Policy }): ReactNode {
  const eth = (wei: string): string => `${units(wei, 18)} ETH`;
  const cap = (baseUnits: string): string => (baseUnits === "0" ? "No cap" : `${units(baseUnits, 0)} base units`);
  const { valueWei } = policy.requireApprovalAbove;
  const apart = policy.allowedChains.filter((id) => policy.chains?.[id] || coinOf(id).symbol !== "ETH");

  return (
    <dl className="padded facts figure">
      <Fact name="Without asking">
        {valueWei === "0"
          ? "Only what a grant covers"
          : `Up to ${eth(valueWei)} to a plain address, and what a grant covers`}
      </Fact>
      <Fact name="Calls to any contract">{policy.contractCalls ? "With a person or a grant" : "Refused"}</Fact>
      <Fact name="Always ask when">
        The risk score is above {policy.maxRiskScore}, or a swap's price impact is above{" "}
        {policy.maxPriceImpactBps / 100}%
      </Fact>
      <Fact name="Chain ids">{policy.allowedChains.join(", ") || "None"}</Fact>
      <Fact name="Tokens">
        <Allowlist addresses={policy.tokenAllowlist} />
      </Fact>
      <Fact name="Recipients">
        <Allowlist addresses={policy.recipientAllowlist} />
      </Fact>
      <Fact name="Spenders and routers">
        <Allowlist addresses={policy.contractAllowlist} />
      </Fact>
      <Fact name="Largest payment">{cap(policy.maxValueWei)}</Fact>
      <Fact name="Largest allowance">{cap(policy.maxApprovalAmount)}</Fact>
      <Fact name="Signatures">At most {count(policy.maxTxPerHour)} an hour for each wallet</Fact>
      <Fact name="Fees">
        At most {eth(policy.maxFeePerTxWei)} a transaction, and {eth(policy.maxFeePerDayWei)} a day for each wallet
      </Fact>
      {apart.map((chainId) => (
        <ChainCaps key={chainId} policy={policy} chainId={chainId} />
      ))}
      <Fact name="Waiting requests">
        At most {count(policy.maxPendingApprovals)} for each client. An order waits {windowWords(policy.approvalWindow)}
        , unless it says otherwise
      </Fact>
    </dl>
  );
}

function FileState({ state: { pending, fileError, fileHash } }: { state: PolicyState }): ReactNode {
  if (fileError) {
    return (
      <Notice tone="danger" title="The policy file can't be used, so the policy below stays in force">
        <Prose text={fileError} />
      </Notice>
    );
  }
  if (pending.length === 0) return null;
  // Keyed by the file, so that a file that changes again closes the dialog rather than being accepted unread.
  const accept = (
    <ConfirmButton
      key={fileHash}
      label="Put in force"
      title="Put these changes in force?"
      verb="Accept the changes"
      run={() => call(policyApi.reload, { body: { fileHash } })}
    >
      <PolicyChanges changes={pending} />
    </ConfirmButton>
  );
  return (
    <Notice tone="warning" title="The policy file differs from the policy in force" action={accept}>
      <PolicyChanges changes={pending} />
    </Notice>
  );
}

function Source({ state: { path, policy, acceptedAt, acceptedBy } }: { state: PolicyState }): ReactNode {
  return (
    <>
      <Prose text={path ? `Version ${policy.version}, from ${path}.` : `Version ${policy.version}.`} />{" "}
      {acceptedAt && (
        <>
          Accepted <Time at={acceptedAt} />
          <Prose text={acceptedBy ? ` (${acceptedBy}).` : "."} />
        </>
      )}
    </>
  );
}

export function PolicySection(): ReactNode {
  return (
    <Loaded query={useRead(policyApi.get, {}, { everyMs: 10_000 })} what="Policy">
      {(state) => (
        <>
          <FileState state={state} />
          <Panel
            title="The policy in force"
            about={<Source state={state} />}
            actions={!state.path && <ChangePolicyButton />}
          >
            <PolicyFacts policy={state.policy} />
          </Panel>
        </>
      )}
    </Loaded>
  );
}
