import type { Authorization, Hex, TokenDomain } from "@clavion/types/internal";
import { hashStruct, signStruct, word } from "./typed-data.js";

const FIELDS = "(address from,address to,uint256 value,uint256 validAfter,uint256 validBefore,bytes32 nonce)";

/** EIP-3009. */
export function signAuthorizationWithKey(key: Uint8Array, domain: TokenDomain, authorization: Authorization): Hex {
  const { from, to, value, validAfter, validBefore, nonce, toReceive } = authorization;
  const type = `${toReceive ? "Receive" : "Transfer"}WithAuthorization${FIELDS}`;
  return signStruct(key, domain, hashStruct(type, [from, to, value, validAfter, validBefore, nonce].map(word)));
}
