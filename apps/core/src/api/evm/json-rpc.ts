import { RpcNodeError } from "@clavion/chain";
import { UnknownMessage } from "@clavion/preflight";
import { ERROR_STATUS, type ErrorCode } from "@clavion/types/internal";
import * as z from "zod";
import { reportFailure } from "../../services/failures.js";
import { publicError } from "../http/errors.js";
import { BatchRefusal } from "./batch-param.js";
import { Deferred, type MethodCall, runMethod, UnsupportedMethod } from "./methods.js";

const MAX_BATCH = 100;

// An id is required: a payment that is never answered would be sent again.
const callSchema = z.object({
  id: z.union([z.string().max(200), z.number(), z.null()]),
  method: z.string(),
  params: z.array(z.unknown()).nullish(),
});

/** EIP-1193's codes, and EIP-1474's where it has none. */
const CODES: Partial<Record<ErrorCode, number>> = {
  approval_denied: 4001,
  policy_denied: 4100,
  signing_failed: 4100,
  no_rpc_client: 4901,
  bad_request: -32602,
  simulation_reverted: -32003,
  wrong_nonce: -32003,
  intent_conflict: -32002,
  intent_closed: -32002,
  too_many_pending: -32005,
  rate_limited: -32005,
};

type Context = Omit<MethodCall, "id" | "method" | "params">;

interface RpcError {
  readonly code: number;
  readonly message: string;
  readonly data?: unknown;
}

const invalidRequest = (message: string): object => ({ jsonrpc: "2.0", id: null, error: { code: -32600, message } });

async function toRpcError({ daemon }: Context, error: unknown): Promise<RpcError> {
  if (error instanceof UnsupportedMethod || error instanceof UnknownMessage)
    return { code: 4200, message: error.message };
  if (error instanceof BatchRefusal) return { code: error.rpcCode, message: error.message };
  if (error instanceof RpcNodeError) return { code: error.rpcCode, message: error.reason, data: error.data };
  const { code, message, details } = publicError(error);
  if (ERROR_STATUS[code] >= 500) await reportFailure(daemon, "POST /rpc/:chainId", error);
  // ethers knows a refusal by these words, not by its code.
  const prefix = code === "approval_denied" ? "User denied the transaction. " : "";
  return { code: CODES[code] ?? -32603, message: prefix + message, data: { error: code, ...details } };
}

/** Runs a call. What it returns makes the reply, and is called only once the whole batch is ready to go out. */
async function run(context: Context, request: unknown): Promise<() => Promise<object>> {
  const { data: call } = callSchema.safeParse(request);
  if (!call) return async () => invalidRequest("A call needs an id, a method, and its params in an array.");
  const { id, method } = call;
  const running = runMethod({ ...context, id, method, params: call.params ?? [] });
  await Promise.allSettled([running]);
  return async () => {
    try {
      const outcome = await running;
      const result = outcome instanceof Deferred ? await outcome.answer() : outcome;
      return { jsonrpc: "2.0", id, result: result ?? null };
    } catch (error) {
      return { jsonrpc: "2.0", id, error: await toRpcError(context, error) };
    }
  };
}

export async function answerJsonRpc(context: Context, body: unknown): Promise<object> {
  if (!Array.isArray(body)) return (await run(context, body))();
  if (body.length === 0 || body.length > MAX_BATCH) return invalidRequest(`A batch holds 1 to ${MAX_BATCH} calls.`);
  const replies = await Promise.all(body.map((request) => run(context, request)));
  return Promise.all(replies.map((reply) => reply()));
}
