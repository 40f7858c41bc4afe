import { expect, it } from "vitest";
import { giveGrant } from "../support/granting.js";
import { DIALECTS } from "../support/stores.js";
import { ownWorld, randomAddress } from "../support/world.js";

const EACH = 2n * 10n ** 19n;
const SPELLINGS = [
  (address) => address,
  (address) => address.toLowerCase(),
  (address) => `0x${address.slice(2).toUpperCase()}`,
];

/** On a starved machine the queue for the wallet can outlast a simulation, and the daemon says to try again. */
const submitPatiently = (client, intent) =>
  client.submitIntent(intent, { timeoutMs: 110_000 }).catch((error) => {
    if (error.body?.error !== "storage_unavailable") throw error;
    return submitPatiently(client, intent);
  });

it.each(DIALECTS)(
  "confirms exactly 37 of 200 racing payments, each beyond 2^64 wei, on %s",
  { timeout: 300_000 },
  async (dialect) => {
    const world = await ownWorld({ dialect });
    await world.devnet.fund(world.wallet, { eth: "10000" });
    const to = randomAddress();
    await giveGrant(world, {
      asset: "ETH",
      recipients: [to],
      limits: [{ amount: "759.999999999999999999", window: "24h" }],
    });
    const others = dialect === "postgres" ? [await world.addNode(), await world.addNode()] : [];
    const clients = [world.client, ...others.map(({ url }) => world.as(world.tokens.client, url))];

    const views = await Promise.all(
      Array.from({ length: 200 }, async (_, n) => {
        const action = { type: "transfer_native", to: SPELLINGS[n % 3](to), amount: String(EACH) };
        const intent = world.intent(action, { walletAddress: SPELLINGS[(n >> 2) % 3](world.wallet) });
        const client = clients[n % clients.length];
        await submitPatiently(client, intent);
        return client.getIntent(intent.id, { wait: 60 });
      }),
    );

    const count = (state) => views.filter((view) => view.state === state).length;
    expect([count("confirmed"), count("denied")]).toEqual([37, 163]);
    expect(await world.devnet.balanceOf("ETH", to)).toBe(37n * EACH);
    expect((await world.http("GET", "/v1/budgets")).body.grants[0].meters[0].used).toBe("740");
  },
);
