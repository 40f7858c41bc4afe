// The fault run's purchases: real sellers that misbehave, buyers that come back, and the chain as the judge.
import { setTimeout as sleep } from "node:timers/promises";
import { ISCLClient, ISCLError } from "@clavion/types/client";
import { createPublicClient, formatUnits, http, parseAbiItem } from "viem";
import { expect } from "vitest";
import { PROTOCOLS, type SellerFault, startMarket } from "../support/sellers.js";
import type { World } from "../support/world.js";
import type { Crowd } from "./crowd.js";
import type { Random, Tally } from "./weather.js";

/** Short, so that what is never settled expires within the run. */
const VALIDITY_SECONDS = 30;
const SELLER_FAULTS: SellerFault[] = ["lost", "500", "402", "forged"].flatMap(
  (kind) => [`${kind}_settled`, `${kind}_unsettled`] as const,
);
const NOTHING_PAID = ["policy_denied", "approval_expired"];
const FINAL_ERRORS = [...NOTHING_PAID, "answer_lost", "payment_not_accepted"];
const AUTHORIZATION_USED = parseAbiItem("event AuthorizationUsed(address indexed authorizer, bytes32 indexed nonce)");

/** One seller for each protocol, which mishandles four payments in ten, and collects some of them seconds later. */
export async function badSellers(world: World, options: { random: Random; tally: Tally }) {
  const { random, tally } = options;
  const market = await startMarket(world.devnet, { patienceMs: 3000 });
  const collecting = [];
  const sellers = [];
  for (const [index, protocol] of PROTOCOLS.entries()) {
    const amount = BigInt(3001 + 2000 * index);
    const seller = await market.seller(protocol, { price: formatUnits(amount, 6), validitySeconds: VALIDITY_SECONDS });
    seller.fault = (request) => {
      if (!request.payment) return undefined;
      if (random.chance(0.2)) collecting.push(sleep(random.between(500, 6000)).then(() => seller.settle(request)));
      if (!random.chance(0.4)) return undefined;
      tally("sellers' faults");
      return random.pick(SELLER_FAULTS);
    };
    sellers.push({ seller, amount });
  }
  return { sellers, close: () => Promise.allSettled(collecting).then(market.close) };
}

export function drawPurchase({ token, grantOf }, wallet: string, sellers, random: Random) {
  const { seller, amount } = random.pick(sellers);
  const grant = grantOf(wallet, "USDC", "x402");
  const purchase = { entrance: "/v1/x402", action: "x402", token, grant, amount, wallet, symbol: "USDC" };
  // Not enumerable, so that a record of the purchase leaves out all else that its seller was sent.
  return Object.defineProperty(purchase, "seller", { value: seller });
}

/** Buys through any node under one key, until it has an answer. It may hang up, ask twice at once, or ask once more. */
export async function stubbornBuyer({ urls, random, tally, signal }: Crowd, { seller, key, wallet, token }) {
  async function buy(): Promise<string> {
    for (;;) {
      signal.throwIfAborted();
      const patience = AbortSignal.timeout(random.chance(0.2) ? random.between(5, 300) : 30_000);
      const client = new ISCLClient({ baseUrl: random.pick(urls), token });
      try {
        const reply = await client.fetch(
          `${seller.origin}/${key}`,
          { signal: patience },
          { wallet, idempotencyKey: key },
        );
        await reply.arrayBuffer();
        return `status ${reply.status}`;
      } catch (error) {
        const code = error instanceof ISCLError ? error.code : undefined;
        if (FINAL_ERRORS.includes(code)) return code;
        // A slow restart can outlast a short offer.
        if (error.body?.reasons?.[0]?.includes("offer has lapsed")) return "offer lapsed";
        const isPassing = [429, 502, 503].includes(error.status) || ["unreachable", "timeout"].includes(code);
        if (!isPassing && !patience.aborted) throw error;
      }
      tally("retried purchases");
      await sleep(random.between(100, 900));
    }
  }

  const ends = await Promise.all(random.chance(0.2) ? [buy(), buy()] : [buy()]);
  return random.chance(0.3) ? [...ends, await buy()] : ends;
}

/** Holds the ledger against what the sellers were sent and what the token's events say. Returns the paid purchases. */
export async function checkPurchases(world: World, purchases, { ledger, check }, tally: Tally) {
  const chain = createPublicClient({ transport: http(world.devnet.rpcUrl) });
  const uses = await chain.getLogs({ address: world.usdc.address, event: AUTHORIZATION_USED, fromBlock: 0n });
  const booked = ledger.filter(({ summary }) => summary?.purchase);
  const paid = [];
  for (const purchase of purchases) {
    const { key, seller, replies } = purchase;
    const views = booked.filter(({ summary }) => summary.purchase.url.endsWith(key));
    const sent = seller.paid.filter(({ path }) => path === `/${key}`).map(({ payment }) => payment);
    const use = uses.find(({ args }) => args.nonce === sent[0]?.nonce);
    if (use) paid.push(purchase);
    function holds() {
      expect(views.length, "intents").toBeLessThanOrEqual(1);
      expect(new Set(sent.map(({ signature }) => signature)).size, "signatures").toBeLessThanOrEqual(1);
      if (use) {
        expect(views).toMatchObject([{ state: "confirmed", final: true, txHash: use.transactionHash }]);
        expect(NOTHING_PAID.filter((code) => replies.includes(code))).toEqual([]);
      } else {
        expect(sent.length > 0 ? ["expired"] : ["expired", "denied", undefined]).toContain(views[0]?.state);
      }
    }
    await check(`Purchase ${views[0]?.id ?? key}`, holds, { purchase, views, sent, use });
    tally(`purchases ${views[0]?.state ?? "denied"}`);
  }

  const buyers = new Set(purchases.map(({ wallet }) => wallet));
  const ofBuyers = uses.filter(({ args }) => buyers.has(args.authorizer));
  await check("The authorizations that were used", () => expect(ofBuyers.length).toBe(paid.length), ofBuyers);
  for (const seller of new Set(purchases.map((purchase) => purchase.seller))) {
    const earned = paid.filter((purchase) => purchase.seller === seller).reduce((sum, { amount }) => sum + amount, 0n);
    const holds = await world.devnet.balanceOf(world.usdc.address, seller.payTo);
    await check(`The USDC of seller ${seller.payTo}`, () => expect(holds).toBe(earned));
  }
  return paid;
}
