import { execFileSync } from "node:child_process";
import { X509Certificate } from "node:crypto";
import { once } from "node:events";
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { connect as connectTcp } from "node:net";
import { join } from "node:path";
import { type ConnectionOptions, connect } from "node:tls";
import { type Devnet, startDevnet } from "@clavion/devnet";
import { ISCLClient } from "@clavion/types/client";
import { statusApi } from "@clavion/types/internal/api/status";
import { tlsApi } from "@clavion/types/internal/api/tls";
import { call, formatConnectionString, parseEndpoint } from "@clavion/types/internal/client";
import { afterEach, beforeAll, describe, expect, it, onTestFinished, vi } from "vitest";
import { startDaemon } from "../../apps/core/dist/main.js";
import { readConfig } from "../../apps/core/dist/services/config.js";
import { issue } from "../../apps/core/dist/services/tls/issue.js";
import { daemonEndpoint } from "../../apps/core/dist/services/tls/local-endpoint.js";
import { DIALECTS, freshLocation } from "../support/stores.js";
import { ownWorld, randomAddress, type World } from "../support/world.js";

const DAY = 86_400_000;
const TLS = { CLAVION_TLS: "on" };
const UNTRUSTED = { code: "untrusted_certificate" };

let devnet: Devnet;
beforeAll(async () => {
  devnet = await startDevnet();
  return () => devnet.stop();
});

const addressOf = (world: World) => daemonEndpoint(readConfig(world.env));
const portOf = ({ url }: { url: string }) => Number(new URL(url).port);

/** A handshake by node:tls alone, with its ordinary checks of chain, dates and name. */
async function handshake(port: number, options: ConnectionOptions) {
  const socket = connect({ host: "127.0.0.1", port, ...options });
  await once(socket, "secureConnect");
  const certificate = new X509Certificate(socket.getPeerCertificate().raw);
  socket.destroy();
  return certificate;
}

const verifies = (world: World, ca: string[]) =>
  handshake(portOf(world), { ca }).then(
    () => true,
    () => false,
  );

/** The CA is made `daysAgo`, so that the daemon's clock can move on without passing the client's. */
async function tlsWorld({ dialect = "sqlite", daysAgo = 0 } = {}) {
  const world = await ownWorld({ dialect, devnet });
  world.advanceClock(-daysAgo * DAY);
  Object.assign(world.env, TLS);
  await world.restart();
  const baseUrl = await addressOf(world);
  const saving = (token: string, name: string) =>
    new ISCLClient({ baseUrl, token, trustDir: join(world.folder, name) });
  const operator = async () => world.as(world.tokens.operator, await addressOf(world));
  const status = async () => call(await operator(), tlsApi.status);
  const rotate = async (now = false) => call(await operator(), tlsApi.rotate, { body: { now } });
  const waitingFor = async () => (await status()).rotation?.waitingFor.map(({ name }) => name).sort();
  return { world, baseUrl, ca: [...parseEndpoint(baseUrl).authorities], saving, status, rotate, waitingFor };
}

afterEach(() => void vi.unstubAllEnvs());

describe("the instance CA", () => {
  it("carries a payment, and the CLI needs no set-up", async () => {
    const { world, status } = await tlsWorld();
    vi.stubEnv("ISCL_API_URL", (await world.cli(["tls", "url"])).stdout);
    const client = new ISCLClient({ token: world.tokens.client });
    const intent = world.intent({ type: "transfer_native", to: randomAddress(), amount: "1000" });
    await client.submitIntent(intent);
    const approver = new ISCLClient({ token: world.tokens.approver });
    await approver.submitDecision((await approver.pendingApprovals()).pending[0].requestId, true);
    expect(await client.getIntent(intent.id, { wait: 60 })).toMatchObject({ state: "confirmed" });
    expect(await world.devnet.balanceOf("ETH", intent.action.to)).toBe(1000n);

    const shown = await world.cli(["tls", "status"], { env: { CLAVION_TLS: undefined, ISCL_PORT: undefined } });
    const { certificate } = await status();
    expect(shown.stdout).toContain(`Certificate: ${certificate.fingerprint}`);
    const served = await handshake(portOf(world), { ca: (await world.cli(["tls", "ca"])).stdout });
    expect(Date.parse(served.validTo) - Date.parse(served.validFrom)).toBe(90 * DAY);
    expect(JSON.stringify([await status(), world.logs])).not.toContain("PRIVATE KEY");
  });

  it("is the only one trusted: a wrong CA, no CA and no TLS each get nothing through", async () => {
    const { world } = await tlsWorld();
    const authorities = [(await issue({ now: Date.now() })).cert];
    const wrong = formatConnectionString({ host: "127.0.0.1", port: portOf(world), authorities });
    const logged = world.logs.length;
    vi.stubEnv("NODE_TLS_REJECT_UNAUTHORIZED", "0");
    const attempt = (baseUrl: string) => world.as(world.tokens.client, baseUrl).cancelIntent(crypto.randomUUID());
    await expect(attempt(wrong)).rejects.toMatchObject(UNTRUSTED);
    await expect(attempt(`https://127.0.0.1:${portOf(world)}`)).rejects.toMatchObject(UNTRUSTED);
    await expect(attempt(world.url)).rejects.toThrow("it serves TLS: use its clavion:// string");
    expect(world.logs.slice(logged).filter((line) => line.includes("DELETE"))).toEqual([]);
  });

  it("serves the same certificate after a restart, and renews it while sealed without one", async () => {
    const { world, baseUrl, ca } = await tlsWorld({ daysAgo: 61 });
    const served = () => handshake(portOf(world), { ca });
    const first = await served();
    await world.restart({ CLAVION_PASSPHRASE_FILE: undefined });
    expect((await served()).fingerprint256).toBe(first.fingerprint256);

    world.advanceClock(61 * DAY);
    await expect.poll(async () => Date.parse((await served()).validTo)).toBeGreaterThan(Date.now() + 89 * DAY);
    expect((await served()).publicKey.equals(first.publicKey)).toBe(false);
    expect(await call(world.as(world.tokens.client, baseUrl), statusApi.get)).toMatchObject({ vault: "sealed" });
  });

  it("is replaced by itself before it ends", async () => {
    const { world, status } = await tlsWorld({ daysAgo: 3500 });
    world.advanceClock(3500 * DAY);
    await expect.poll(async () => (await status()).authorities.map(({ state }) => state)).toEqual(["next", "current"]);
  });
});

