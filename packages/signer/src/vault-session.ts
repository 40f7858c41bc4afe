import { type Reader, tables } from "@clavion/store";
import { ClavionError } from "@clavion/types/internal";
import { decryptKeyring, type Keyring, wipeKeyring } from "./keyring.js";
import type { Tables, VaultRow } from "./schema.js";

export type VaultState = "unbootstrapped" | "sealed" | "unsealed";

/** What this node holds of the vault. Nodes share the database, but each is unsealed on its own. */
export interface VaultSession {
  state(): VaultState;
  onChange(listener: (state: VaultState) => void): () => void;
  /** Use the result before the next `await`: a seal wipes it in place. */
  held(): Keyring | undefined;
  /** Like `held`, but throws `vault_sealed`. */
  keyring(): Keyring;
  /** Takes over `keyring`, and wipes the one before it. The state changes only with the next `follow`. */
  hold(keyring: Keyring, sealCount: number): void;
  drop(): void;
  /** Catches up with the stored vault, which another node may have created, sealed or rotated. */
  follow(row: VaultRow): void;
}

export function readVaultRow(reader: Reader): Promise<VaultRow | undefined> {
  return tables<Tables>(reader).selectFrom("vault").selectAll().where("id", "=", 1).executeTakeFirst();
}

export function notSetUp(): ClavionError {
  return new ClavionError("conflict", "There is no vault yet. Create it with `clavion init`, or in the console.");
}

export function createVaultSession(): VaultSession {
  const listeners = new Set<(state: VaultState) => void>();
  let state: VaultState = "unbootstrapped";
  let held: { keyring: Keyring; sealCount: number } | undefined;

  function enter(next: VaultState): void {
    if (next === state) return;
    state = next;
    for (const listener of [...listeners]) listener(next);
  }

  function hold(keyring: Keyring, sealCount: number): void {
    if (held) wipeKeyring(held.keyring);
    held = { keyring, sealCount };
  }

  function drop(): void {
    if (held) wipeKeyring(held.keyring);
    held = undefined;
    if (state === "unsealed") enter("sealed");
  }

  return {
    state: () => state,
    onChange(listener) {
      listeners.add(listener);
      return () => listeners.delete(listener);
    },
    held: () => held?.keyring,
    keyring() {
      if (held) return held.keyring;
      if (state === "unbootstrapped") throw new ClavionError("vault_sealed", notSetUp().message);
      throw new ClavionError("vault_sealed", "The vault is sealed. An operator can open it with `clavion unseal`.");
    },
    hold,
    drop,
    follow(row) {
      // Both counters only rise, so a row that was read before this node's own change does no harm.
      if (held && row.seal_count > held.sealCount) drop();
      if (held && row.root_version > held.keyring.rootVersion) {
        const rotated = decryptKeyring(held.keyring.sealKey, row);
        // If the passphrase was changed too, this node has to be given the new one.
        if (rotated) hold(rotated, held.sealCount);
        else drop();
      }
      enter(held ? "unsealed" : "sealed");
    },
  };
}
