import { walletsTool } from "@clavion/types/tools";
import { sql } from "kysely";
import { describe, expect, test } from "vitest";
import { outcomeOf } from "../../apps/core/dist/cli/dev/outcome.js";
import { asOperator, giveGrant, usdcTo } from "../support/granting.js";
import { askToBuy, collect, HOSTILE_DESCRIPTION, HOSTILE_URL, outlive, sharedMarket } from "../support/purchases.js";
import { seedIntents } from "../support/seed-intents.js";
import { DIALECTS } from "../support/stores.js";
import { randomAddress, sharedWorld } from "../support/world.js";

describe.each(DIALECTS)("purchases by payee on %s", (dialect) => {
  const world = sharedWorld({ dialect });
  const market = sharedMarket(world);
  const read = async (path, token = world.tokens.operator) => (await world.http("GET", path, { token })).body;
  const payees = async (query = "", token?) => (await read(`/v1/purchases/payees?${query}`, token)).payees;
  const refs = async (query, token?) => (await read(`/v1/intents?${query}`, token)).intents.map(({ ref }) => ref);

  test("are counted through every state, and each is still found", async () => {
    const { name, token, client } = await world.addClient();
    const seller = await market.seller();
    const { payTo } = seller;
    const buy = (from = seller, more = {}) => askToBuy(world, from, { token, ...more });
    const [declined, approved] = [await buy(), await buy()];
    await world.answer(false, declined.id);
    await world.answer(true, approved.id);
    await read(`/v1/intents/${approved.id}?wait=30&until=signed`, token);
    await buy();
    await giveGrant(world, { client: name, actions: ["x402"], perTransaction: "0.05" });
    const dear = await market.seller("x402-v2", { payTo, price: "1" });
    for (const _try of [1, 2]) expect((await buy(dear, { idempotencyKey: "dear" })).state).toBe("denied");
    await Promise.all([1, 2, 3, 4].map(() => buy()));
    const paid = await collect(world, seller, approved, client);
    const last = await buy(await market.seller("x402-v2", { payTo, price: "0.03", validitySeconds: 30 }));
    await outlive(world, last, client);

    expect(await payees(`payee=${payTo.toLowerCase()}`)).toMatchObject([
      {
        count: 9,
        counts: { waiting: 1, open: 4, paid: 1, expired: 1, unsigned: 2 },
        totals: [{ chainName: "Base", asset: { symbol: "USDC" }, paid: "10000", open: "40000" }],
        latestAt: last.createdAt,
      },
    ]);
    expect(await refs(`payee=${payTo}`)).toHaveLength(9);
    expect(await refs(`payee=${payTo}&state=confirmed`, token)).toEqual([paid.ref]);
    expect(await refs(`search=${paid.txHash}`)).toEqual([paid.ref]);
    expect(outcomeOf(paid)).toMatch(/Transaction +0x\w{64}\n.*collected by the seller, with no fee$/);
  });

  test("are paged, the latest first, and a client sees only its own", async () => {
    const [first, second] = [await world.addClient(), await world.addClient()];
    const [a, b, c] = [await market.seller(), await market.seller(), await market.seller()];
    for (const seller of [a, b, c, b]) await askToBuy(world, seller, { token: first.token });
    await askToBuy(world, a, { token: second.token });
    const brief = (groups) => groups.map(({ payee, count }) => [payee, count]);

    const page = await read("/v1/purchases/payees?limit=2");
    const rest = await payees(`cursor=${page.nextCursor}`);
    expect(brief([...page.payees, rest[0]])).toEqual([
      [a.payTo, 2],
      [b.payTo, 2],
      [c.payTo, 1],
    ]);
    expect(rest.map(({ payee }) => payee)).not.toContain(a.payTo);
    expect(brief(await payees("", first.token))).toEqual([
      [b.payTo, 2],
      [c.payTo, 1],
      [a.payTo, 1],
    ]);
    expect(await payees(`payee=${b.payTo}`, second.token)).toEqual([]);
    expect(await refs(`payee=${b.payTo}`, second.token)).toEqual([]);
    expect((await world.http("GET", "/v1/purchases/payees", { token: world.tokens.approver })).status).toBe(403);

    const elsewhere = await world.addWallet({});
    const access = `/v1/clients/${first.id}/wallets`;
    await asOperator(world, "PUT", access, { walletIds: [elsewhere.id], version: (await read(access)).version });
    expect(await payees("", first.token)).toEqual([]);
  });

  test("don't hide a transfer, though they are more than one search reads", async () => {
    const transfer = await world.client.submitIntent(usdcTo(world, randomAddress(), 1));
    await seedIntents(world, 10_500);
    const asPurchases = sql`update intents set payee = ${randomAddress()} where description like 'filler%'`;
    await world.daemon.store.transaction((tx) => asPurchases.execute(tx.db), { patient: true });
    expect(await refs("purchases=exclude&limit=2")).toContain(transfer.ref);
    expect(await refs("limit=200")).not.toContain(transfer.ref);
  });
});

describe("in a terminal", () => {
  const world = sharedWorld();
  const market = sharedMarket(world);

  test("a purchase's card sets what is checked apart from what is claimed, and has no fee", async () => {
    const seller = await market.seller("x402-v2", { description: HOSTILE_DESCRIPTION, validitySeconds: 90 });
    await askToBuy(world, seller, { url: HOSTILE_URL });
    const { stdout } = await world.cli(["approvals", "list"]);
    expect(stdout).toContain(
      [
        "  Amount        0.01 USDC (checked)",
        `  Token         ${world.usdc.address} (the USDC token) (checked)`,
        `  Payee         ${seller.payTo} (checked)`,
        "  Signature     Usable for up to 1 min 30 s once signed. A freeze can't recall it.",
      ].join("\n"),
    );
    expect(stdout).toContain('  URL           (unverified) "https[:]//shop.example/\\u{202e}gpj.exe');
    expect(stdout).toContain('  Description   (unverified) "Tides\\u{a}\\u{1b}[2JPayee:');
    for (const absent of ["://", "\u001b", "\u202e", "Fee", "ETH,"]) expect(stdout).not.toContain(absent);
  });

  test("a grant for purchases counts purchases, and shows no fee budget to anyone", async () => {
    const { client } = await world.addClient("mcp");
    const line =
      "grant add --client mcp --wallet main --chain base --asset USDC --action x402 --limit 5/24h --per-transaction 0.10";
    expect((await world.cli(line.split(" "))).stdout).toContain(
      `mcp may buy API calls with USDC over x402 at any seller from main (${world.wallet}) on Base without asking: up to 0.1 USDC at a time, 5 USDC in any 24h. Purchases cost no fee.`,
    );
    await giveGrant(world, { client: "mcp", actions: ["x402"], rate: { count: 1, window: "1h" } });
    const { stdout } = await world.cli(["grant", "list", "--full"]);
    expect(stdout).toContain("(active): 0 of 5 USDC in 24h\n");
    expect(stdout).toContain("0 of 1 purchases in 1h\n");
    expect(stdout).toContain("1 purchase in any 1h.");
    const { budgets } = (await walletsTool.run(client, {})).data.wallets[0];
    expect(budgets.flatMap(({ remaining }) => remaining).sort()).toEqual([
      "1 of 1 purchases per 1h",
      "200 of 200 USDC per 24h",
      "5 of 5 USDC per 24h",
    ]);
  });
});
