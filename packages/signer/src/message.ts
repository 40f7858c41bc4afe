import { checkSignIn, type Hex, type Message, type Permit, signInText } from "@clavion/types/internal";
import { utf8ToBytes } from "@noble/hashes/utils.js";
import { hashStruct, signPrefixed, signStruct, word } from "./typed-data.js";

const PERMIT = "Permit(address owner,address spender,uint256 value,uint256 nonce,uint256 deadline)";
const PERMIT_DETAILS = "PermitDetails(address token,uint160 amount,uint48 expiration,uint48 nonce)";
const PERMIT_SINGLE = `PermitSingle(PermitDetails details,address spender,uint256 sigDeadline)${PERMIT_DETAILS}`;

function structOf(permit: Permit): Uint8Array {
  const { token, spender, amount, nonce, deadline } = permit;
  if (permit.standard === "eip2612") {
    return hashStruct(PERMIT, [permit.owner, spender, amount, nonce, deadline].map(word));
  }
  const details = hashStruct(PERMIT_DETAILS, [token, amount, permit.expiration, nonce].map(word));
  return hashStruct(PERMIT_SINGLE, [details, word(spender), word(deadline)]);
}

/** A permit or a sign-in, built here from its fields. */
export function signMessageWithKey(key: Uint8Array, message: Message): Hex {
  if (message.type === "permit") return signStruct(key, message.domain, structOf(message));
  const text = utf8ToBytes(signInText(checkSignIn(message)));
  return signPrefixed(key, utf8ToBytes(`Ethereum Signed Message:\n${text.length}`), text);
}
