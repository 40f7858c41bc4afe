import { once } from "node:events";
import { mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import { createServer } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { runClavion, spawnDaemon } from "../support/processes.js";

// These run the real key derivation, as a new user does.
const FIRST = "first passphrase of the vault";
const SECOND = "second passphrase of the vault";

async function newMachine() {
  const folder = mkdtempSync(join(tmpdir(), "clavion-init-"));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const file = (name, text) => {
    writeFileSync(join(folder, name), text);
    return join(folder, name);
  };
  // A port of this test's own, so that no command finds some other daemon on the default one.
  const probe = createServer().listen(0, "127.0.0.1");
  await once(probe, "listening");
  const port = String(probe.address().port);
  await once(probe.close(), "close");
  const env = {
    CLAVION_HOME: join(folder, "home"),
    CLAVION_PASSPHRASE_FILE: file("first", `${FIRST}\n`),
    ISCL_PORT: port,
  };
  async function start(changes = {}) {
    const daemon = await spawnDaemon({ ...env, ...changes });
    onTestFinished(() => daemon.stop());
  }
  return { env, file, start, run: (args, changes) => runClavion([...args, "--json"], { ...env, ...changes }) };
}

test("init, a key with the daemon stopped, unseal, and a new passphrase", { timeout: 600_000 }, async () => {
  const { env, file, start, run } = await newMachine();
  const home = env.CLAVION_HOME;
  expect((await run(["key", "list"])).json.message).toContain("clavion init");
  mkdirSync(home, { mode: 0o755 });
  expect((await run(["init"], { CLAVION_PASSPHRASE_FILE: file("short", "abc") })).json.message).toContain("8 to 1024");
  expect((await run(["init", "--name", "Treasury"])).json).toMatchObject({ home, operator: { name: "Treasury" } });
  expect(await run(["init"])).toMatchObject({ status: 1, json: { error: "conflict" } });
  const { json: wallet } = await run(["key", "generate"]);

  expect(statSync(home).mode & 0o777).toBe(0o700);
  const files = readdirSync(home).map((name) => join(home, name));
  expect(new Set(files.map((path) => statSync(path).mode & 0o777))).toEqual(new Set([0o600]));
  const stored = files.map((path) => readFileSync(path, "latin1")).join("");
  expect(stored).not.toContain(FIRST);
  expect(new Set(stored.match(/argon2id:m=\d+,t=\d+/g))).toEqual(new Set(["argon2id:m=262144,t=3"]));

  await start({ CLAVION_PASSPHRASE_FILE: undefined });
  expect((await run(["unseal"])).json).toMatchObject({ state: "unsealed" });
  const second = { CLAVION_PASSPHRASE_FILE: file("second", SECOND) };
  const changed = await run(["vault", "change-passphrase", "--new-passphrase-file", second.CLAVION_PASSPHRASE_FILE]);
  expect(changed.json).toEqual({ changed: true, operatorKeyChanged: true });
  expect((await run(["vault", "rotate"], second)).json).toEqual({ rootKeyVersion: 2 });
  expect((await run(["key", "list"], second)).json).toEqual({ wallets: [wallet] });
});

test("init also sets up a daemon that was started first", { timeout: 600_000 }, async () => {
  const { start, run } = await newMachine();
  await start();
  expect((await run(["init"])).json).toMatchObject({ operator: { name: "operator" } });
  expect((await run(["vault", "show"])).json).toMatchObject({ state: "unsealed", rootKeys: [{ version: 1 }] });
  expect(await run(["init"])).toMatchObject({ status: 1, json: { error: "conflict" } });
});
