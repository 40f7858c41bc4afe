/** Every error code of the API, with its HTTP status. docs/errors.md explains each. */
export const ERROR_STATUS = {
  /** Sent in the validation shape: `{statusCode: 400, error: "Bad Request", message}`. */
  bad_request: 400,
  unauthorized: 401,
  forbidden: 403,
  not_found: 404,
  conflict: 409,
  payload_too_large: 413,
  rate_limited: 429,
  internal_error: 500,

  policy_denied: 403,
  approval_required: 403,
  invalid_approval_token: 403,
  signing_failed: 403,
  intent_conflict: 409,
  intent_closed: 409,
  wrong_nonce: 409,
  simulation_reverted: 422,
  too_many_pending: 429,

  no_rpc_client: 502,
  rpc_error: 502,

  wrong_passphrase: 403,
  vault_sealed: 409,

  approval_denied: 403,
  no_operators_online: 503,

  skill_not_found: 404,
  skill_revoked: 409,
  skill_failed: 422,
  skill_timeout: 422,
  skill_out_of_memory: 422,

  integrity_failure: 503,
  storage_unavailable: 503,
  shutting_down: 503,
} as const;

export type ErrorCode = keyof typeof ERROR_STATUS;

/**
 * A failure that a caller may be told about. The message names the cause and the next step, and holds no secret.
 * `details` become further fields of the reply; `cause` never leaves the process.
 */
export class ClavionError extends Error {
  override readonly name: string = "ClavionError";
  readonly code: ErrorCode;
  readonly details: Readonly<Record<string, unknown>>;

  constructor(code: ErrorCode, message: string, options: { details?: Record<string, unknown>; cause?: unknown } = {}) {
    super(message, options);
    this.code = code;
    this.details = options.details ?? {};
  }
}

export function hasCode(error: unknown, ...codes: ErrorCode[]): error is ClavionError {
  return error instanceof ClavionError && codes.includes(error.code);
}
