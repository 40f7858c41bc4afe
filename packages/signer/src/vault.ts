import { createHmac, timingSafeEqual } from "node:crypto";
import { IntegrityError, type RowKey, type Store } from "@clavion/store";
import { type Clock, remembering } from "@clavion/types/internal";
import { ed25519 } from "@noble/curves/ed25519.js";
import { bytesToHex } from "@noble/hashes/utils.js";
import { decrypt, encrypt } from "./cipher.js";
import { createExchanges, type Exchanges } from "./exchanges.js";
import { type Keyring, subkey } from "./keyring.js";
import { createLifecycle, type Lifecycle, VAULT_CHANNEL } from "./lifecycle.js";
import type { KdfCost } from "./passphrase.js";
import { createVaultSession, readVaultRow, type VaultSession, type VaultState } from "./vault-session.js";
import { createWallets, type Wallets } from "./wallets.js";

export interface Vault extends Lifecycle, Wallets {
  /** This node's state. */
  state(): VaultState;
  /** The listener must not throw. Returns a function that removes it. */
  onChange(listener: (state: VaultState) => void): () => void;
  readonly exchanges: Exchanges;
  readonly rowKey: RowKey;
  /** The Ed25519 key of audit checkpoints, with hex output. Both functions throw `vault_sealed`. */
  readonly checkpointKey: { publicKey(): string; sign(message: Uint8Array): string };
  /** Encrypts a small secret for one `purpose`; the result outlives rotations. Throws `vault_sealed`. */
  wrapSecret(purpose: string, secret: Uint8Array): string;
  unwrapSecret(purpose: string, wrapped: string): Uint8Array;
  /** Wipes this node's keys, and leaves other nodes as they are. */
  close(): void;
}

function createRowKey(session: VaultSession): RowKey {
  // A row is mostly verified as it was tagged a moment ago. What is remembered goes with its keyring.
  const taggers = new WeakMap<Keyring, (text: string) => string>();
  const tag: RowKey["tag"] = (table, fields) => {
    const keyring = session.keyring();
    let tagOf = taggers.get(keyring);
    if (!tagOf) {
      tagOf = remembering((text) => createHmac("sha256", subkey(keyring, "rows")).update(text).digest("base64url"));
      taggers.set(keyring, tagOf);
    }
    return tagOf(JSON.stringify([table, ...fields]));
  };
  return {
    available: () => session.held() !== undefined,
    tag,
    verify(table, fields, stored) {
      const [expected, actual] = [Buffer.from(tag(table, fields)), Buffer.from(stored ?? "")];
      return expected.length === actual.length && timingSafeEqual(expected, actual);
    },
  };
}

/** Starts sealed. `kdfCost` is for tests and throwaway vaults, and applies only where a passphrase is set. */
export async function openVault(options: {
  store: Store;
  clock: Clock;
  kdfCost?: KdfCost | undefined;
}): Promise<Vault> {
  const { store, clock } = options;
  const session = createVaultSession();
  const rowKey = createRowKey(session);

  async function refresh(): Promise<void> {
    const row = await readVaultRow(store);
    if (row) session.follow(row);
  }

  const unsubscribe = store.subscribe(VAULT_CHANNEL, (change) => {
    // Each signature checks the stored vault anyway, so a failed read need only be made up for where it hides a seal.
    refresh().catch(() => change === "sealed" && session.drop());
  });
  await refresh();

  return {
    ...createLifecycle(session, options),
    ...createWallets(session, { store, clock, rowKey }),
    state: session.state,
    onChange: session.onChange,
    exchanges: createExchanges(options),
    rowKey,
    checkpointKey: {
      publicKey: () => bytesToHex(ed25519.getPublicKey(subkey(session.keyring(), "checkpoints"))),
      sign: (message) => bytesToHex(ed25519.sign(message, subkey(session.keyring(), "checkpoints"))),
    },
    wrapSecret: (purpose, secret) => encrypt(subkey(session.keyring(), "secrets"), purpose, secret),
    unwrapSecret(purpose, wrapped) {
      const secret = decrypt(subkey(session.keyring(), "secrets"), purpose, wrapped);
      if (!secret) throw new IntegrityError("wrapped secrets", purpose);
      return secret;
    },
    close() {
      unsubscribe();
      session.drop();
    },
  };
}
