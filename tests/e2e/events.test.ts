import { setWalletAccess } from "@clavion/registry";
import { describe, expect, onTestFinished, test } from "vitest";
import { DIALECTS } from "../support/stores.js";
import { randomAddress, sharedWorld } from "../support/world.js";

describe.each(DIALECTS)("the event stream on %s", (dialect) => {
  const world = sharedWorld({ dialect });
  const payment = () => world.intent({ type: "transfer_native", to: randomAddress(), amount: "1" });

  /** Resolves once the stream is open. */
  async function listen(token, headers = {}) {
    const hangUp = new AbortController();
    onTestFinished(() => hangUp.abort());
    const reply = await fetch(`${world.url}/v1/events`, {
      headers: { authorization: `Bearer ${token}`, ...headers },
      signal: hangUp.signal,
    });
    expect(reply.headers.get("content-type")).toBe("text/event-stream");
    const chunks = [];
    const collect = new WritableStream({ write: (chunk) => void chunks.push(chunk) });
    reply.body
      .pipeThrough(new TextDecoderStream())
      .pipeTo(collect)
      .catch(() => {});
    const events = () =>
      [...chunks.join("").matchAll(/(?:id: (\d+)\n)?data: (.*)\n\n/g)].map(([, id, data]) => ({
        id,
        ...JSON.parse(data),
      }));
    return {
      events,
      states: (intent) =>
        events()
          .filter(({ intentId }) => intentId === intent.id)
          .map(({ state }) => state),
    };
  }

  test("each role hears only what it may see", async () => {
    const other = await world.addClient();
    const [owner, stranger, approver] = await Promise.all(
      [world.tokens.client, other.token, world.tokens.approver].map((token) => listen(token)),
    );
    const [intent, later] = [payment(), payment()];
    await world.pay(intent);
    await world.pay(later, other.client);
    await expect.poll(() => stranger.states(later)).toContain("confirmed");
    await expect.poll(() => approver.states(later)).toContain("confirmed");
    await expect.poll(() => owner.states(intent)).toContain("confirmed");

    expect(owner.states(intent).slice(0, 3)).toEqual(["awaiting_approval", "approved", "signed"]);
    expect(new Set(owner.events().map(({ intentId }) => intentId))).toEqual(new Set([intent.id]));
    expect(stranger.states(intent)).toEqual([]);
    expect(approver.events()).toContainEqual(expect.objectContaining({ type: "approval_requested" }));
    expect(approver.events()).toContainEqual(
      expect.objectContaining({ type: "approval_closed", outcome: "approved", by: "approver" }),
    );
  });

  test("it resumes from Last-Event-ID across a restart, and says when it can't", async () => {
    const intent = payment();
    const first = await listen(world.tokens.client);
    await world.client.submitIntent(intent);
    await expect.poll(() => first.states(intent)).toEqual(["awaiting_approval"]);
    await world.restart();
    await world.answer(false, intent.id);

    const resumed = await listen(world.tokens.client, { "last-event-id": first.events().at(-1).id });
    await expect.poll(() => resumed.states(intent)).toEqual(["declined"]);
    const lost = await listen(world.tokens.client, { "last-event-id": "99999999" });
    await expect.poll(lost.events).toEqual([{ type: "missed" }]);
  });

  test("a wallet that is no longer shared goes quiet on an open stream", async () => {
    const kept = await world.addWallet();
    const { id, token, client } = await world.addClient(undefined, [world.walletId, kept.id]);
    const stream = await listen(token);
    const [hidden, shown] = [payment(), { ...payment(), wallet: { address: kept.address } }];
    await client.submitIntent(hidden);
    await expect.poll(() => stream.states(hidden)).toEqual(["awaiting_approval"]);
    const { store, vault } = world.daemon;
    await store.transaction((tx) => setWalletAccess(tx, vault.rowKey, id, { walletIds: [kept.id] }));
    await world.answer(false, hidden.id);
    await world.pay(shown, client);
    await expect.poll(() => stream.states(shown)).toContain("confirmed");
    expect(stream.states(hidden)).toEqual(["awaiting_approval"]);
  });
});