describe.each(DIALECTS)("rotation on %s", (dialect) => {
  it("switches once everyone has saved the next CA", async () => {
    const { world, baseUrl, ca, saving, status, rotate, waitingFor } = await tlsWorld({ dialect });
    const leaver = await world.addClient("leaver");
    await rotate();
    expect(await waitingFor()).toEqual(["agent", "approver", "leaver"]);

    await saving(world.tokens.client, "agent").wallets();
    await saving(world.tokens.approver, "approver").pendingApprovals();
    await expect.poll(waitingFor).toEqual(["leaver"]);
    await handshake(portOf(world), { ca });
    await world.cli(["client", "revoke", leaver.id]);
    await expect.poll(() => verifies(world, ca)).toBe(false);

    expect((await status()).authorities).toMatchObject([
      { state: "current" },
      { state: "retired", certificate: ca[0] },
    ]);
    await expect(world.as(world.tokens.client, baseUrl).wallets()).rejects.toMatchObject(UNTRUSTED);
    expect((await saving(world.tokens.client, "agent").wallets()).wallets).toHaveLength(1);
    const folder = join(world.folder, "agent");
    await expect.poll(() => readFileSync(join(folder, readdirSync(folder)[0]), "utf8")).not.toContain(ca[0]);
  });

  it("switches after 7 days, and never counts a client that could not save", async () => {
    const { world, baseUrl, ca, saving, status, rotate, waitingFor } = await tlsWorld({ dialect, daysAgo: 7 });
    const listening = new AbortController();
    let isOpen = false;
    const events = world
      .as(world.tokens.client, baseUrl)
      .events({ signal: listening.signal, onOpen: () => (isOpen = true) });
    const announcement = events.next();
    await expect.poll(() => isOpen).toBe(true);
    const { rotation, connectionString } = await rotate();
    const notice = { scheduledAt: rotation.announcedAt, deadline: rotation.announcedAt + 7 * DAY };
    expect((await announcement).value).toEqual({ type: "changed", topic: "tls", rotation: notice });
    listening.abort();
    expect((await call(world.as(world.tokens.client, baseUrl), tlsApi.authorities, {})).rotation).toEqual(notice);
    expect((await rotate()).rotation).toEqual(rotation);
    writeFileSync(join(world.folder, "not-a-folder"), "");
    const forgetful = [world.as(world.tokens.client, baseUrl), saving(world.tokens.client, "not-a-folder")];
    await Promise.all(forgetful.map((client) => client.wallets()));
    await saving(world.tokens.approver, "approver").pendingApprovals();
    const stray = call(forgetful[0], tlsApi.acknowledge, { body: { fingerprint: "0".repeat(64) } });
    await expect(stray).rejects.toMatchObject({ status: 409 });

    world.advanceClock(7 * DAY - 600_000);
    await expect.poll(waitingFor).toEqual(["agent"]);
    world.advanceClock(600_000);
    await expect.poll(() => verifies(world, ca)).toBe(false);
    await world.restart();
    expect((await status()).authorities[0]).toMatchObject({ state: "current", fingerprint: rotation.fingerprint });
    for (const client of [...forgetful, world.as(world.tokens.client, connectionString)]) {
      expect((await client.wallets()).wallets).toHaveLength(1);
    }
  });
});

