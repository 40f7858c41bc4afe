import { createPrivateKey, createPublicKey, KeyObject, sign } from "node:crypto";
import { localError } from "./error.js";

/** Signs with plain Ed25519. */
export interface Signer {
  /** 64 hex digits. */
  readonly publicKey: string;
  sign(message: Uint8Array): Uint8Array | Promise<Uint8Array>;
}

/** RFC 8410: the PKCS #8 form of an Ed25519 key is these bytes and then the secret. */
const PKCS8_PREFIX = Buffer.from("302e020100300506032b657004220420", "hex");

function importKey(key: KeyObject | Uint8Array | undefined): KeyObject {
  if (key instanceof KeyObject && key.type === "private" && key.asymmetricKeyType === "ed25519") return key;
  if (!(key instanceof Uint8Array) || key.length !== 32) {
    throw localError(
      "bad_configuration",
      "An identity needs a keyFile, a signer, or a privateKey: an Ed25519 key or its 32 bytes.",
    );
  }
  const der = Buffer.concat([PKCS8_PREFIX, key]);
  const imported = createPrivateKey({ key: der, format: "der", type: "pkcs8" });
  der.fill(0);
  return imported;
}

export function signerOf(privateKey: KeyObject | Uint8Array | undefined): Signer {
  const key = importKey(privateKey);
  return {
    publicKey: createPublicKey(key).export({ type: "spki", format: "der" }).subarray(-32).toString("hex"),
    sign: (message) => sign(null, message, key),
  };
}
