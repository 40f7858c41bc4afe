import { once } from "node:events";
import { existsSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { createServer } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { expect, onTestFinished } from "vitest";

// It stands in for systemd: `restart` runs the unit's ExecStart with the unit's Environment, and nothing else of the shell's.
const SYSTEMCTL = `#!${process.execPath}
const { appendFileSync, readFileSync, writeFileSync } = require("node:fs");
const { HOME } = process.env;
appendFileSync(HOME + "/systemctl.log", process.argv.slice(2).join(" ") + "\\n");
if (process.argv[3] === "restart") {
  const unit = readFileSync(HOME + "/.config/systemd/user/clavion.service", "utf8");
  const [program, ...args] = /^ExecStart=(.*)/m.exec(unit)[1].match(/"[^"]*"|\\S+/g).map((word) => word.replaceAll('"', ""));
  const env = Object.fromEntries([...unit.matchAll(/^Environment="(\\w+)=(.*)"$/gm)].map((found) => found.slice(1)));
  const child = require("node:child_process").spawn(program, args, { env, detached: true, stdio: "ignore" });
  writeFileSync(HOME + "/service.pid", String(child.pid));
  child.unref();
}
`;

async function freePort() {
  const probe = createServer().listen(0, "127.0.0.1");
  await once(probe, "listening");
  const port = String(probe.address().port);
  await once(probe.close(), "close");
  return port;
}

/** A user's empty home, for the running test. Its PATH leads to no real service manager. */
export async function newMachine() {
  const home = mkdtempSync(join(tmpdir(), "clavion-home-"));
  const path = (...names: string[]) => join(home, ...names);
  const read = (...names: string[]) => readFileSync(path(...names), "utf8");
  const env = { HOME: home, PATH: path("bin"), ISCL_PORT: await freePort() };
  const url = `http://127.0.0.1:${env.ISCL_PORT}`;
  mkdirSync(env.PATH);

  async function stopService() {
    if (!existsSync(path("service.pid"))) return;
    process.kill(Number(read("service.pid")), "SIGKILL");
    rmSync(path("service.pid"));
    await expect.poll(() => fetch(`${url}/v1/health`).catch(() => "stopped")).toBe("stopped");
  }
  onTestFinished(async () => {
    await stopService();
    rmSync(home, { recursive: true });
  });
  const installSystemctl = () => writeFileSync(path("bin", "systemctl"), SYSTEMCTL, { mode: 0o700 });
  return { env, url, path, read, installSystemctl, stopService };
}
