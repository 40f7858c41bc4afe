import { encodeFunctionData, parseAbiItem } from "viem";
import { expect } from "vitest";
import { giveGrant } from "./granting.js";

export const DEPOSIT = "deposit(uint256,address)";

/** One call of an order. */
export const callTo = (to, signature, ...args) => ({
  to,
  data: encodeFunctionData({ abi: [parseAbiItem(`function ${signature}`)], args }),
});

export const usdc = (whole) => BigInt(whole * 1e6);

/** A client of its own, with a wallet that holds 1 ETH and 1,000 USDC. */
export async function callerIn(world) {
  const { address: wallet, id: walletId } = await world.addWallet({ eth: "1", usdc: "1000" });
  const { name, token, client } = await world.addClient(undefined, [walletId]);
  const { devnet } = world;
  const USDC = world.usdc.address;
  const post = (path, calls, more) => world.http("POST", path, { token, body: { type: "call", calls, ...more } });
  const approve = (spender, whole) => callTo(USDC, "approve(address,uint256)", spender, usdc(whole));
  return {
    name,
    wallet,
    token,
    approve,
    pay: (to, whole) => callTo(USDC, "transfer(address,uint256)", to, usdc(whole)),
    /** The two calls of a deposit. */
    deposit: (vault, whole, receiver = wallet) => [
      approve(vault, whole),
      callTo(vault, DEPOSIT, usdc(whole), receiver),
    ],
    grant: (fields) => giveGrant(world, { client: name, wallet, ...fields }),
    mayCall: (to, signature, fields = {}) =>
      giveGrant(world, { client: name, wallet, actions: ["call"], calls: [{ to, function: signature }], ...fields }),
    order: async (calls, more = {}) => (await post("/v1/orders", calls, more)).body,
    async until(id, expected) {
      await expect.poll(() => client.getIntent(id), { interval: 50 }).toMatchObject(expected);
      return client.getIntent(id);
    },
    usdc: async () => Number(await devnet.balanceOf(USDC, wallet)) / 1e6,
    allowance: (spender) => devnet.allowanceOf(USDC, wallet, spender),
    nonce: async () => Number(await devnet.rpc("eth_getTransactionCount", [wallet, "pending"])),
    /** Of each meter of its newest grant, or of the one given. */
    async used(grant = undefined) {
      const { grants } = (await world.http("GET", "/v1/budgets", { token })).body;
      return grants.find(({ id }) => !grant || id === grant.id).meters.map(({ used }) => used);
    },
  };
}
