import {
  type Address,
  addressSchema,
  type Calls,
  ClavionError,
  contractCallsSchema,
  hexSchema,
  inertText,
  MAX_CALL_BYTES,
  MAX_CALLS,
} from "@clavion/types/internal";
import * as z from "zod";
import { validationError } from "../http/errors.js";

const BATCH_CODES = {
  unsupported_capability: 5700,
  unsupported_chain: 5710,
  duplicate_id: 5720,
  unknown_id: 5730,
  too_large: 5740,
  not_atomic: 5760,
};

/** A refusal for which EIP-5792 has a code of its own. */
export class BatchRefusal extends ClavionError {
  readonly rpcCode: number;

  constructor(cause: keyof typeof BATCH_CODES, message: string) {
    super("bad_request", message);
    this.rpcCode = BATCH_CODES[cause];
  }
}

/** The standard allows 4,096 bytes, in hex. */
export const batchIdSchema = z.string().min(1).max(8194);
export const quantitySchema = z.string().regex(/^0x[0-9a-fA-F]{1,64}$/, "must be a hex quantity, such as 0x2105");

const capabilities = z.record(z.string(), z.unknown()).nullish();

const batchSchema = z.strictObject({
  version: z.string().nullish(),
  id: batchIdSchema.nullish(),
  from: addressSchema.nullish(),
  chainId: quantitySchema,
  atomicRequired: z.boolean().nullish(),
  calls: z.array(
    z.strictObject({
      to: z.string().nullish(),
      data: hexSchema.nullish(),
      value: quantitySchema.nullish(),
      capabilities,
    }),
  ),
  capabilities,
});

export interface Batch {
  /** The program's own, if it gave one. */
  readonly id: string | undefined;
  readonly from: Address | undefined;
  readonly action: Calls;
}

const tooLarge = (): BatchRefusal =>
  new BatchRefusal(
    "too_large",
    `A batch holds at most ${MAX_CALLS} calls, with ${MAX_CALL_BYTES} bytes of data in all.`,
  );

function assertAllOptional(wanted: z.output<typeof capabilities>): void {
  for (const [name, terms] of Object.entries(wanted ?? {})) {
    if ((terms as { optional?: unknown } | null)?.optional === true) continue;
    throw new BatchRefusal(
      "unsupported_capability",
      `The capability ${inertText(name, 60)} is not supported. Leave it out, or mark it as optional.`,
    );
  }
}

/** The parameter of `wallet_sendCalls`. */
export function readBatchParam(param: unknown, chainId: number): Batch {
  const listed = (param as { calls?: unknown } | null | undefined)?.calls;
  if (Array.isArray(listed) && listed.length > MAX_CALLS) throw tooLarge();
  const { data: batch, error } = batchSchema.safeParse(param);
  if (error) throw validationError("params/0", error);
  if (BigInt(batch.chainId) !== BigInt(chainId)) {
    const message = `The batch is for chain ${BigInt(batch.chainId)}, but this endpoint is for chain ${chainId}.`;
    throw new BatchRefusal("unsupported_chain", message);
  }
  if (batch.atomicRequired) {
    const message = "Each call is a transaction of its own, so a batch is not atomic. Set atomicRequired to false.";
    throw new BatchRefusal("not_atomic", message);
  }
  for (const part of [batch, ...batch.calls]) assertAllOptional(part.capabilities);
  const written = batch.calls.map(({ to, data, value }) => ({
    to,
    data: data ?? "0x",
    value: `${BigInt(value ?? 0)}`,
  }));
  if (written.reduce((bytes, { data }) => bytes + data.length / 2 - 1, 0) > MAX_CALL_BYTES) throw tooLarge();
  const calls = contractCallsSchema.safeParse(written);
  if (calls.error) throw validationError("params/0/calls", calls.error);
  return { id: batch.id ?? undefined, from: batch.from ?? undefined, action: { type: "call", calls: calls.data } };
}
