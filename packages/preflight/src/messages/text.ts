// Reads what a program gives to personal_sign.
import { ClavionError, hexSchema, MAX_SIGN_IN_CHARACTERS, parseSignIn, type SignIn } from "@clavion/types/internal";
import { type Addressee, UnknownMessage } from "./typed-data.js";

const ONLY_SIGN_IN =
  "This text is refused: personal_sign signs only a Sign-In with Ethereum message (EIP-4361), since any other text or hash could mean anything.";

function refusal(message: string): ClavionError {
  return new ClavionError("bad_request", message);
}

/** Takes the text, or its bytes in hex. Throws `bad_request`, naming why, for all but a sign-in of this wallet and chain. */
export function readText(given: unknown, { wallet, chainId }: Addressee): SignIn {
  if (typeof given !== "string") throw refusal("The params of personal_sign are the text, and then the address.");
  const isHex = hexSchema.safeParse(given).success;
  if ((isHex ? given.length / 2 - 1 : given.length) > MAX_SIGN_IN_CHARACTERS) {
    throw refusal(`The text has more than ${MAX_SIGN_IN_CHARACTERS} characters.`);
  }
  // A sign-in is ASCII, so each byte is one character, and none is lost in decoding.
  const text = isHex ? Buffer.from(given.slice(2), "hex").toString("latin1") : given;
  const fields = parseSignIn(text);
  if (!fields) throw new UnknownMessage(ONLY_SIGN_IN);
  if (fields.address !== wallet) {
    throw refusal(`The sign-in is for ${fields.address}, but ${wallet} is asked to sign it.`);
  }
  if (fields.chainId !== chainId) {
    throw refusal(`The sign-in is for chain ${fields.chainId}, but was sent to /rpc/${chainId}.`);
  }
  return { type: "sign_in", ...fields };
}
