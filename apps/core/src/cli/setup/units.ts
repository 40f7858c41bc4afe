import { join } from "node:path";
import { type Config, pathSetting, setting } from "../../services/config.js";
import { isKnownVariable } from "../../services/variables.js";

/** Beside its own CLAVION_ variables, what the daemon reads of its environment. RPC URLs go into the vault instead. */
const CARRIED = /^(ISCL_(HOST|PORT)|HTTPS_PROXY|NO_PROXY|https_proxy|no_proxy)$/;
const NOT_CARRIED = /^(ISCL_.*|CLAVION_(HOME|TOOLS|FETCH_ALLOW))$/;
const CARRIED_PATHS =
  /^(CLAVION_(METRICS_TOKEN_FILE|PASSPHRASE_FILE|TLS_CERT|TLS_KEY)|ISCL_POLICY_PATH|NODE_EXTRA_CA_CERTS|SSL_CERT_FILE)$/;

const LAUNCHD_LABEL = "clavion";

type Command = readonly [program: string, ...args: string[]];

/** How this system's service manager runs the daemon for one user. */
export interface Unit {
  readonly manager: "systemd" | "launchd";
  readonly file: string;
  readonly text: string;
  /** What marks a unit as the one for this data folder. */
  readonly homeLine: string;
  /** Has it start at the next login. */
  readonly enable: readonly Command[];
  /** Its failure is no fault: the service may not have been loaded. */
  readonly unload?: Command;
  readonly start: Command;
  readonly logs: string;
  readonly note?: string;
}

interface Machine {
  readonly platform: string;
  readonly home: string;
  readonly uid: number;
  readonly node: string;
  readonly script: string;
}

/** What was piped in, or came through `<(…)`, is not there for the service. */
export function isLastingFile(path: string): boolean {
  return !/^\/(dev|proc)\//.test(path);
}

function serviceVariables({ env, home, passphraseCommand }: Config): [string, string][] {
  const variables: [string, string | undefined][] = [
    ["CLAVION_HOME", home],
    ["ISCL_APPROVAL_MODE", "web"],
  ];
  for (const name of Object.keys(env).sort()) {
    if (CARRIED_PATHS.test(name)) {
      const path = pathSetting(env, name);
      if (path && isLastingFile(path)) variables.push([name, path]);
    } else if (CARRIED.test(name) || (isKnownVariable(name) && !NOT_CARRIED.test(name))) {
      variables.push([name, setting(env, name)]);
    }
  }
  if (passphraseCommand) variables.push(["PATH", setting(env, "PATH")]);
  return variables.filter((entry): entry is [string, string] => entry[1] !== undefined);
}

/** As systemd.syntax(7) has it. `%` starts a specifier even in quotes. */
function systemdWord(text: string): string {
  const escaped = text
    .replace(/["\\]/g, "\\$&")
    .replace(/[\n\r\t]/g, (character) => `\\x${character.charCodeAt(0).toString(16).padStart(2, "0")}`);
  return `"${escaped.replaceAll("%", "%%")}"`;
}

function systemdUnit(config: Config, { home, node, script }: Machine): Unit {
  const line = ([name, value]: [string, string]): string => `Environment=${systemdWord(`${name}=${value}`)}`;
  const text = `[Unit]
Description=Clavion signing daemon

[Service]
ExecStart=${systemdWord(node)} ${systemdWord(script.replaceAll("$", () => "$$"))} start
${serviceVariables(config).map(line).join("\n")}
Restart=on-failure
RestartSec=5
UMask=0077
LimitCORE=0

[Install]
WantedBy=default.target
`;
  return {
    manager: "systemd",
    file: join(setting(config.env, "XDG_CONFIG_HOME") ?? join(home, ".config"), "systemd", "user", "clavion.service"),
    text,
    homeLine: line(["CLAVION_HOME", config.home]),
    enable: [
      ["systemctl", "--user", "daemon-reload"],
      ["systemctl", "--user", "enable", "clavion.service"],
    ],
    start: ["systemctl", "--user", "restart", "clavion.service"],
    logs: "journalctl --user -u clavion",
    note: "To keep it running while you are logged out: `loginctl enable-linger`.",
  };
}

function plistString(text: string): string {
  return `<string>${text.replaceAll("&", "&amp;").replaceAll("<", "&lt;").replaceAll(">", "&gt;")}</string>`;
}

function launchdUnit(config: Config, { home, uid, node, script }: Machine): Unit {
  const line = ([name, value]: [string, string]): string => `    <key>${name}</key>${plistString(value)}`;
  const file = join(home, "Library", "LaunchAgents", `${LAUNCHD_LABEL}.plist`);
  const log = join(home, "Library", "Logs", "clavion.log");
  const text = `<?xml version="1.0" encoding="UTF-8"?>
<!DOCTYPE plist PUBLIC "-//Apple//DTD PLIST 1.0//EN" "http://www.apple.com/DTDs/PropertyList-1.0.dtd">
<plist version="1.0">
<dict>
  <key>Label</key>${plistString(LAUNCHD_LABEL)}
  <key>ProgramArguments</key>
  <array>${[node, script, "start"].map(plistString).join("")}</array>
  <key>EnvironmentVariables</key>
  <dict>
${serviceVariables(config).map(line).join("\n")}
  </dict>
  <key>RunAtLoad</key><true/>
  <key>KeepAlive</key><dict><key>SuccessfulExit</key><false/></dict>
  <key>Umask</key><integer>63</integer>
  <key>StandardErrorPath</key>${plistString(log)}
</dict>
</plist>
`;
  return {
    manager: "launchd",
    file,
    text,
    homeLine: line(["CLAVION_HOME", config.home]),
    enable: [],
    unload: ["launchctl", "bootout", `gui/${uid}/${LAUNCHD_LABEL}`],
    start: ["launchctl", "bootstrap", `gui/${uid}`, file],
    logs: log,
  };
}

/** Undefined on a system with neither manager. */
export function unitFor(config: Config, machine: Machine): Unit | undefined {
  if (machine.platform === "linux") return systemdUnit(config, machine);
  return machine.platform === "darwin" ? launchdUnit(config, machine) : undefined;
}
