import { spawn } from "node:child_process";
import { once } from "node:events";
import { text } from "node:stream/consumers";
import { appendAudit, packEvents } from "@clavion/audit";
import { CLAVION_BIN } from "../support/processes.js";
import { seedSpends } from "../support/seed-spends.js";
import type { World } from "../support/world.js";
import {
  approveAndSend,
  etherIntent,
  grantBoth,
  median,
  PAYEE,
  type Row,
  startRig,
  timed,
  turnAbout,
  untilFinal,
} from "./rig.js";

const BATCH = 10_000;
const PRINT_PEAK = "data:text/javascript,process.on('exit',()=>console.error('peak',process.resourceUsage().maxRSS))";

async function seedAudit(world: World, events: number) {
  const actor = { id: world.clientId, role: "client", name: "agent" } as const;
  const data = {
    description: `Send 1 USDC to ${PAYEE}`,
    txHash: `0x${"ab".repeat(32)}`,
    reasons: ["Covered by a grant"],
  };
  for (let done = 0; done < events; done += BATCH) {
    const intents = Array.from({ length: BATCH / 8 }, () => ({
      intentId: crypto.randomUUID(),
      intentRef: crypto.randomUUID(),
    }));
    const entries = intents.flatMap((ids) =>
      Array(8).fill({ chain: world.wallet, event: "policy_evaluated", actor, data, at: Date.now(), ...ids }),
    );
    await world.daemon.store.transaction((tx) => appendAudit(tx, entries));
  }
  // As a daemon would have by now. Otherwise it would do so during the measurement.
  while (await packEvents(world.daemon.store));
}

const withHistory = (events: number, spends: number) => async (world: World) => {
  const grantId = await grantBoth(world);
  const { store, vault } = world.daemon;
  await seedSpends(store, vault.rowKey, {
    wallet: world.wallet,
    grantId,
    spends,
    from: Date.now() - 29 * 86_400_000,
    to: Date.now(),
  });
  await seedAudit(world, events);
};

/** With the daemon stopped, so that all the work is in the one process. */
async function auditCommand({ env }: World, command: string) {
  const start = performance.now();
  const child = spawn(process.execPath, ["--import", PRINT_PEAK, CLAVION_BIN, "audit", command], {
    env,
    stdio: ["ignore", "ignore", "pipe"],
  });
  const [stderr, [status]] = await Promise.all([text(child.stderr), once(child, "exit")]);
  if (status !== 0) throw new Error(stderr);
  return {
    seconds: (performance.now() - start) / 1000,
    megabytes: (Number(/peak (\d+)\s*$/.exec(stderr)[1]) * 1024) / 1e6,
  };
}

export async function scale(): Promise<Row[]> {
  const rigs = [];
  try {
    for (const prepare of [grantBoth, withHistory(1_000_000, 100_000), withHistory(250_000, 1)])
      rigs.push(await startRig({ prepare }));
    const payOn =
      ({ world, clients: [client] }) =>
      async () => {
        const intent = etherIntent(world.wallet);
        const ms = await timed(() => approveAndSend(client, intent));
        await untilFinal(client, intent);
        return ms;
      };
    const [empty, full] = (await turnAbout(rigs.slice(0, 2).map(payOn), 300, 200)).map(median);
    const rows: Row[] = [
      {
        measure: "A payment with 1,000,000 audit events and 100,000 spends, provider on loopback",
        result: `${full.toFixed(1)} ms against ${empty.toFixed(1)} ms when empty: ${(full / empty).toFixed(2)} times`,
        target: "1.2 times",
        met: full / empty <= 1.2,
      },
    ];
    await Promise.all(rigs.map(({ nodes }) => nodes[0].stop()));
    for (const command of ["verify", "export"]) {
      const [quarter, whole] = [await auditCommand(rigs[2].world, command), await auditCommand(rigs[1].world, command)];
      const show = ({ seconds, megabytes }) => `${seconds.toFixed(1)} s and ${megabytes.toFixed(0)} MB`;
      rows.push({
        measure: `\`audit ${command}\``,
        result: `250,000 events: ${show(quarter)}; 1,000,000: ${show(whole)}`,
        target: "linear time, flat memory",
        met: whole.seconds <= quarter.seconds * 4.4 && whole.megabytes <= quarter.megabytes * 1.2,
      });
    }
    return rows;
  } finally {
    await Promise.all(rigs.map((rig) => rig.stop()));
  }
}
