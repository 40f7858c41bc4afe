import { intentEvents } from "@clavion/audit";
import { parseGwei, toHex } from "viem";
import { generatePrivateKey, privateKeyToAccount } from "viem/accounts";
import { expect } from "vitest";
import { ownWorld, randomAddress, type World, type WorldOptions } from "../support/world.js";

export const PATIENT = { timeout: 60_000, interval: 50 };
export const AMOUNT = 10n ** 18n;

/** An operator's call that must succeed. */
export async function operate(world: World, method: string, path: string, body?: unknown) {
  const reply = await world.http(method, path, { token: world.tokens.operator, body });
  if (reply.status !== 200) throw new Error(`${method} ${path} answered ${reply.status}: ${reply.text}`);
  return reply.body;
}

/** A funded wallet whose key the test also holds, as another program would. */
export async function addSharedKey(world: World, funds: { eth: string; usdc?: string }) {
  const key = generatePrivateKey();
  const wallet = await world.daemon.vault.addWallet({ kind: "privateKey", privateKey: key });
  await world.devnet.fund(wallet.address, funds);
  return { ...wallet, account: privateKeyToAccount(key) };
}

/** A daemon with one wallet, and a client that may send 5 of its 10 ETH unattended. Blocks come only when mined. */
export async function setScene(options: WorldOptions & { grant?: object; automine?: boolean } = {}) {
  const world = await ownWorld(options);
  const { rpc, balanceOf } = world.devnet;
  const wallet = await addSharedKey(world, { eth: "10" });
  const { client, name, token } = await world.addClient("payer", [wallet.id]);
  const terms = {
    client: name,
    wallet: wallet.address,
    chainId: world.chainId,
    asset: "ETH",
    limits: [{ amount: "5" }],
  };
  await operate(world, "POST", "/v1/grants", { ...terms, ...options.grant });
  await rpc("evm_setAutomine", [options.automine ?? false]);

  async function pay(overrides = {}, amount = AMOUNT) {
    const to = randomAddress();
    const action = { type: "transfer_native", to, amount: String(amount) };
    const intent = world.intent(action, { walletAddress: wallet.address, ...overrides });
    const { approvalTokenId } = await client.txApproveRequest(intent);
    const sent = await client.txSignAndSend({ intent, approvalTokenId });
    const view = () => client.getIntent(intent.id);
    const { ref } = await view();
    const entry = () => operate(world, "GET", `/v1/outbox/${ref}`);
    return {
      ...{ intent, sent, ref, view, entry },
      received: () => balanceOf("ETH", to),
      reaches: (expected: object) => expect.poll(view, PATIENT).toMatchObject(expected),
      events: async () => (await intentEvents(world.daemon.store, ref)).map(({ event }) => event),
      /** Waits until the node holds the intent's `count`th signature, and returns it. */
      async pooled(count = 1) {
        const find = async () => {
          const hash = (await entry()).attempts[count - 1]?.hash;
          return hash && rpc("eth_getTransactionByHash", [hash]);
        };
        await expect.poll(find, PATIENT).toBeTruthy();
        return find();
      },
    };
  }

  return {
    ...{ world, rpc, wallet, client, token, pay },
    mine: (blocks = 1) => rpc("anvil_mine", [toHex(blocks)]),
    async spikeTo(gwei: string) {
      await rpc("anvil_setNextBlockBaseFeePerGas", [toHex(parseGwei(gwei))]);
      await rpc("evm_mine");
    },
    /** What the grant has used: `amount` and `fee`, in ETH. */
    async used() {
      const { meters } = (await world.http("GET", "/v1/budgets", { token })).body.grants[0];
      return Object.fromEntries(meters.map(({ kind, used }) => [kind, used]));
    },
    /** Waits until the tracker has looked at the chain this many more times. */
    async passes(count: number) {
      const target = world.proxy.count("eth_blockNumber") + count;
      await expect.poll(() => world.proxy.count("eth_blockNumber"), PATIENT).toBeGreaterThanOrEqual(target);
    },
  };
}

export const whenSending = (fault) => (call) => (call.method === "eth_sendRawTransaction" ? fault : undefined);
