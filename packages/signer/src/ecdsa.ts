import { createRequire } from "node:module";
import type * as Libsecp256k1 from "tiny-secp256k1";

const require = createRequire(import.meta.url);

/** Bitcoin Core's libsecp256k1, as WebAssembly. It takes 7 MB, so a daemon that has signed nothing goes without. */
let library: typeof Libsecp256k1 | undefined;
let isWipeDue = false;

/** Serves as a key and as a digest. */
const NO_SECRET = new Uint8Array(32).fill(1);

export interface Signature {
  /** r and then s, 32 bytes each. */
  readonly rs: Uint8Array;
  readonly yParity: number;
}

/** The library clears its inputs, but a copy of the key stays on its stack until the next signature overwrites it. */
function wipeStack(): void {
  isWipeDue = false;
  library?.signRecoverable(NO_SECRET, NO_SECRET);
}

/** Deterministic (RFC 6979) and low-s (EIP-2): the same digest always gives the same bytes. */
export function signDigest(key: Uint8Array, digest: Uint8Array): Signature {
  library ??= require("tiny-secp256k1") as typeof Libsecp256k1;
  if (!isWipeDue) setImmediate(wipeStack);
  isWipeDue = true;
  const { signature, recoveryId } = library.signRecoverable(digest, key);
  return { rs: signature, yParity: recoveryId };
}
