import { existsSync, readdirSync, statfsSync, statSync } from "node:fs";
import { join } from "node:path";
import { readPolicyFile } from "@clavion/policy";
import { ISCLClient, ISCLError } from "@clavion/types/client";
import { operationsApi } from "@clavion/types/internal/api/operations";
import { call } from "@clavion/types/internal/client";
import { type Config, pathSetting } from "../../services/config.js";
import { type Finding, ok, problem, warning } from "../../services/operations/finding.js";
import { daemonEndpoint } from "../../services/tls/local-endpoint.js";
import { VERSION } from "../../services/version.js";

const MIB = 1024 * 1024;

/** As a shell reads it, since remedies get pasted into one. */
const quoted = (path: string): string => (/^[\w./-]+$/.test(path) ? path : `'${path.replaceAll("'", "'\\''")}'`);

function checkMode(path: string, what: string, forbidden: number): Finding[] {
  const stats = statSync(path, { throwIfNoEntry: false });
  if (!stats)
    return [problem("files", `${what} ${path} does not exist.`, "Create it, or correct the variable that names it.")];
  if (process.platform === "win32" || (stats.mode & forbidden) === 0) return [];
  const mode = (stats.mode & 0o777).toString(8);
  const change = forbidden === 0o022 ? "go-w" : stats.isDirectory() ? "700" : "600";
  return [
    problem("files", `${what} ${path} is open to other users (mode ${mode}).`, `chmod ${change} ${quoted(path)}`),
  ];
}

export function checkFiles({ home, passphraseFile, policyPath, env }: Config): Finding[] {
  const inHome = existsSync(home) ? readdirSync(home).map((name) => join(home, name)) : undefined;
  const own = inHome?.filter((path) => path !== policyPath && path !== passphraseFile && existsSync(path)) ?? [];
  const tlsKey = pathSetting(env, "CLAVION_TLS_KEY");
  const findings = [
    ...(inHome ? checkMode(home, "The data folder", 0o077) : []),
    ...own.flatMap((path) => checkMode(path, "The data file", 0o077)),
    // systemd hands credentials over with the group's read bit set, which stands for an access list.
    ...(passphraseFile
      ? checkMode(passphraseFile, "The passphrase file", passphraseFile.startsWith("/run/credentials/") ? 0o037 : 0o077)
      : []),
    ...(tlsKey ? checkMode(tlsKey, "The TLS key", 0o027) : []),
    ...(policyPath && existsSync(policyPath) ? checkMode(policyPath, "The policy file", 0o022) : []),
  ];
  return findings.length > 0 ? findings : [ok("files", "No data or secret is open to other users.")];
}

export function checkDisk({ home, databaseUrl }: Config): Finding[] {
  if (databaseUrl || !existsSync(home)) return [];
  const { bavail, bsize } = statfsSync(home);
  const free = Math.floor((bavail * bsize) / MIB);
  const message = `${free.toLocaleString("en-US")} MB are free for the database.`;
  if (free >= 500) return [ok("disk", message)];
  return [
    (free < 20 ? problem : warning)("disk", message, "Free some space: nothing is signed while the disk is full."),
  ];
}

export async function checkPolicy({ policyPath }: Config): Promise<Finding[]> {
  if (!policyPath) return [ok("policy", "There is no policy file, so `clavion policy set` changes the rules.")];
  await readPolicyFile(policyPath);
  return [ok("policy", `${policyPath} is valid.`)];
}

async function checkReadiness(client: ISCLClient): Promise<Finding[]> {
  const reason = await call(client, operationsApi.ready, {}).then(
    () => undefined,
    (error: unknown) => (error instanceof ISCLError ? error.body.reason : Promise.reject(error)),
  );
  if (reason === "sealed") return [warning("vault", "It is sealed, so nothing is signed.", "Run `clavion unseal`.")];
  if (reason === "storage_unavailable") return [problem("daemon", "It can't read its database.", "Its log says why.")];
  return [];
}

export async function checkDaemon(config: Config): Promise<{ running: boolean; findings: Finding[] }> {
  const client = new ISCLClient({ baseUrl: await daemonEndpoint(config), timeoutMs: 5000 });
  let version: string;
  try {
    ({ version } = await client.health());
  } catch (error) {
    if (!(error instanceof ISCLError) || error.code !== "unreachable") throw error;
    const stopped = warning(
      "daemon",
      "It is not running.",
      "Run `clavion start`. If it runs elsewhere, set ISCL_API_URL.",
    );
    return { running: false, findings: [stopped] };
  }
  const ofVersion =
    version === VERSION
      ? ok("daemon", `Version ${version} is running.`)
      : warning("daemon", `Version ${version} is running, and this command is ${VERSION}.`, "Restart the daemon.");
  return { running: true, findings: [ofVersion, ...(await checkReadiness(client))] };
}
