// Messages as programs write them with viem.
import { randomBytes } from "node:crypto";
import { createWalletClient, http, publicActions, toHex } from "viem";
import { base } from "viem/chains";
import { createSiweMessage, generateSiweNonce } from "viem/siwe";

const PERMIT2 = "0x000000000022D473030F116dDEE9F6B43aC78BA3";
const AUTHORIZATION = "address from,address to,uint256 value,uint256 validAfter,uint256 validBefore,bytes32 nonce";

export const members = (list: string) =>
  list.split(",").map((member) => ({ type: member.split(" ")[0], name: member.split(" ")[1] }));

export const secondsFromNow = (seconds: number) => BigInt(Math.floor(Date.now() / 1000) + seconds);

export function walletThrough(url: string, token: string, account: string, signal?: AbortSignal) {
  const fetchOptions = { headers: { authorization: `Bearer ${token}` }, signal };
  const transport = http(`${url}/rpc/8453`, { fetchOptions, timeout: 100_000, retryCount: 0 });
  return createWalletClient({ account, chain: base, transport }).extend(publicActions);
}

const usdcDomain = (token: string) => ({ name: "USD Coin", version: "2", chainId: 8453, verifyingContract: token });

export function usdcPermit(token: string, message: object) {
  return {
    domain: usdcDomain(token),
    types: { Permit: members("address owner,address spender,uint256 value,uint256 nonce,uint256 deadline") },
    primaryType: "Permit",
    message: { nonce: 0n, deadline: secondsFromNow(3600), ...message },
  };
}

/** With the times of Uniswap's own app: 30 minutes for the signature, and 30 days for the allowance. */
export function permitSingle({ spender, sigDeadline = secondsFromNow(1800), ...details }) {
  return {
    domain: { name: "Permit2", chainId: 8453, verifyingContract: PERMIT2 },
    types: {
      PermitSingle: members("PermitDetails details,address spender,uint256 sigDeadline"),
      PermitDetails: members("address token,uint160 amount,uint48 expiration,uint48 nonce"),
    },
    primaryType: "PermitSingle",
    message: {
      details: { expiration: Number(secondsFromNow(30 * 86_400)), nonce: 0, ...details },
      spender,
      sigDeadline,
    },
  };
}

export function usdcAuthorization(token: string, message: object, primaryType = "TransferWithAuthorization") {
  return {
    domain: usdcDomain(token),
    types: { [primaryType]: members(AUTHORIZATION) },
    primaryType,
    message: { validAfter: 0n, validBefore: secondsFromNow(300), nonce: toHex(randomBytes(32)), ...message },
  };
}

export function signInTo(domain: string, address: string, more = {}) {
  const uri = `https://${domain}/login`;
  return createSiweMessage({ domain, address, uri, chainId: 8453, version: "1", nonce: generateSiweNonce(), ...more });
}
