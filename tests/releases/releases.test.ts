import { copyFileSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { gunzipSync } from "node:zlib";
import { startDevnet } from "@clavion/devnet";
import { buildIntent, ISCLClient } from "@clavion/types/client";
import { describe, expect, it, onTestFinished } from "vitest";
import { permitSingle, signInTo, usdcAuthorization, usdcPermit, walletThrough } from "../support/messages.js";
import { type Env, runClavion, spawnDaemon } from "../support/processes.js";
import { freshLocation } from "../support/stores.js";
import { httpTo } from "./in-flight/http.js";

// If this fails, a migration or a stored format was changed: undo that, and add a migration. See record.mjs.
const RELEASES = readdirSync(import.meta.dirname).filter((name) => /^\d+\.\d+\.\d+/.test(name));

describe.each(RELEASES)("what %s stored", (release) => {
  const recorded = (name: string) => join(import.meta.dirname, release, name);
  const facts = JSON.parse(readFileSync(recorded("facts.json"), "utf8"));
  const { passphrase, wallet, token, intent, txHash, settings } = facts;

  async function machine(dialect: string): Promise<Env> {
    const { folder, databaseUrl } = await freshLocation(dialect);
    writeFileSync(join(folder, "passphrase"), passphrase, { mode: 0o600 });
    return {
      CLAVION_HOME: join(folder, "home"),
      CLAVION_PASSPHRASE_FILE: join(folder, "passphrase"),
      CLAVION_DATABASE_URL: databaseUrl,
      CLAVION_CONFIRMATIONS_8453: "1",
    };
  }

  async function expectNoMessage(url: string, usdc: string) {
    const viem = walletThrough(url, token, wallet);
    const party = intent.action.to;
    const asked = await Promise.allSettled([
      viem.signTypedData(usdcPermit(usdc, { owner: wallet, spender: party, value: 1n })),
      viem.signTypedData(permitSingle({ token: usdc, spender: party, amount: 1n })),
      viem.signTypedData(usdcAuthorization(usdc, { from: wallet, to: party, value: 1n })),
      viem.signTypedData(usdcAuthorization(usdc, { from: wallet, to: party, value: 1n }, "ReceiveWithAuthorization")),
      viem.signMessage({ message: signInTo("app.example", wallet) }),
    ]);
    const refused = { reason: { code: 4200, details: expect.stringContaining('"messages": true') } };
    expect(asked).toMatchObject(Array(5).fill(refused));
  }

  /** Even one that is a payment, which its grant would cover. */
  async function expectNoCall(url: string, weth: string) {
    const headers = { authorization: `Bearer ${token}`, "content-type": "application/json" };
    for (const call of [{ to: weth, data: "0xd0e30db0" }, { to: intent.action.to }]) {
      const body = JSON.stringify({ type: "call", calls: [call] });
      const { state, violations } = await (await fetch(`${url}/v1/orders`, { method: "POST", headers, body })).json();
      expect([state, violations]).toMatchObject(["denied", [{ code: "calls_not_allowed" }]]);
    }
    const viem = walletThrough(url, token, wallet);
    const wrap = { to: weth, data: "0xd0e30db0" };
    const asked = await Promise.allSettled([viem.sendTransaction(wrap), viem.sendCalls({ calls: [wrap] })]);
    const causes = ["an unknown call", "contractCalls"];
    expect(asked).toMatchObject(causes.map((cause) => ({ reason: { details: expect.stringContaining(cause) } })));
  }

  async function expectSettings(url: string, operator: string) {
    const { ask, operate } = httpTo(url, { operator, agent: token });
    const { storedChainId, policy, contact } = settings;
    expect((await operate("GET", "/v1/policy")).policy).toMatchObject(policy);
    expect((await operate("GET", "/v1/contacts")).contacts).toMatchObject([contact]);
    const order = { type: "pay", to: contact.name, amount: "0.1", asset: "ETH" };
    expect(JSON.stringify(await ask("agent", "POST", "/v1/orders/preview", order))).toContain(contact.address);

    // Its URL is of a devnet that is gone. It is decrypted all the same, and a failure of that is audited.
    expect((await operate("GET", "/v1/chains")).stored).toMatchObject([
      { chainId: storedChainId, state: "overridden" },
    ]);
    expect((await operate("GET", "/v1/audit/events?event=integrity_failure")).events).toEqual([]);
  }

  /** The operator's key, the client's token, the wallet, the intent, the budget and the log are all as they were. */
  async function expectWhole(env: Env, { frozen }) {
    const devnet = await startDevnet();
    onTestFinished(devnet.stop);
    await devnet.fund(wallet, { eth: "8" });
    await devnet.rpc("anvil_setNonce", [wallet, "0x1"]);
    const daemon = await spawnDaemon({ ...env, ISCL_RPC_URL_8453: devnet.rpcUrl });
    onTestFinished(async () => void (await daemon.stop()));
    const operator = { ...env, ISCL_API_TOKEN: (await runClavion(["operator", "token", "--json"], env)).json.token };
    if (frozen) expect(await runClavion(["unfreeze"], operator)).toMatchObject({ status: 0 });

    const client = new ISCLClient({ baseUrl: daemon.url, token });
    const ether = (amount: bigint) => ({
      intent: buildIntent({ walletAddress: wallet, action: { ...intent.action, amount: String(amount * 10n ** 18n) } }),
    });
    expect(await client.submitIntent(intent)).toMatchObject({ state: "confirmed", txHash });
    await expect(client.txSignAndSend(ether(2n))).rejects.toThrow("2 of 3 ETH");
    await client.txSignAndSend(ether(1n));
    await expect.poll(() => devnet.balanceOf("ETH", intent.action.to)).toBe(10n ** 18n);
    if (settings) await expectSettings(daemon.url, operator.ISCL_API_TOKEN);
    await expectNoMessage(daemon.url, devnet.tokens.USDC);
    await expectNoCall(daemon.url, devnet.tokens.WETH);
    expect(await runClavion(["audit", "verify"], operator)).toMatchObject({ status: 0 });
  }

  it("opens as a data folder", async () => {
    const env = await machine("sqlite");
    mkdirSync(env.CLAVION_HOME);
    writeFileSync(join(env.CLAVION_HOME, "clavion.db"), gunzipSync(readFileSync(recorded("clavion.db.gz"))));
    copyFileSync(recorded("operator-key.json"), join(env.CLAVION_HOME, "operator-key.json"));
    await expectWhole(env, { frozen: false });
  });

  it("is restored from its backup, into PostgreSQL", async () => {
    const env = await machine("postgres");
    expect(await runClavion(["restore", recorded("clavion.backup")], env)).toMatchObject({ status: 0 });
    await expectWhole(env, { frozen: true });
  });
});
