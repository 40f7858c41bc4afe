// The daemon here is a scripted stand-in, for faults that the real one doesn't make on demand.
// tests/e2e/client.test.ts and tests/faults/lost-replies.test.ts use the real one.
import { once } from "node:events";
import { createServer, type IncomingMessage, type ServerResponse } from "node:http";
import type { AddressInfo } from "node:net";
import { json } from "node:stream/consumers";
import { inspect } from "node:util";
import { afterEach, describe, expect, it, onTestFinished, vi } from "vitest";
import { isclApi } from "../api/iscl.js";
import { txIntentSchema } from "../intent.js";
import { buildIntent, executeSecurePipeline, ISCLClient, ISCLError } from "./index.js";
import { stream } from "./internal.js";

type Step = (response: ServerResponse) => void;

const ADDRESS = `0x${"12".repeat(20)}`;
const txHash = `0x${"ab".repeat(32)}`;
const intent = buildIntent({ walletAddress: ADDRESS, action: { type: "transfer_native", to: ADDRESS, amount: "1" } });
const intentId = intent.id;

const reply =
  (body: unknown, status = 200): Step =>
  (response) =>
    response.writeHead(status).end(JSON.stringify(body));
const drop: Step = (response) => response.destroy();
const approved = (approvalTokenId?: string) => reply({ approved: true, description: "Send", approvalTokenId });
const signed = reply({ txHash, broadcast: true });

async function scripted(...steps: Step[]) {
  const seen: { url?: string; headers: IncomingMessage["headers"]; body?: { approvalTokenId?: string } }[] = [];
  const server = createServer(async (request, response) => {
    const body = request.method === "POST" ? await json(request) : undefined;
    seen.push({ url: request.url, headers: request.headers, body: body as object });
    (steps.shift() ?? drop)(response);
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  const stop = () => new Promise((resolve) => server.close(resolve).closeAllConnections());
  onTestFinished(async () => void (await stop()));
  const baseUrl = `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
  return { baseUrl, seen, server, stop, client: new ISCLClient({ baseUrl, token: "secret-token" }) };
}

afterEach(() => {
  vi.unstubAllEnvs();
  vi.useRealTimers();
});

describe("ISCLClient", () => {
  it("takes its address and token from the environment, and reuses one connection", async () => {
    const { baseUrl, seen, server } = await scripted(reply({}), reply({}));
    const connected = vi.fn();
    server.on("connection", connected);
    vi.stubEnv("ISCL_API_URL", "");
    expect(new ISCLClient().baseUrl).toBe("http://127.0.0.1:3100");
    vi.stubEnv("ISCL_API_URL", `${baseUrl}/`);
    vi.stubEnv("ISCL_API_TOKEN", "from-env\r\n");
    const client = new ISCLClient();
    await client.balance("a/b?c", ADDRESS, 10);
    await client.health();
    expect(seen.map(({ url, headers }) => [url, headers.authorization])).toEqual([
      [`/v1/balance/a%2Fb%3Fc/${ADDRESS}?chainId=10`, "Bearer from-env"],
      ["/v1/health", undefined],
    ]);
    expect(connected).toHaveBeenCalledOnce();
  });

  it("refuses to hold a credential for an unencrypted remote address", () => {
    for (const credential of [{ token: "t" }, { identity: { privateKey: new Uint8Array(32) } }]) {
      expect(() => new ISCLClient({ baseUrl: "http://vault.example:3100", ...credential })).toThrow(
        "A credential is never sent unencrypted to vault.example.",
      );
    }
  });

  it("says that the daemon is down and what to do, and shows its token nowhere", async () => {
    const { client, baseUrl, stop } = await scripted();
    await stop();
    const error = await executeSecurePipeline(intent, client).catch((thrown) => thrown);
    expect(error).toMatchObject({
      status: 0,
      code: "unreachable",
      message: `Clavion is not reachable at ${baseUrl} (ECONNREFUSED). Start it with \`clavion start\`, or set ISCL_API_URL to where it runs.`,
    });
    expect(inspect([client, error], { depth: null, showHidden: true }) + JSON.stringify(client)).not.toContain(
      "secret",
    );
  });

  it("waits out the approval window, and then its own timeout", async () => {
    const { client, server } = await scripted(() => undefined);
    vi.useFakeTimers({ toFake: ["setTimeout", "clearTimeout"] });
    const settled = vi.fn();
    const asked = client.txApproveRequest(intent).catch(settled);
    await once(server, "request");
    await vi.advanceTimersByTimeAsync(329_000);
    await new Promise((resolve) => setImmediate(() => setImmediate(resolve)));
    expect(settled).not.toHaveBeenCalled();
    await vi.advanceTimersByTimeAsync(1000);
    await asked;
    expect(settled.mock.calls[0]?.[0]).toMatchObject({ code: "timeout", message: expect.stringContaining("330 s") });
  });

  it("follows no redirect, takes no page for an answer, and lets no id change the route", async () => {
    const redirect: Step = (response) => response.writeHead(307, { location: "/elsewhere" }).end();
    const { client, seen } = await scripted(redirect, (response) => response.end("<html>"));
    await expect(client.wallets()).rejects.toMatchObject({ status: 307 });
    await expect(client.wallets()).rejects.toMatchObject({ code: "bad_reply" });
    await expect(client.getIntent("..")).rejects.toMatchObject({ code: "bad_request" });
    expect(seen).toHaveLength(2);
  });

  it("never passes off a cut stream as a whole one", async () => {
    const { client } = await scripted((response) => response.write("half", () => response.destroy()));
    const { body } = await stream(client, isclApi.health);
    await expect(json(body)).rejects.toMatchObject({ code: "connection_lost" });
  });

  it("resumes events from the last id, past heartbeats, split characters and unknown kinds", async () => {
    const closed = { type: "approval_closed", requestId: "r", intentRef: "i", outcome: "approved", by: "Zoë" };
    const bytes = Buffer.from(
      `: beat\n\nid: 7\ndata: ${JSON.stringify(closed)}\n\nid: 8\ndata: {"type":"new"}\n\nid: 9`,
    );
    const split = bytes.indexOf("ë") + 1;
    const open = (response: ServerResponse) => response.writeHead(200, { "content-type": "text/event-stream" });
    const { client, seen } = await scripted(
      (response) => open(response).write(bytes.subarray(0, split), () => response.end(bytes.subarray(split))),
      reply({ error: "shutting_down" }, 503),
      (response) => open(response).end('data: {"type":"changed","topic":"grants"}\n\n'),
      reply({ error: "unauthorized" }, 401),
    );
    const log: unknown[] = [];
    const follow = async () => {
      const events = client.events({ onOpen: () => log.push("open"), onError: (error) => log.push(error.code) });
      for await (const event of events) log.push(event);
    };
    await expect(follow()).rejects.toMatchObject({ status: 401 });
    expect(log).toEqual(["open", closed, "shutting_down", "open", { type: "changed", topic: "grants" }]);
    expect(seen.map(({ headers }) => headers["last-event-id"])).toEqual([undefined, "8", "8", "8"]);
  });
});

