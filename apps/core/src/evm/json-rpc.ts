import { RpcNodeError } from "@clavion/chain";
import { ERROR_STATUS, type ErrorCode } from "@clavion/types/internal";
import * as z from "zod";
import { reportFailure } from "../failures.js";
import { publicError } from "../http/errors.js";
import { type MethodCall, runMethod, UnsupportedMethod } from "./methods.js";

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
  too_many_pending: -32005,
};

type Context = Omit<MethodCall, "method" | "params">;

interface RpcError {
  readonly code: number;
  readonly message: string;
  readonly data?: unknown;
}

const invalidRequest = (message: string): object => ({ jsonrpc: "2.0", id: null, error: { code: -32600, message } });

async function toRpcError({ daemon }: Context, error: unknown): Promise<RpcError> {
  if (error instanceof UnsupportedMethod) return { code: 4200, message: error.message };
  if (error instanceof RpcNodeError) return { code: error.rpcCode, message: error.reason, data: error.data };
  const { code, message, details } = publicError(error);
  if (ERROR_STATUS[code] >= 500) await reportFailure(daemon, "POST /rpc/:chainId", error);
  // ethers knows a refusal by these words, not by its code.
  const prefix = code === "approval_denied" ? "User denied the transaction. " : "";
  return { code: CODES[code] ?? -32603, message: prefix + message, data: { error: code, ...details } };
}

async function answer(context: Context, request: unknown): Promise<object> {
  const { data: call } = callSchema.safeParse(request);
  if (!call) return invalidRequest("A call needs an id, a method, and its params in an array.");
  const outcome = await runMethod({ ...context, method: call.method, params: call.params ?? [] }).then(
    (result) => ({ result: result ?? null }),
    async (error: unknown) => ({ error: await toRpcError(context, error) }),
  );
  return { jsonrpc: "2.0", id: call.id, ...outcome };
}

export async function answerJsonRpc(context: Context, body: unknown): Promise<object> {
  if (!Array.isArray(body)) return answer(context, body);
  if (body.length === 0 || body.length > MAX_BATCH) return invalidRequest(`A batch holds 1 to ${MAX_BATCH} calls.`);
  return Promise.all(body.map((request) => answer(context, request)));
}
