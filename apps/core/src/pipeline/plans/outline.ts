// What a plan keeps of the examination on which it was decided.
import type { Share } from "@clavion/policy";
import { type Assessment, allowanceIntent, amountsOf, type ObservedCalls, outlayOf } from "@clavion/preflight";
import type { Address, Intent } from "@clavion/types/internal";
import type { Charge, Running } from "../../services/plans/rows.js";
import type { Basis } from "../forms/form.js";

type Outline = Pick<Running, "length" | "accepted" | "charges" | "gifts" | "flows" | "tokens">;

function outlineOfSwap(intent: Intent, { built, surprises }: Assessment, { grantId }: Basis): Outline {
  const main = built.allowances?.length ?? 0;
  const { asset, amount } = outlayOf(intent.action);
  const steps = Array.from({ length: main + 1 }, (_, step) => step);
  const use = { asset: asset as Address, amount: String(amount), steps: [main] };
  return {
    length: steps.length,
    accepted: surprises,
    charges: [{ steps, acts: [main], grantId, asset }],
    gifts: [{ step: main - 1, undo: allowanceIntent(intent, "0").action, use }],
  };
}

function chargeOf({ outlay, steps, decision }: Share): Charge {
  return {
    steps,
    acts: outlay.steps ?? steps,
    grantId: decision.decision === "deny" ? undefined : decision.grantId,
    asset: outlay.asset,
    least: outlay.kind === "transfer" ? undefined : String(outlay.amount),
  };
}

function outlineOfCalls(calls: ObservedCalls, { surprises }: Assessment, shares: readonly Share[]): Outline {
  const moving = calls.flows.flatMap(({ leaves, arrives }) => [...amountsOf(leaves), ...amountsOf(arrives)]);
  const assets = [...moving.map(([asset]) => asset), ...shares.map(({ outlay }) => outlay.asset)];
  return {
    length: calls.flows.length,
    accepted: [...surprises, ...calls.commitments, ...calls.lasting, ...calls.interim],
    charges: shares.map(chargeOf),
    gifts: calls.gifts,
    flows: calls.findings.isWhole ? calls.flows : undefined,
    tokens: calls.tokens.filter(({ asset }) => assets.includes(asset)),
  };
}

export function outlineOf(intent: Intent, assessment: Assessment, basis: Basis): Outline {
  const { calls } = assessment;
  return calls ? outlineOfCalls(calls, assessment, basis.shares) : outlineOfSwap(intent, assessment, basis);
}
