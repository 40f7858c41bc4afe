import { homedir } from "node:os";
import { join, resolve } from "node:path";
import { ClavionError, inertText } from "@clavion/types/internal";

export type Env = Readonly<Record<string, string | undefined>>;

/** docs/configuration.md explains each variable. */
export interface Config {
  readonly home: string;
  readonly databaseUrl: string | undefined;
  readonly passphraseFile: string | undefined;
  readonly passphraseCommand: string | undefined;
  readonly host: string;
  readonly port: number;
  /** Names by which callers reach this daemon, beside `localhost` and IP addresses. */
  readonly hostnames: readonly string[];
  readonly rpcUrls: Map<number, string[]>;
  readonly confirmations: Map<number, number>;
  readonly policyPath: string | undefined;
  readonly approvalMode: "cli" | "web" | "auto";
  readonly anonymousClient: string | undefined;
  readonly requestsPerSecond: number;
  readonly clientReadsPerDay: number | undefined;
  readonly logLevel: "debug" | "info" | "warn" | "error" | "silent";
  /** For the variables that only one part reads. */
  readonly env: Env;
}

/** A variable's value; an empty one counts as unset. */
export function setting(env: Env, name: string): string | undefined {
  return env[name]?.trim() || undefined;
}

/** Hosts that start a program from a JSON config don't expand `~`, so it is done here. */
export function pathSetting(env: Env, name: string): string | undefined {
  const path = setting(env, name);
  return path && resolve(path.replace(/^~(?=$|[\\/])/, () => homedir()));
}

export function listSetting(env: Env, name: string): string[] {
  return (setting(env, name) ?? "")
    .split(",")
    .map((item) => item.trim())
    .filter(Boolean);
}

function integerSetting(env: Env, name: string, min: number, max: number): number | undefined {
  const text = setting(env, name);
  if (text === undefined) return undefined;
  if (/^\d+$/.test(text) && Number(text) >= min && Number(text) <= max) return Number(text);
  throw new ClavionError(
    "bad_request",
    `${name} must be a whole number from ${min} to ${max}, not "${inertText(text, 40)}".`,
  );
}

function choiceSetting<const T extends string>(env: Env, name: string, choices: readonly T[]): T | undefined {
  const text = setting(env, name)?.toLowerCase();
  if (text === undefined || choices.includes(text as T)) return text as T | undefined;
  throw new ClavionError("bad_request", `${name} must be one of ${choices.join(", ")}, not "${inertText(text, 40)}".`);
}

/** The variables named `<prefix><chainId>` that are set. */
export function perChain(env: Env, prefix: string): [chainId: number, name: string][] {
  const names = Object.keys(env).filter((name) => name.startsWith(prefix) && setting(env, name));
  return names.map((name) => {
    const chainId = name.slice(prefix.length);
    if (/^[1-9]\d{0,14}$/.test(chainId)) return [Number(chainId), name];
    throw new ClavionError("bad_request", `${name} must end in a chain id, as ${prefix}8453 does.`);
  });
}

function rpcUrls(env: Env): Map<number, string[]> {
  const urls = new Map<number, string[]>();
  // Later names win, so ISCL_RPC_URL_8453 overrides BASE_RPC_URL.
  for (const [chainId, name] of [[8453, "BASE_RPC_URL"] as const, ...perChain(env, "ISCL_RPC_URL_")]) {
    const list = listSetting(env, name);
    if (list.length === 0) continue;
    // The URL itself is not repeated: it may hold an API key.
    const bad = list.findIndex((url) => !/^https?:\/\//i.test(url) || !URL.canParse(url));
    if (bad >= 0)
      throw new ClavionError("bad_request", `URL number ${bad + 1} in ${name} is not an http or https URL.`);
    urls.set(chainId, list);
  }
  return urls;
}

function passphraseCommand(env: Env): string | undefined {
  const command = setting(env, "CLAVION_PASSPHRASE_COMMAND");
  if (command && setting(env, "CLAVION_PASSPHRASE_FILE")) {
    throw new ClavionError(
      "bad_request",
      "CLAVION_PASSPHRASE_COMMAND and CLAVION_PASSPHRASE_FILE are both set. Keep one.",
    );
  }
  return command;
}

export function readConfig(env: Env = process.env): Config {
  return {
    home: pathSetting(env, "CLAVION_HOME") ?? join(homedir(), ".clavion"),
    databaseUrl: setting(env, "CLAVION_DATABASE_URL"),
    passphraseFile: pathSetting(env, "CLAVION_PASSPHRASE_FILE"),
    passphraseCommand: passphraseCommand(env),
    host: setting(env, "ISCL_HOST")?.replace(/^\[(.*)\]$/, "$1") ?? "127.0.0.1",
    port: integerSetting(env, "ISCL_PORT", 0, 65_535) ?? 3100,
    hostnames: listSetting(env, "CLAVION_HOSTNAMES").map((name) => name.toLowerCase()),
    rpcUrls: rpcUrls(env),
    confirmations: new Map(
      perChain(env, "CLAVION_CONFIRMATIONS_").map(([chainId, name]) => [
        chainId,
        integerSetting(env, name, 1, 10_000) ?? 1,
      ]),
    ),
    policyPath: pathSetting(env, "ISCL_POLICY_PATH"),
    approvalMode: choiceSetting(env, "ISCL_APPROVAL_MODE", ["cli", "web", "auto"]) ?? "cli",
    anonymousClient: setting(env, "CLAVION_ANONYMOUS_CLIENT"),
    requestsPerSecond: integerSetting(env, "CLAVION_RATE_LIMIT", 1, 1_000_000) ?? 1000,
    clientReadsPerDay: integerSetting(env, "CLAVION_CLIENT_READS_PER_DAY", 1, 1_000_000_000),
    logLevel: choiceSetting(env, "CLAVION_LOG_LEVEL", ["debug", "info", "warn", "error", "silent"]) ?? "info",
    env,
  };
}
