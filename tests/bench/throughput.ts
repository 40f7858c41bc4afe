import type { World } from "../support/world.js";
import {
  approveAndSend,
  cpuMs,
  etherIntent,
  median,
  PAYEE,
  PROVIDER_MS,
  plainViem,
  type Row,
  startRig,
  timed,
  turnAbout,
  untilFinal,
  untilQuiet,
} from "./rig.js";

export const PAYERS = 64;
const EACH = 8;
const PAYMENTS = PAYERS * EACH;

/** Payments a second, until the last is accepted by the provider. It throws unless the payee then gets every one. */
async function burst(
  { devnet, proxy }: World,
  pay: (payer: number) => Promise<unknown>,
  settle: () => Promise<unknown>,
  each = EACH,
) {
  const payments = PAYERS * each;
  const before = await devnet.balanceOf("ETH", PAYEE);
  proxy.reset();
  const payer = async (_, index) => {
    for (let count = 0; count < each; count++) await pay(index);
  };
  const ms = await timed(() => Promise.all(Array.from({ length: PAYERS }, payer)));
  await settle();
  const received = (await devnet.balanceOf("ETH", PAYEE)) - before;
  if (received !== BigInt(payments)) throw new Error(`${received} of ${payments} payments arrived`);
  return (payments * 1000) / ms;
}

export function guardedBurst({ world, clients }, wallets: string[], { pay = approveAndSend, each = EACH } = {}) {
  const intents = [];
  const payOne = (payer) => {
    const intent = etherIntent(wallets[payer % wallets.length]);
    intents.push(intent);
    return pay(clients[payer % clients.length], intent);
  };
  return burst(
    world,
    payOne,
    async () => {
      for (const intent of intents) await untilFinal(clients[0], intent);
    },
    each,
  );
}

export async function throughput(): Promise<Row[]> {
  const rig = await startRig();
  const { world, nodes } = rig;
  const viem = await plainViem(world);
  world.proxy.delayMs = PROVIDER_MS;
  let nonce = 0;
  async function allMined() {
    for (let polls = 0; polls < 10_000; polls++) {
      if (Number(await world.devnet.rpc("eth_getTransactionCount", [viem.account.address, "latest"])) === nonce) return;
    }
  }
  const pids = { daemon: nodes[0].child.pid, anvil: world.devnet.pid, "payers and proxy": process.pid };
  const costed = (run) => async () => {
    const before = Object.values(pids).map(cpuMs);
    const rate = await run();
    await untilQuiet(pids.daemon);
    return { rate, cpu: Object.values(pids).map((pid, index) => (cpuMs(pid) - before[index]) / PAYMENTS) };
  };
  try {
    const runs = await turnAbout(
      [
        costed(() => burst(world, () => viem.sendTransaction({ to: PAYEE, value: 1n, nonce: nonce++ }), allMined)),
        costed(() => guardedBurst(rig, [world.wallet])),
        costed(() =>
          guardedBurst(rig, [world.wallet], {
            pay: async (client, intent) => void (await client.submitIntent(intent)),
          }),
        ),
      ],
      3,
      1,
    );
    const [plain, iscl, intents] = runs.map((list) => median(list.map(({ rate }) => rate)));
    const cpu = (list) =>
      Object.keys(pids)
        .map((name, index) => `${name} ${median(list.map((run) => run.cpu[index])).toFixed(1)} ms`)
        .join(", ");
    const row = (measure, rate, least?: number) => ({
      measure,
      result: `${rate.toFixed(0)}/s against viem's ${plain.toFixed(0)}/s: ${(rate / plain).toFixed(2)} times; none lost`,
      target: least === undefined ? "" : `${least.toFixed(1)} times`,
      met: least === undefined ? undefined : rate / plain >= least,
    });
    return [
      row(`${PAYERS} payers on one wallet, through \`/v1/intents\``, intents, 1),
      row(`${PAYERS} payers on one wallet, approve-request plus sign-and-send`, iscl),
      {
        measure: "Processor time per payment there",
        result: `\`/v1/intents\`: ${cpu(runs[2])}. The two calls: ${cpu(runs[1])}. viem: ${cpu(runs[0])}`,
        target: "",
        met: undefined,
      },
    ];
  } finally {
    await rig.stop();
  }
}
