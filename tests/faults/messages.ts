// The fault run's messages, from a wallet of their own: permits, whose budget runs out about half way, EIP-3009 payments,
// of which every other is handed to the chain, and sign-ins.
import { parseAmount } from "@clavion/types";
import { formatUnits, parseEther, stringify, toHex, verifyMessage, verifyTypedData } from "viem";
import { expect } from "vitest";
import { callTo } from "../support/calling.js";
import { secondsFromNow, signInTo, usdcAuthorization, usdcPermit } from "../support/messages.js";
import { randomAddress, type World } from "../support/world.js";
import { sum } from "./books.js";
import { type Crowd, stubbornCaller } from "./crowd.js";
import { operate } from "./scene.js";
import type { Random, Tally } from "./weather.js";

const SPENDER = randomAddress();
const DOMAIN = "app.example";
const LARGEST = 9999;
const IN_TURN = ["permit", "eip3009", "permit", "sign_in"];
const PAYMENT_SECONDS = 20;
const FUNDS = 100_000_000n;
const PERMIT = "permit(address,address,uint256,uint256,bytes)";
const TRANSFER = "transferWithAuthorization(address,address,uint256,uint256,uint256,bytes32,bytes)";

export async function furnishSigner(world: World, count: number) {
  const { id, address: wallet } = await world.addWallet({ usdc: formatUnits(FUNDS, 6) });
  const { name: client, token } = await world.addClient("signer", [id]);
  const limits = [{ amount: formatUnits(BigInt(Math.ceil((count * LARGEST) / 8)), 6), window: "24h" }];
  const grants = [
    { asset: "USDC", actions: ["permit"], spenders: [SPENDER], limits },
    { asset: "USDC", actions: ["eip3009"], limits: [{ amount: "100", window: "24h" }] },
    { actions: ["sign_in"], domains: [DOMAIN] },
  ];
  for (const terms of grants) await operate(world, "POST", "/v1/grants", { client, wallet, chainId: 8453, ...terms });
  return { address: wallet, token };
}

/** From a new account, so that one which is evicted or reorged away holds up no other. */
async function relay({ devnet: { rpc } }: World, call) {
  const from = randomAddress();
  await rpc("anvil_setBalance", [from, toHex(parseEther("100"))]);
  await rpc("anvil_impersonateAccount", [from]);
  // A reorg may take the account's funds, and the payment then expires.
  await rpc("eth_sendTransaction", [{ from, gas: toHex(200_000), ...call }]).catch(() => {});
}

/** A recipient of its own, or an end that grows with `index`, tells it from the others in the ledger. */
export function drawMessage(world: World, { address, token }, random: Random, { index, startedAt }) {
  const action = IN_TURN[index % IN_TURN.length];
  const usdc = world.usdc.address;
  const [value, deadline] = [BigInt(random.between(1, LARGEST)), Math.floor(startedAt / 1000) + 5400 + index];
  const endsThen = ({ validUntil }) => validUntil === deadline * 1000;
  const typed = (data) => ({
    ...{ action, token, value },
    entrance: "eth_signTypedData_v4",
    params: [address, stringify(data)],
    verify: (signature) => verifyTypedData({ ...data, address, signature }),
  });
  if (action === "permit") {
    const permit = (signature) => callTo(usdc, PERMIT, address, SPENDER, value, deadline, signature);
    return {
      ...typed(usdcPermit(usdc, { owner: address, spender: SPENDER, value, deadline })),
      isOwn: endsThen,
      tryOnChain: (signature) => world.devnet.rpc("eth_call", [permit(signature), "latest"]),
    };
  }
  if (action === "eip3009") {
    const [to, validBefore] = [randomAddress(), secondsFromNow(PAYMENT_SECONDS)];
    const data = usdcAuthorization(usdc, { from: address, to, value, validBefore });
    const collect = (signature) =>
      relay(world, callTo(usdc, TRANSFER, address, to, value, 0n, validBefore, data.message.nonce, signature));
    return {
      ...typed(data),
      to,
      isOwn: ({ summary }) => summary.recipient === to,
      collect: index % (2 * IN_TURN.length) < IN_TURN.length ? collect : undefined,
    };
  }
  const message = signInTo(DOMAIN, address, { expirationTime: new Date(deadline * 1000) });
  return {
    ...{ action, token },
    entrance: "personal_sign",
    params: [message, address],
    isOwn: endsThen,
    verify: (signature) => verifyMessage({ address, message, signature }),
  };
}

export async function askToSign(crowd: Crowd, message) {
  const ask = () => stubbornCaller(crowd, message).rpc(message.entrance, ...message.params);
  const replies = await Promise.all(crowd.random.chance(0.15) ? [ask(), ask()] : [ask()]);
  if (replies[0].body.result) await message.collect?.(replies[0].body.result);
  return replies;
}

/**
 * However often each was asked for, it was signed and charged at most once, and no signature went out uncharged.
 * Gives the payments that were collected, and the other messages that were signed.
 */
export async function checkMessages(world: World, owner: string, messages, { ledger, check }, tally: Tally) {
  const usdcOf = (address: string) => world.devnet.balanceOf(world.usdc.address, address);
  const signed = ledger.filter((view) => IN_TURN.includes(view.action) && view.validUntil !== undefined);
  const succeeded = [];
  for (const message of messages) {
    const { action, key, to, value, isOwn, verify, tryOnChain, replies } = message;
    const views = signed.filter(isOwn);
    const states = views.map(({ state }) => state);
    const signatures = replies.map(({ body }) => body.result).filter(Boolean);
    const received = to ? await usdcOf(to) : 0n;
    if (to ? received > 0n : signatures.length > 0) succeeded.push(message);
    async function holds() {
      const paymentEnd = received > 0n ? "confirmed" : "expired";
      const once = [action === "eip3009" ? paymentEnd : "signed"];
      // A payment may run out between a signature that nobody heard and the retry.
      const ranOut = replies.some(({ body }) => body.error?.message.includes("has passed"));
      if (signatures.length > 0) expect(states).toEqual(once);
      else expect(ranOut ? [[], once] : [[]]).toContainEqual(states);
      expect([0n, value]).toContain(received);
      for (const signature of signatures) {
        expect(await verify(signature)).toBe(true);
        await tryOnChain?.(signature);
      }
    }
    await check(`${action} ${views[0]?.id ?? key}`, holds, { message, views, received });
    tally(`${action} ${states[0] ?? "denied"}`);
  }

  const { grants } = await operate(world, "GET", "/v1/grants");
  const meterOf = (action) =>
    grants.find(({ wallet, actions }) => wallet.address === owner && actions.includes(action)).meters[0];
  const valueOfAll = (kind) => sum(succeeded.filter(({ action }) => action === kind).map(({ value }) => value));
  await check("The messages' charges", async () => {
    expect(new Set(signed.map(({ action }) => action))).toEqual(new Set(IN_TURN));
    expect(parseAmount(meterOf("permit").used, 6)).toBe(valueOfAll("permit"));
    expect(valueOfAll("permit")).toBeLessThanOrEqual(parseAmount(meterOf("permit").limit, 6));
    expect(parseAmount(meterOf("eip3009").used, 6)).toBe(valueOfAll("eip3009"));
    expect(await usdcOf(owner)).toBe(FUNDS - valueOfAll("eip3009"));
  });
  return succeeded;
}
