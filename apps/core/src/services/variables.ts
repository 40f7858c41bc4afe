import { inertText } from "@clavion/types/internal";
import { nearestName } from "@clavion/types/internal/files";
import { type Env, setting } from "./config.js";

const CHAIN_ID = "<chainId>";

/** Every variable that one of our programs reads. The adapters' are here because one file often sets up them all. */
export const VARIABLES: readonly string[] = [
  "CLAVION_ANONYMOUS_CLIENT",
  "CLAVION_CLIENT_READS_PER_DAY",
  `CLAVION_CONFIRMATIONS_${CHAIN_ID}`,
  "CLAVION_DATABASE_URL",
  "CLAVION_FETCH_ALLOW",
  "CLAVION_HOME",
  "CLAVION_HOSTNAMES",
  "CLAVION_LOG_LEVEL",
  "CLAVION_METRICS_TOKEN_FILE",
  "CLAVION_PASSPHRASE_COMMAND",
  "CLAVION_PASSPHRASE_FILE",
  `CLAVION_PRICE_FEEDS_${CHAIN_ID}`,
  "CLAVION_RATE_LIMIT",
  "CLAVION_TLS",
  "CLAVION_TLS_CERT",
  "CLAVION_TLS_KEY",
  "CLAVION_TOOLS",
  "CLAVION_TRUSTED_PUBLISHERS",
  "ISCL_ALLOWED_SENDERS",
  "ISCL_API_TOKEN",
  "ISCL_API_URL",
  "ISCL_APPROVAL_MODE",
  "ISCL_CHAIN_ID",
  "ISCL_HOST",
  "ISCL_POLICY_PATH",
  "ISCL_PORT",
  `ISCL_RPC_URL_${CHAIN_ID}`,
  "ISCL_SLIPPAGE_BPS",
  "ISCL_TELEGRAM_ALLOWED_CHATS",
  "ISCL_TELEGRAM_ALLOWED_USERS",
  "ISCL_TELEGRAM_APPROVER_TOKEN",
  "ISCL_TELEGRAM_STATE_FILE",
  "ISCL_TRUST_DIR",
  "ISCL_WALLET_ADDRESS",
];

const PREFIX = /^(ISCL|CLAVION)_/i;

export interface UnknownVariable {
  readonly message: string;
  readonly remedy: string;
}

export function isKnownVariable(name: string): boolean {
  return VARIABLES.includes(name.replace(/_\d+$/, `_${CHAIN_ID}`));
}

/** The two prefixes are easily mixed up, so neither counts. */
function nearestVariable(name: string): string {
  const chainId = /_(\d+)$/.exec(name)?.[1];
  const stemOf = (variable: string): string => variable.replace(PREFIX, "").replace(/_(\d+|<chainId>)$/, "");
  const stem = nearestName(stemOf(name), VARIABLES.map(stemOf));
  const nearest = VARIABLES.find((variable) => stemOf(variable) === stem) ?? "";
  return nearest.replace(CHAIN_ID, chainId ?? CHAIN_ID);
}

/** Those that look like ours and that nothing reads. A value is never repeated: it may be a secret. */
export function unknownVariables(env: Env): UnknownVariable[] {
  return Object.keys(env)
    .filter((name) => PREFIX.test(name) && !isKnownVariable(name) && setting(env, name) !== undefined)
    .sort()
    .map((name) => ({
      message: `${inertText(name, 100)} is not a variable of Clavion's, and is ignored.`,
      remedy: `Rename or unset it. The nearest is ${nearestVariable(name)}.`,
    }));
}
