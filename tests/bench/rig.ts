import { readFileSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import { buildIntent, ISCLClient } from "@clavion/types/client";
import { grantsApi } from "@clavion/types/internal/api/grants";
import { call } from "@clavion/types/internal/client";
import { createWalletClient, http } from "viem";
import { generatePrivateKey, privateKeyToAccount } from "viem/accounts";
import { base } from "viem/chains";
import { spawnDaemon } from "../support/processes.js";
import { randomAddress, startWorld, type World, type WorldOptions } from "../support/world.js";

export const PROVIDER_MS = 50;
export const PAYEE = randomAddress();

export interface Row {
  measure: string;
  result: string;
  target: string;
  met: boolean | undefined;
}

export function median(values: number[]) {
  return values.toSorted((a, b) => a - b)[values.length >> 1];
}

export async function timed(work: () => Promise<unknown>) {
  const start = performance.now();
  await work();
  return performance.now() - start;
}

/** Calls that arrive less than a round trip after the first of their group can't have waited for its answer. */
export function roundTrips(calls: readonly { at: number }[]) {
  const starts = [];
  for (const { at } of calls) if (!(at - starts.at(-1) < PROVIDER_MS)) starts.push(at);
  return starts.length;
}

/** Processor time that a process has used so far, from Linux's 100 ticks a second. */
export function cpuMs(pid: number) {
  const fields = readFileSync(`/proc/${pid}/stat`, "utf8").split(") ")[1].split(" ");
  return (Number(fields[11]) + Number(fields[12])) * 10;
}

/** Waits out what a daemon leaves until after a burst, so that it counts as its own and slows no other contender. */
export async function untilQuiet(pid: number) {
  for (let before = Number.NEGATIVE_INFINITY; cpuMs(pid) - before > 60; await sleep(3500)) before = cpuMs(pid);
}

/** Runs each contender in turn, `rounds` times after a warm-up, and gives each one's results. */
export async function turnAbout<T>(contenders: (() => Promise<T>)[], rounds: number, warmUp: number): Promise<T[][]> {
  const results = contenders.map((): T[] => []);
  for (let round = -warmUp; round < rounds; round++) {
    for (const [index, contender] of contenders.entries()) {
      const result = await contender();
      if (round >= 0) results[index].push(result);
    }
  }
  return results;
}

/** Lets the world's client pay ETH and USDC from a wallet unattended, within daily and monthly budgets. */
export async function grantBoth(world: World, wallet: string = world.wallet) {
  const limits = [
    { amount: "50", window: "24h" },
    { amount: "500", window: "30d" },
  ];
  const terms = {
    client: world.clientId,
    wallet,
    chainId: world.chainId,
    limits,
    feeLimit: { amount: "50", window: "24h" },
  };
  const [ether] = await Promise.all(
    ["ETH", "USDC"].map((asset) => call(world.operator, grantsApi.create, { body: { ...terms, asset } })),
  );
  return ether.id;
}

/** A world whose daemon runs as users run it: `clavion start` in processes of its own, at the default log level. */
export async function startRig(
  options: WorldOptions & { nodes?: number; prepare?: (world: World) => Promise<unknown> } = {},
) {
  const policy = { maxTxPerHour: 1_000_000, maxFeePerDayWei: `${10n ** 20n}` };
  const world = await startWorld({ ...options, policy, env: { CLAVION_RATE_LIMIT: "100000", ...options.env } });
  await (options.prepare ?? grantBoth)(world);
  await world.stopDaemon();
  const nodes = [];
  for (let count = 0; count < (options.nodes ?? 1); count++) {
    nodes.push(await spawnDaemon({ ...world.env, ...(count > 0 && { ISCL_PORT: "0" }) }));
  }
  return {
    world,
    nodes,
    clients: nodes.map(({ url }) => new ISCLClient({ baseUrl: url, token: world.tokens.client })),
    async stop() {
      await Promise.all(nodes.map((node) => node.stop()));
      await world.stop();
    },
  };
}

export function etherIntent(walletAddress: string) {
  return buildIntent({ walletAddress, action: { type: "transfer_native", to: PAYEE, amount: "1" } });
}

/** The two ISCL calls. It throws unless the payment reached the provider. */
export async function approveAndSend(client: ISCLClient, intent) {
  await client.txApproveRequest(intent);
  const { broadcast, broadcastError } = await client.txSignAndSend({ intent });
  if (!broadcast) throw new Error(broadcastError);
}

export async function untilFinal(client: ISCLClient, intent) {
  for (let polls = 0; polls < 1000; polls++) {
    const { state, final } = await client.getIntent(intent.id, { wait: 60 });
    if (final && state === "confirmed") return;
    if (final) break;
  }
  throw new Error(`Intent ${intent.id} did not confirm`);
}

/** The unguarded alternative: viem with a local key, behind the same proxy. */
export async function plainViem({ devnet, proxy }: World) {
  const account = privateKeyToAccount(generatePrivateKey());
  await devnet.fund(account.address, { eth: "100", usdc: "1000" });
  return createWalletClient({ account, chain: base, transport: http(proxy.url) });
}
