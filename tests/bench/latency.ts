import { setTimeout as sleep } from "node:timers/promises";
import type { ISCLClient } from "@clavion/types/client";
import { erc20Abi, formatEther } from "viem";
import type { RpcProxy } from "../support/rpc-proxy.js";
import {
  approveAndSend,
  etherIntent,
  median,
  PAYEE,
  PROVIDER_MS,
  plainViem,
  type Row,
  roundTrips,
  startRig,
  turnAbout,
  untilFinal,
} from "./rig.js";

function sequentialTrips({ calls }: RpcProxy) {
  const broadcast = calls.findIndex(({ method }) => method === "eth_sendRawTransaction");
  return roundTrips(calls.slice(0, broadcast + 1));
}

let ordersPlaced = 0;

/** As the MCP tools place one: with no idempotency key, so each has its own amount. It throws unless the provider has it. */
export async function placeEtherOrder(client: ISCLClient) {
  const amount = formatEther(BigInt(++ordersPlaced));
  const placed = await client.placeOrder({ type: "pay", to: PAYEE, asset: "ETH", amount, source: "mcp" });
  if (placed.repeat || !["broadcast", "confirmed"].includes(placed.state)) {
    throw new Error(`Order ${placed.id} was not sent: it is ${placed.state}. ${placed.reasons.join(" ")}`);
  }
  return placed;
}

export async function latency(): Promise<Row[]> {
  const { world, clients, stop } = await startRig();
  const [client] = clients;
  const { proxy } = world;
  const viem = await plainViem(world);
  // A client remembers that its provider lacks a method, so this one asks only once.
  const viemWithoutFill = await plainViem(world);
  proxy.delayMs = PROVIDER_MS;

  /** `pay` gives the intent, if there is one to see to its end before the next turn. */
  const contender =
    (pay, { fills = true } = {}) =>
    async () => {
      proxy.reset();
      if (!fills) proxy.hidden.add("eth_fillTransaction");
      const start = performance.now();
      const intent = await pay();
      const result = { ms: performance.now() - start, trips: sequentialTrips(proxy) };
      if (intent?.id) await untilFinal(client, intent);
      return result;
    };
  const byIsclRoutes = (intentOf) => async () => {
    const intent = intentOf();
    await approveAndSend(client, intent);
    return intent;
  };
  const ether = () => etherIntent(world.wallet);
  const token = () => world.intent({ type: "transfer", asset: world.usdc, to: PAYEE, amount: "1" });
  const byOrder = () => placeEtherOrder(client);
  const byViem = (sender) => () => sender.sendTransaction({ to: PAYEE, value: 1n });
  const transfer = { address: world.usdc.address, abi: erc20Abi, functionName: "transfer", args: [PAYEE, 1n] } as const;

  try {
    const contenders = {
      plain: contender(byViem(viem)),
      iscl: contender(byIsclRoutes(ether)),
      order: contender(byOrder),
      intents: contender(() => client.submitIntent(ether())),
      plainNoFill: contender(byViem(viemWithoutFill), { fills: false }),
      isclNoFill: contender(byIsclRoutes(ether), { fills: false }),
      orderNoFill: contender(byOrder, { fills: false }),
      plainToken: contender(() => viem.writeContract(transfer)),
      isclToken: contender(byIsclRoutes(token)),
    };
    const samples = await turnAbout(Object.values(contenders), 60, 30);
    const medians = samples.map((list) => ({
      ms: median(list.map(({ ms }) => ms)),
      trips: median(list.map(({ trips }) => trips)),
    }));
    const { plain, iscl, order, intents, plainNoFill, isclNoFill, orderNoFill, plainToken, isclToken } =
      Object.fromEntries(Object.keys(contenders).map((name, index) => [name, medians[index]]));
    const against = (ours, theirs) =>
      `${ours.trips} round trips; ${ours.ms.toFixed(1)} ms against viem's ${theirs.ms.toFixed(1)} ms in ${theirs.trips}: ${(ours.ms / theirs.ms).toFixed(2)} times`;
    const row = (measure, ours, theirs, most) => ({
      measure,
      result: against(ours, theirs),
      target: `2 round trips; ${most.toFixed(2)} times`,
      met: ours.trips === 2 && ours.ms / theirs.ms <= most,
    });
    return [
      row("ETH transfer, approve-request plus sign-and-send", iscl, plain, 1.1),
      row("ETH transfer by an order", order, plain, 1.1),
      row("Without `eth_fillTransaction`: approve-request plus sign-and-send", isclNoFill, plainNoFill, 0.8),
      row("Without `eth_fillTransaction`: an order", orderNoFill, plainNoFill, 0.8),
      {
        measure: "USDC transfer, the same way",
        result: against(isclToken, plainToken),
        target: "2 round trips",
        met: isclToken.trips === 2,
      },
      {
        measure: "ETH transfer through `/v1/intents`",
        result: against(intents, plain),
        target: "2 round trips",
        met: intents.trips === 2,
      },
    ];
  } finally {
    await stop();
  }
}

export async function decision(): Promise<Row[]> {
  const { world, stop } = await startRig({ prepare: async () => {} });
  async function decideOne() {
    const intent = etherIntent(world.wallet);
    const answered = world.client.txApproveRequest(intent).then(() => performance.now());
    for (let polls = 0; polls < 1000; polls++) {
      await sleep(20);
      const [request] = (await world.approver.pendingApprovals()).pending;
      if (!request) continue;
      const start = performance.now();
      await world.approver.submitDecision(request.requestId, true);
      return (await answered) - start;
    }
    throw new Error("No request appeared");
  }
  try {
    const [times] = await turnAbout([decideOne], 100, 10);
    const result = `median ${median(times).toFixed(1)} ms, slowest ${Math.max(...times).toFixed(1)} ms`;
    return [
      {
        measure: "From sending a decision to the waiting agent's answer",
        result,
        target: "20 ms",
        met: median(times) < 20,
      },
    ];
  } finally {
    await stop();
  }
}