it.each([
  [
    { error: "policy_denied", reasons: ["Too much", "Wrong\u001bchain"] },
    "Denied by policy: Too much; Wrong\\u{1b}chain",
  ],
  [{ error: "policy_denied", message: "Denied: Frozen", reasons: ["Frozen"] }, "Denied: Frozen"],
  [{ approved: false, reason: "user_declined" }, "A person declined the request."],
  [{ statusCode: 400, error: "Bad Request", message: "body/id must be a UUID" }, "body/id must be a UUID"],
  [undefined, "Clavion answered 403 (http_403)."],
])("words the error %j", (body, message) => {
  expect(new ISCLError(403, body).message).toBe(message);
});

it("builds a valid intent with ISCL's defaults", () => {
  expect(txIntentSchema.parse(intent)).toMatchObject({
    chain: { chainId: 8453 },
    constraints: { maxGasWei: "1000000000000000", deadline: intent.timestamp + 600, maxSlippageBps: 100 },
  });
});

describe("executeSecurePipeline", () => {
  const sent = { status: "sent", txHash, description: "Send" };
  const sealed = reply({ error: "signing_failed", message: "The vault is sealed." }, 403);

  it.each<[string, Step[], object]>([
    [
      "queued",
      [approved(), reply({ txHash, broadcast: false, broadcastError: "No provider" })],
      { ...sent, status: "queued", reasons: ["No provider"] },
    ],
    [
      "expired",
      [reply({ approved: false, reason: "approval_expired" }, 403)],
      { status: "expired", reasons: ["Nobody answered the request in time."] },
    ],
    [
      "denied at signing",
      [approved("t"), reply({ error: "policy_denied", reasons: ["Frozen"] }, 403)],
      { status: "denied", reasons: ["Frozen"] },
    ],
    [
      "sent after a lapsed token",
      [approved("t"), reply({ error: "invalid_approval_token" }, 403), approved("u"), signed],
      sent,
    ],
    ["sent after a gateway's error", [approved("t"), reply("Bad Gateway", 502), signed], sent],
    [
      "sent though the retry is refused",
      [approved("t"), drop, sealed, reply({ id: intentId, state: "confirmed", txHash, description: "Send" })],
      sent,
    ],
  ])("reports %s", async (_, steps, result) => {
    const { client } = await scripted(...steps);
    expect(await executeSecurePipeline(intent, client)).toEqual({ intentId, ...result });
  });

  it("throws a first, clear refusal as it is", async () => {
    const { client } = await scripted(approved("t"), sealed);
    await expect(executeSecurePipeline(intent, client)).rejects.toMatchObject({ code: "signing_failed" });
  });

  it("calls the outcome unknown when it is aborted while signing", async () => {
    const controller = new AbortController();
    const { client } = await scripted(approved("t"), () => controller.abort());
    await expect(executeSecurePipeline(intent, client, { signal: controller.signal })).rejects.toMatchObject({
      code: "outcome_unknown",
      body: { intentId },
    });
  });
});
