import { setTimeout as sleep } from "node:timers/promises";
import { publicActions } from "viem";
import { seeded } from "../faults/weather.js";
import { placeEtherOrder } from "./latency.js";
import { PAYEE, PROVIDER_MS, plainViem, type Row, startRig, timed } from "./rig.js";

const BLOCK_MS = 2000;
const PAYMENTS = 24;

const mean = (values: number[]) => values.reduce((sum, value) => sum + value, 0) / values.length;

/** Both pay at the same moment, so they wait for the same block. There is no warm-up: the daemon learns as it goes. */
export async function receipt(): Promise<Row[]> {
  const env = { CLAVION_CONFIRMATIONS_8453: undefined };
  const { world, clients, stop } = await startRig({ blockTime: BLOCK_MS / 1000, env });
  const [client] = clients;
  const random = seeded(17);
  try {
    const viem = (await plainViem(world)).extend(publicActions);
    world.proxy.delayMs = PROVIDER_MS;

    async function byOrder() {
      const { id } = await placeEtherOrder(client);
      const { state, receipt } = await client.getIntent(id, { wait: 60 });
      if (state !== "confirmed" || !receipt) throw new Error(`Order ${id} is ${state}`);
    }
    async function byViem() {
      const hash = await viem.sendTransaction({ to: PAYEE, value: 1n });
      const { status } = await viem.waitForTransactionReceipt({ hash });
      if (status !== "success") throw new Error(`viem's payment ${hash} ${status}`);
    }

    const pairs = [];
    for (let count = 0; count < PAYMENTS; count++) {
      await sleep(random.between(0, BLOCK_MS - 1));
      pairs.push(await Promise.all([timed(byOrder), timed(byViem)]));
    }
    const ours = mean(pairs.map(([ms]) => ms));
    const theirs = mean(pairs.map(([, ms]) => ms));
    const first = pairs.filter(([order, plain]) => order <= plain).length;
    return [
      {
        measure: "From an order to its receipt, on 2 s blocks",
        result: `${ours.toFixed(0)} ms on average against ${theirs.toFixed(0)} ms for viem's send and wait; first in ${first} of ${PAYMENTS}`,
        target: "no later than viem",
        met: ours <= theirs,
      },
    ];
  } finally {
    await stop();
  }
}