it("stops without waiting for a handshake that never ends, and answers the call that waits", async () => {
  const { world, baseUrl } = await tlsWorld();
  const silent = connectTcp(portOf(world), "127.0.0.1").on("error", () => {});
  const dropped = new Promise((resolve) => silent.once("close", resolve));
  const intent = world.intent({ type: "transfer_native", to: randomAddress(), amount: "1" });
  const waiting = world
    .as(world.tokens.client, baseUrl)
    .txApproveRequest(intent)
    .catch((error) => error);
  const approver = world.as(world.tokens.approver, baseUrl);
  await expect.poll(async () => (await approver.pendingApprovals()).pending).toHaveLength(1);
  await Promise.all([world.stopDaemon(), dropped]);
  expect(await waiting).toMatchObject({ code: "shutting_down" });
}, 90_000);

it("cuts off the old CA at once on `tls rotate --now`", async () => {
  const { world, baseUrl } = await tlsWorld();
  const { json } = await world.cli(["tls", "rotate", "--now", "--json"]);
  await expect(world.as(world.tokens.client, baseUrl).health()).rejects.toMatchObject(UNTRUSTED);
  expect(await world.as(world.tokens.client, json.connectionString).health()).toMatchObject({ status: "ok" });
  const { stdout } = await world.cli(["audit", "export"]);
  expect(stdout.match(/tls_(authority|rotation)_\w+/g)).toEqual([
    "tls_authority_created",
    "tls_rotation_announced",
    "tls_authority_switched",
  ]);
});

describe("several nodes", () => {
  it("agree on one CA when they start together, unbootstrapped", async () => {
    const { folder, databaseUrl } = await freshLocation("postgres");
    const env = { ...TLS, CLAVION_DATABASE_URL: databaseUrl, ISCL_PORT: "0", CLAVION_LOG_LEVEL: "silent" };
    const configs = ["a", "b", "c"].map((name) => readConfig({ ...env, CLAVION_HOME: join(folder, name) }));
    const nodes = await Promise.all(configs.map((config) => startDaemon(config)));
    onTestFinished(async () => void (await Promise.all(nodes.map((node) => node.stop()))));
    const ca = [...parseEndpoint(await daemonEndpoint(configs[0])).authorities];
    const served = await Promise.all(nodes.map((node) => handshake(portOf(node), { ca })));
    expect(new Set(served.map((certificate) => certificate.fingerprint256)).size).toBe(1);
  });

  it("all follow a rotation made on one", async () => {
    const { world, rotate } = await tlsWorld({ dialect: "postgres" });
    const other = await world.addNode();
    const ca = (await rotate(true)).authorities[0].certificate;
    await expect.poll(() => handshake(portOf(other), { ca })).toBeDefined();
  });
});

describe("the operator's own certificate", () => {
  function selfSigned(folder: string, name: string) {
    const [cert, key] = [join(folder, `${name}.crt`), join(folder, `${name}.key`)];
    const subject = ["-subj", "/CN=vault.example", "-addext", "subjectAltName=DNS:vault.example"];
    const files = ["-out", cert, "-keyout", key];
    execFileSync("openssl", ["req", "-x509", "-newkey", "rsa:2048", "-nodes", ...subject, ...files], {
      stdio: "ignore",
    });
    return { CLAVION_TLS_CERT: cert, CLAVION_TLS_KEY: key };
  }

  it("is served under its name and reloaded when it is renewed, and the CLI still needs no set-up", async () => {
    const world = await ownWorld({ devnet });
    const files = selfSigned(world.folder, "own");
    await world.restart({ ...files, CLAVION_HOSTNAMES: "vault.example" });
    const served = (ca: Buffer) => handshake(portOf(world), { servername: "vault.example", ca });
    const first = readFileSync(files.CLAVION_TLS_CERT);
    await served(first);

    writeFileSync(files.CLAVION_TLS_KEY, "half written");
    expect((await world.cli(["tls", "status", "--json"])).json).toMatchObject({
      mode: "own",
      connectionString: `https://vault.example:${portOf(world)}`,
      certificate: { names: ["vault.example"] },
    });
    await served(first);

    selfSigned(world.folder, "own");
    world.advanceClock(60_000);
    await expect.poll(() => served(readFileSync(files.CLAVION_TLS_CERT))).toBeDefined();
  });

  it("stops the start when it is unusable, naming the fault", async () => {
    const { folder } = await freshLocation("sqlite");
    const files = selfSigned(folder, "own");
    const start = (changes: object, days = 0) =>
      startDaemon(readConfig({ CLAVION_HOME: join(folder, "home"), ISCL_PORT: "0", ...files, ...changes }), {
        clock: () => Date.now() + days * DAY,
      });
    await expect(start({ CLAVION_TLS_CERT: join(folder, "absent") })).rejects.toThrow("does not exist");
    await expect(start({ CLAVION_TLS_CERT: files.CLAVION_TLS_KEY })).rejects.toThrow("holds no certificate in PEM");
    await expect(start({ CLAVION_TLS_KEY: files.CLAVION_TLS_CERT })).rejects.toThrow(
      "holds no unencrypted private key",
    );
    await expect(start({ CLAVION_TLS_KEY: selfSigned(folder, "other").CLAVION_TLS_KEY })).rejects.toThrow(
      "does not belong to",
    );
    await expect(start({}, 31)).rejects.toThrow("is valid only from");
  });
});
