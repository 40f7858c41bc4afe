import { type Chain, callView, wordAt } from "@clavion/chain";
import { type Address, inertText, type Permit } from "@clavion/types/internal";
import * as AbiFunction from "ox/AbiFunction";
import { eip3009, erc20 } from "../abi.js";
import { separatorOf } from "../authorization/domain.js";

const NONCES = AbiFunction.from("function nonces(address owner) returns (uint256)");
const PERMIT2_ALLOWANCE = AbiFunction.from(
  "function allowance(address owner, address token, address spender) returns (uint160, uint48, uint48)",
);

interface Standing {
  readonly allowance: bigint | undefined;
  readonly nextNonce: bigint | undefined;
}

async function readInToken(chain: Chain, wallet: Address, { token, spender }: Permit): Promise<Standing> {
  const [allowance, nonce] = await Promise.all([
    callView(chain, token, AbiFunction.encodeData(erc20.allowance, [wallet, spender])),
    callView(chain, token, AbiFunction.encodeData(NONCES, [wallet])),
  ]);
  return { allowance: wordAt(allowance), nextNonce: wordAt(nonce) };
}

async function readInPermit2(chain: Chain, wallet: Address, permit: Permit, now: number): Promise<Standing> {
  const data = AbiFunction.encodeData(PERMIT2_ALLOWANCE, [wallet, permit.token, permit.spender]);
  const answer = await callView(chain, permit.domain.verifyingContract, data);
  const hasExpired = Number(wordAt(answer, 32) ?? 0n) * 1000 < now;
  return { allowance: hasExpired ? 0n : wordAt(answer), nextNonce: wordAt(answer, 64) };
}

/** The allowance that a permit would replace, or why the chain would not take it. */
export async function readPermitState(
  chain: Chain,
  wallet: Address,
  permit: Permit,
  now: number,
): Promise<{ allowance: bigint } | { failure: string }> {
  const { domain, standard } = permit;
  const isPermit2 = standard === "permit2";
  const [answer, { allowance, nextNonce }] = await Promise.all([
    callView(chain, domain.verifyingContract, AbiFunction.getSelector(eip3009.DOMAIN_SEPARATOR)),
    isPermit2 ? readInPermit2(chain, wallet, permit, now) : readInToken(chain, wallet, permit),
  ]);
  const separator = wordAt(answer);
  if (separator === undefined || allowance === undefined || nextNonce === undefined) {
    const failure = isPermit2
      ? `Permit2 is not deployed on ${chain.name}.`
      : `Token ${permit.token} doesn't take EIP-2612 permits.`;
    return { failure };
  }
  if (separator !== separatorOf(domain)) {
    const version = domain.version === undefined ? "no version" : `version "${inertText(domain.version, 16)}"`;
    const owner = isPermit2 ? "Permit2" : `token ${permit.token}`;
    const claim = `name "${inertText(domain.name, 64)}", ${version}`;
    return { failure: `The signing domain (${claim}) is not that of ${owner}, so nothing is signed under it.` };
  }
  if (BigInt(permit.nonce) < nextNonce) {
    return { failure: `The permit's nonce ${permit.nonce} is already used. The next is ${nextNonce}.` };
  }
  return { allowance };
}
