// The fault run's wallets, clients and grants. New clients take over for each thousand intents, since one client may
// have only so many refusals, unsent intents and hold-ups, and would spend the rest of a long run being turned away.
import { formatUnits, maxUint256 } from "viem";
import { DEPOSIT } from "../support/calling.js";
import { giveGrant } from "../support/granting.js";
import { DELEGATION } from "../support/profiles/delegated-slot.js";
import { deployVault } from "../support/protocols/index.js";
import { randomAddress, type World } from "../support/world.js";
import { addSharedKey } from "./scene.js";

export const SHIFT_INTENTS = 1000;
export const FUNDS = { eth: "1000", usdc: "1000000" };
const PAYERS = 3;
/** anvil copies and hashes its whole state for each block, so a new address for each payment would slow the chain. */
const RECIPIENTS = 200;

export async function furnishCast(world: World) {
  const { devnet } = world;
  const payers = [];
  while (payers.length < PAYERS) payers.push(await addSharedKey(world, FUNDS));
  await devnet.rpc("anvil_setCode", [payers.at(-1).address, DELEGATION]);
  const wallets = {
    /** Its callers are given the signed bytes, which are never sped up. */
    bytes: await addSharedKey(world, FUNDS),
    /** It has a standing allowance for the router. */
    trader: await world.addWallet(FUNDS),
    /** Its swaps have to give their own. */
    planner: await world.addWallet({ ...FUNDS, weth: "100" }),
    saver: await world.addWallet(FUNDS),
  };
  await devnet.setAllowance(world.usdc.address, wallets.trader.address, devnet.router, maxUint256 / 2n ** 160n);
  return {
    ...wallets,
    payers,
    /** USDC asks a wallet with code to vouch for its signatures, which the delegated one can't. */
    buyers: payers.slice(0, -1),
    all: [...payers, ...Object.values(wallets)],
    recipients: Array.from({ length: RECIPIENTS }, randomAddress),
    spender: randomAddress(),
    vault: await deployVault(devnet),
  };
}

export type Cast = Awaited<ReturnType<typeof furnishCast>>;

/** A client, with the id of each of its grants by `grantOf(wallet, asset, action)`. */
async function hire(world: World, name: string, cast: Cast, terms: object[]) {
  const { token } = await world.addClient(
    name,
    cast.all.map(({ id }) => id),
  );
  const budgets = { limits: [{ amount: "500", window: "24h" }], feeLimit: { amount: "50", window: "24h" } };
  const grants = [];
  for (const fields of terms) {
    const { id } = await giveGrant(world, { client: name, ...budgets, ...fields });
    grants.push({ id, ...fields });
  }
  const grantOf = (wallet: string, asset: string, action: string) =>
    grants.find((grant) => grant.wallet === wallet && grant.asset === asset && grant.actions.includes(action)).id;
  return { token, grantOf };
}

/** `agent` pays unattended, and each payment of `asker` needs a person. */
export async function hireShift(world: World, cast: Cast, { index, payments }) {
  const { payers, bytes, trader, planner, saver, spender, vault } = cast;
  const paying = (wallets, more) =>
    wallets.flatMap(({ address: wallet }) => [
      { wallet, asset: "ETH", actions: ["transfer"], ...more },
      { wallet, asset: "USDC", actions: ["transfer", "x402"], ...more },
    ]);
  // Payments average 0.005 whole units, so the first wallet's budgets run out about half way through the shift.
  const scant = [{ amount: ((payments * 0.005) / PAYERS / 4).toFixed(4), window: "24h" }];
  const swapping = ({ address: wallet }, asset: string, assetsOut: string[]) => ({
    ...{ wallet, asset, assetsOut },
    actions: ["swap"],
    maxSlippageBps: 300,
  });
  return {
    agent: await hire(world, `agent-${index}`, cast, [
      ...paying(payers.slice(0, 1), { limits: scant }),
      ...paying([...payers.slice(1), bytes], {}),
      swapping(trader, "USDC", ["WETH"]),
      swapping(planner, "USDC", ["WETH"]),
      swapping(planner, "ETH", ["WETH", "USDC"]),
      swapping(planner, "WETH", ["ETH"]),
      { wallet: trader.address, asset: "USDC", actions: ["approve"], spenders: [spender] },
      { wallet: saver.address, asset: "USDC", actions: ["call"], calls: [{ to: vault.address, function: DEPOSIT }] },
    ]),
    asker: await hire(
      world,
      `asker-${index}`,
      cast,
      paying(payers, { perTransaction: formatUnits(1n, 6), onExceed: "ask" }),
    ),
  };
}
