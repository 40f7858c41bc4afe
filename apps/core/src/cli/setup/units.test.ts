import { expect, test } from "vitest";
import { readConfig } from "../../services/config.js";
import { unitFor } from "./units.js";

const MACHINE = { home: "/home/a", uid: 501, node: "/opt/my node/node", script: "/opt/$x 100%/clavion.js" };
const ENV = {
  CLAVION_HOME: "/data/R&D",
  CLAVION_PASSPHRASE_COMMAND: 'get "a\\b" <x\nExecStartPre=y',
  PATH: "/bin",
  ISCL_PORT: "3200",
  ISCL_RPC_URL_1: "https://a.example/secret",
  ISCL_API_TOKEN: "secret",
  CLAVION_PASSPHRASE: "secret",
};
const unit = (platform, env = ENV) => unitFor(readConfig(env), { ...MACHINE, platform });

test("a systemd unit has the daemon's settings, quoted, and neither a URL nor a token", () => {
  const { file, text, homeLine } = unit("linux");
  expect(file).toBe("/home/a/.config/systemd/user/clavion.service");
  expect(text.split("\n").filter((line) => /^(Exec|Env)/.test(line))).toEqual([
    'ExecStart="/opt/my node/node" "/opt/$$x 100%%/clavion.js" start',
    'Environment="CLAVION_HOME=/data/R&D"',
    'Environment="ISCL_APPROVAL_MODE=web"',
    'Environment="CLAVION_PASSPHRASE_COMMAND=get \\"a\\\\b\\" <x\\x0aExecStartPre=y"',
    'Environment="ISCL_PORT=3200"',
    'Environment="PATH=/bin"',
  ]);
  expect(text).toContain(homeLine);
});

test("a launchd unit has them as XML text", () => {
  const { file, text, homeLine, start } = unit("darwin");
  expect(start).toEqual(["launchctl", "bootstrap", "gui/501", "/home/a/Library/LaunchAgents/clavion.plist"]);
  expect(file).toBe(start[3]);
  expect(homeLine.trim()).toBe("<key>CLAVION_HOME</key><string>/data/R&amp;D</string>");
  expect(text).toContain(homeLine);
  expect(text).toContain('get "a\\b" &lt;x');
  expect(text).not.toContain("secret");
});

test("a passphrase file is named by its whole path, unless it was a pipe", () => {
  expect(unit("linux", { CLAVION_PASSPHRASE_FILE: "pass" }).text).toContain(`FILE=${process.cwd()}/pass"`);
  expect(unit("linux", { CLAVION_PASSPHRASE_FILE: "/dev/fd/63" }).text).not.toContain("PASSPHRASE");
});
