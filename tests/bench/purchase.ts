import { grantsApi } from "@clavion/types/internal/api/grants";
import { call } from "@clavion/types/internal/client";
import { official, startMarket } from "../support/sellers.js";
import type { World } from "../support/world.js";
import { cpuMs, median, PROVIDER_MS, plainViem, type Row, roundTrips, startRig, turnAbout } from "./rig.js";

const [ROUNDS, WARM_UP] = [100, 50];

export function grantPurchases(world: World) {
  const limits = [
    { amount: "50", window: "24h" },
    { amount: "500", window: "30d" },
  ];
  const terms = { client: world.clientId, wallet: world.wallet, chainId: world.chainId, asset: "USDC", limits };
  return call(world.operator, grantsApi.create, { body: { ...terms, actions: ["x402"] } });
}

async function officialBuyer(world: World) {
  const { account } = await plainViem(world);
  const { x402Client, wrapFetchWithPayment } = official("@x402/fetch");
  const scheme = new (official("@x402/evm").ExactEvmScheme)(account);
  return wrapFetchWithPayment(fetch, new x402Client().register(`eip155:${world.chainId}`, scheme));
}

/** Timed until the payment reaches the seller. Settling it is the same work whoever has signed. */
export async function purchase(): Promise<Row[]> {
  const { world, clients, nodes, stop } = await startRig({ prepare: grantPurchases });
  const { proxy } = world;
  const market = await startMarket(world.devnet);
  try {
    const seller = await market.seller("x402-v2");
    let arrival = 0;
    seller.fault = ({ payment }) => {
      if (payment) arrival = performance.now();
      return undefined;
    };
    const sample = (buy: (url: string) => Promise<Response>) => async () => {
      proxy.reset();
      const start = performance.now();
      const reply = await buy(seller.url);
      const body = await reply.text();
      if (!reply.ok) throw new Error(`The seller answered ${reply.status}: ${body}`);
      // The tracker's calls hold no purchase up.
      const simulation = proxy.calls.find(({ method }) => method === "eth_simulateV1");
      const tripMs = simulation ? simulation.answeredAt - simulation.at : 0;
      return { ms: arrival - start, tripMs, trips: roundTrips(proxy.calls.filter(({ at }) => at < arrival)) };
    };
    const contenders = [sample(await officialBuyer(world)), sample((url) => clients[0].fetch(url))];

    proxy.delayMs = PROVIDER_MS;
    await turnAbout(contenders, 0, WARM_UP);
    const cpuBefore = cpuMs(nodes[0].child.pid);
    const samples = await turnAbout(contenders, ROUNDS, 0);
    const cpuEach = (cpuMs(nodes[0].child.pid) - cpuBefore) / ROUNDS;
    const [theirs, ours] = samples.map((list) => ({
      fastest: Math.min(...list.map(({ ms }) => ms)),
      ms: median(list.map(({ ms }) => ms)),
      tripMs: median(list.map(({ tripMs }) => tripMs)),
      trips: median(list.map(({ trips }) => trips)),
    }));
    const earned = await world.devnet.balanceOf(world.usdc.address, seller.payTo);
    if (earned !== BigInt(2 * (ROUNDS + WARM_UP) * 10_000)) throw new Error(`The seller has earned ${earned}`);

    const trips = ours.trips - theirs.trips;
    const more = ours.ms - theirs.ms - ours.tripMs;
    return [
      {
        measure: "An x402 purchase by `client.fetch`",
        result: `${ours.ms.toFixed(1)} ms against the official buyer's ${theirs.ms.toFixed(1)} ms: ${trips} round trip of ${ours.tripMs.toFixed(1)} ms, and ${more.toFixed(1)} ms more`,
        target: "1 round trip and 10 ms more",
        met: trips <= 1 && more <= 10,
      },
      {
        measure: "The fastest of those purchases, and the daemon's work",
        result: `${ours.fastest.toFixed(1)} ms against ${theirs.fastest.toFixed(1)} ms; ${cpuEach.toFixed(1)} ms of processor time each, with tracking`,
        target: "",
        met: undefined,
      },
    ];
  } finally {
    await market.close();
    await stop();
  }
}
