import { generateKeyPairSync, type KeyObject, sign } from "node:crypto";
import type { Role } from "@clavion/types/internal";
import { type Proof, type ProofPurpose, proofMessage } from "@clavion/types/internal/api/auth";

export interface TestKey {
  readonly privateKey: KeyObject;
  readonly publicKey: string;
  prove(purpose: ProofPurpose, role: Role, issued: { challenge: string; serverId: string }): Proof;
}

/** A fresh Ed25519 identity that signs whatever a test asks it to. */
export function newTestKey(): TestKey {
  const pair = generateKeyPairSync("ed25519");
  const publicKey = pair.publicKey.export({ type: "spki", format: "der" }).subarray(-32).toString("hex");
  return {
    privateKey: pair.privateKey,
    publicKey,
    prove(purpose, role, { challenge, serverId }) {
      const message = proofMessage({ purpose, serverId, role, publicKey, challenge });
      return { role, publicKey, challenge, signature: sign(null, message, pair.privateKey).toString("hex") };
    },
  };
}
