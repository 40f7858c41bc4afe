import type { Principal, RouteReply, RouteRequest } from "@clavion/types/internal";
import { evmApi } from "@clavion/types/internal/api/evm";
import type { Daemon, Feature } from "../daemon.js";
import { assertUnsealed, notShared } from "../intents/access.js";
import { wrongNonceReason } from "../intents/conclude.js";
import { preview } from "../intents/preview.js";
import { answerJsonRpc } from "./json-rpc.js";
import { createRawSigning } from "./signing.js";
import { toSubmission } from "./submission.js";
import { parseUnsigned, signatureOf } from "./unsigned.js";

type Analyze = typeof evmApi.analyze;

async function analyze(
  daemon: Daemon,
  client: Principal,
  body: RouteRequest<Analyze>["body"],
): Promise<RouteReply<Analyze>> {
  const { wallet, note } = body;
  const transaction = { ...(await parseUnsigned(body.transaction)), from: wallet };
  const submission = await toSubmission(daemon, client, transaction, { source: "evm", note, exact: true });
  assertUnsealed(daemon);
  const { assessment, failure, policyDecision, violations, summary } = await preview(daemon, submission);
  if (!summary) throw notShared(wallet);
  const nextNonce = await daemon.store.transaction((tx) =>
    daemon.outbox.nextNonce(tx, { chainId: transaction.chainId, wallet, ...assessment.nonces }),
  );
  const wrongNonce = wrongNonceReason(submission, nextNonce);
  const denials = [
    ...(policyDecision.decision === "deny" ? policyDecision.reasons : []),
    ...(wrongNonce ? [wrongNonce] : []),
  ];
  return {
    description: assessment.description,
    action: submission.intent.action,
    policyDecision: denials.length > 0 ? { ...policyDecision, decision: "deny", reasons: denials } : policyDecision,
    violations,
    simulationSuccess: failure === undefined,
    revertReason: failure,
    nextNonce,
    summary,
  };
}

/** For programs that already speak Ethereum. */
export const evm: Feature = (daemon, api) => {
  const signRaw = createRawSigning(daemon);
  const options = { whileSealed: true };

  api.serve(evmApi.analyze, ({ caller, body }) => analyze(daemon, caller, body), options);

  api.serve(
    evmApi.sign,
    async ({ caller, body, signal }) => {
      const transaction = { ...(await parseUnsigned(body.transaction)), from: body.wallet };
      const call = { client: caller, transaction, source: "evm", note: body.note, exact: true, signal: signal() };
      const { record, raw, hash } = await signRaw(call);
      return {
        signedTx: raw,
        signature: await signatureOf(raw),
        txHash: hash,
        intentId: record.intent.id,
        state: record.state,
      };
    },
    options,
  );

  api.serve(
    evmApi.jsonRpc,
    ({ caller, params: { chainId }, body, signal }) =>
      answerJsonRpc({ daemon, signRaw, client: caller, chainId, signal }, body),
    options,
  );
};
