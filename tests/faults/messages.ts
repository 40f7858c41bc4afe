// The fault run's messages, from a wallet of their own: permits, whose budget runs out about half way, EIP-3009 payments
// that nobody collects, and sign-ins.
import { parseAmount } from "@clavion/types";
import { formatUnits, stringify, verifyMessage, verifyTypedData } from "viem";
import { expect } from "vitest";
import { secondsFromNow, signInTo, usdcAuthorization, usdcPermit } from "../support/messages.js";
import { randomAddress, type World } from "../support/world.js";
import { operate } from "./scene.js";
import type { Random, Tally } from "./weather.js";

const SPENDER = randomAddress();
const DOMAIN = "app.example";
const LARGEST = 9999;
const IN_TURN = ["permit", "eip3009", "permit", "sign_in"];
const PAYMENT_SECONDS = 20;

export const isMessage = ({ action }) => IN_TURN.includes(action);

export async function grantMessages(world: World, client: string, wallet: string, count: number) {
  const limits = [{ amount: formatUnits(BigInt(Math.ceil((count * LARGEST) / 8)), 6), window: "24h" }];
  const grants = [
    { asset: "USDC", actions: ["permit"], spenders: [SPENDER], limits },
    { asset: "USDC", actions: ["eip3009"], limits: [{ amount: "100", window: "24h" }] },
    { actions: ["sign_in"], domains: [DOMAIN] },
  ];
  for (const terms of grants) await operate(world, "POST", "/v1/grants", { client, wallet, chainId: 8453, ...terms });
}

/** A recipient of its own, or an end that grows with `index`, tells it from the others in the ledger. */
export function drawMessage(world: World, address: string, random: Random, { index, startedAt }) {
  const action = IN_TURN[index % IN_TURN.length];
  const [value, deadline] = [BigInt(random.between(1, LARGEST)), Math.floor(startedAt / 1000) + 3600 + index];
  const endsThen = ({ validUntil }) => validUntil === deadline * 1000;
  const typed = (data, isOwn) => ({
    entrance: "message",
    action,
    call: { method: "eth_signTypedData_v4", params: [address, stringify(data)] },
    isOwn,
    verify: (signature) => verifyTypedData({ ...data, address, signature }),
  });
  if (action === "permit") {
    return typed(usdcPermit(world.usdc.address, { owner: address, spender: SPENDER, value, deadline }), endsThen);
  }
  if (action === "eip3009") {
    const fields = { from: address, to: randomAddress(), value, validBefore: secondsFromNow(PAYMENT_SECONDS) };
    return typed(usdcAuthorization(world.usdc.address, fields), ({ summary }) => summary.recipient === fields.to);
  }
  const message = signInTo(DOMAIN, address, { expirationTime: new Date(deadline * 1000) });
  return {
    entrance: "message",
    action,
    call: { method: "personal_sign", params: [message, address] },
    isOwn: endsThen,
    verify: (signature) => verifyMessage({ address, message, signature }),
  };
}

/** However often each was asked for, it was signed and charged at most once, and no signature went out uncharged. */
export async function checkMessages(
  world: World,
  owner: string,
  messages,
  { ledger, tally }: { ledger; tally: Tally },
) {
  const signed = ledger.filter((view) => isMessage(view) && view.validUntil !== undefined);
  for (const { action, call, isOwn, verify, replies } of messages) {
    const states = signed.filter(isOwn).map(({ state }) => state);
    const signatures = replies.map(({ body }) => body.result).filter(Boolean);
    const story = stringify({ call, replies, states });
    const once = [action === "eip3009" ? "expired" : "signed"];
    // A payment may run out between a signature that nobody heard and the retry.
    const ranOut = replies.some(({ body }) => body.error?.message.includes("has passed"));
    if (signatures.length > 0) expect(states, story).toEqual(once);
    else expect(ranOut ? [[], once] : [[]], story).toContainEqual(states);
    for (const signature of signatures) expect(await verify(signature), story).toBe(true);
    tally(`${action} ${states[0] ?? "denied"}`);
  }
  expect(new Set(signed.map(({ action }) => action))).toEqual(new Set(IN_TURN));

  const { grants } = await operate(world, "GET", "/v1/grants");
  const meterOf = (action) =>
    grants.find(({ wallet, actions }) => wallet.address === owner && actions.includes(action)).meters[0];
  const permits = signed.filter(({ action }) => action === "permit");
  const charged = permits.reduce((sum, { summary }) => sum + BigInt(summary.amount), 0n);
  expect(parseAmount(meterOf("permit").used, 6)).toBe(charged);
  expect(charged).toBeLessThanOrEqual(parseAmount(meterOf("permit").limit, 6));
  expect(meterOf("eip3009").used).toBe("0");
}
