import type { Principal, RouteReply, RouteRequest } from "@clavion/types/internal";
import { evmApi } from "@clavion/types/internal/api/evm";
import { assertUnsealed, notShared } from "../../pipeline/access.js";
import { wrongNonceReason } from "../../pipeline/denial.js";
import { preview } from "../../pipeline/preview.js";
import type { PipelinePart } from "../../pipeline/request.js";
import type { Needs } from "../../services/daemon.js";
import { startLookout } from "../../services/lookout.js";
import { CALLERS_CHANNEL, HEARTBEAT_MS } from "../../services/repeats/caller-rows.js";
import { createCallers } from "../../services/repeats/callers.js";
import type { Feature } from "../feature.js";
import { lineOf } from "../http/line.js";
import { answerJsonRpc } from "./json-rpc.js";
import { signRaw } from "./signing.js";
import { type RawTransaction, readTransaction, toSubmission } from "./submission.js";
import { hashOf, parseUnsigned, signatureOf } from "./unsigned.js";

type Analyze = typeof evmApi.analyze;

async function analyze(
  daemon: Needs<"chains" | "clock" | "outbox" | "policy" | "store" | "vault">,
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
    action: readTransaction(daemon, transaction).action,
    policyDecision: denials.length > 0 ? { ...policyDecision, decision: "deny", reasons: denials } : policyDecision,
    violations,
    simulationSuccess: failure === undefined,
    revertReason: failure,
    nextNonce,
    summary,
  };
}

/** For programs that already speak Ethereum. */
export const evm: Feature<PipelinePart | "background" | "events" | "log"> = (daemon, api) => {
  const callers = createCallers(daemon);
  const options = { whileSealed: true };

  api.serve(evmApi.analyze, ({ caller, body }) => analyze(daemon, caller, body), options);

  api.serve(
    evmApi.sign,
    async ({ caller: client, body: { wallet, note, transaction }, signal, reply }) => {
      const read = async (): Promise<RawTransaction> => ({ ...(await parseUnsigned(transaction)), from: wallet });
      const origin = { daemon, callers, client, line: lineOf(reply), signal };
      const signed = await signRaw(origin, { read, source: "evm", note, wants: "bytes" });
      const raw = await signed.answer();
      const { intent, state } = signed.record;
      return {
        signedTx: raw,
        signature: await signatureOf(raw),
        txHash: hashOf(raw),
        intentId: intent.id,
        state,
        repeat: signed.repeat,
      };
    },
    options,
  );

  api.serve(
    evmApi.jsonRpc,
    ({ caller: client, params: { chainId }, body, signal, reply }) => {
      const onRepeat = (): void => void reply.header("x-clavion-repeat", "true");
      return answerJsonRpc({ daemon, callers, client, chainId, line: lineOf(reply), signal, onRepeat }, body);
    },
    options,
  );

  daemon.background.every("keeping callers", HEARTBEAT_MS, callers.beat);
  const lookout = startLookout(daemon, "sweeping callers", HEARTBEAT_MS, callers.sweep);
  daemon.store.subscribe(CALLERS_CHANNEL, () => lookout.alert());
};
