import { IntegrityError, locks, type Reader, type Store, type Tx, tables } from "@clavion/store";
import { ClavionError, type Clock } from "@clavion/types/internal";
import { randomBytes } from "@noble/hashes/utils.js";
import { borrow, KEY_BYTES } from "./cipher.js";
import { decryptKeyring, encryptKeyring, type Keyring, newKeyring, wipeKeyring } from "./keyring.js";
import { checkNewPassphrase, deriveSealKey, type KdfCost, newKdf, wrongPassphrase } from "./passphrase.js";
import { type Tables, VAULT_LOCK, type VaultRow } from "./schema.js";
import { notSetUp, readVaultRow, type VaultSession } from "./vault-session.js";
import { rewrapWallets } from "./wallets.js";

export const VAULT_CHANNEL = "vault";

/** Work that commits or fails together with a change to the vault, such as its audit event. */
type Alongside = (tx: Tx) => Promise<unknown>;

export interface Lifecycle {
  /** Leaves this node unsealed. `rowKey` already works inside `alongside`. */
  create(passphrase: string, alongside?: Alongside): Promise<void>;
  /** Unseals this node only. The passphrase is checked even if it is unsealed already. Keys work inside `alongside`. */
  unseal(passphrase: string, alongside?: Alongside): Promise<void>;
  /** Seals every node, once signatures under way are done. This node is sealed even if the database fails. */
  seal(alongside?: Alongside): Promise<void>;
  /** Works sealed or unsealed, and leaves that as it is. */
  changePassphrase(current: string, next: string, alongside?: Alongside): Promise<void>;
  /** Encrypts everything under a new root key and destroys the old one. Returns the new key's version. */
  rotateRootKey(passphrase: string, alongside?: (tx: Tx, version: number) => Promise<unknown>): Promise<number>;
  /** Newest first. */
  rootKeyHistory(reader: Reader): Promise<{ version: number; createdAt: number; retiredAt: number | null }[]>;
}

async function existingRow(reader: Reader): Promise<VaultRow> {
  const row = await readVaultRow(reader);
  if (!row) throw notSetUp();
  return row;
}

async function refuseSecondVault(reader: Reader): Promise<void> {
  if (await readVaultRow(reader)) {
    throw new ClavionError(
      "conflict",
      "The vault exists already, and was left as it is. Open it with `clavion unseal`.",
    );
  }
  // Deleting the vault's row must not let someone set up an installation afresh as its operator.
  const trace = await tables<Tables>(reader).selectFrom("vault_root_keys").select("version").executeTakeFirst();
  if (trace) throw new IntegrityError("vault", "1");
}

export function createLifecycle(
  session: VaultSession,
  { store, clock, kdfCost }: { store: Store; clock: Clock; kdfCost?: KdfCost | undefined },
): Lifecycle {
  async function openKeyring(passphrase: string): Promise<{ keyring: Keyring; row: VaultRow }> {
    const row = await existingRow(store);
    const keyring = await borrow(await deriveSealKey(passphrase, row.kdf), (key) => decryptKeyring(key, row));
    if (!keyring) throw wrongPassphrase();
    return { keyring, row };
  }

  /** An unsealed node that learns the current seal key keeps it, and so can follow the next rotation. */
  function adoptSealKey(sealKey: Uint8Array, row: VaultRow): void {
    session.follow(row);
    const keyring = session.held()?.rootVersion === row.root_version && decryptKeyring(sealKey, row);
    if (keyring) session.hold(keyring, row.seal_count);
  }

  /** Replaces the stored keyring with `next`, provided that it is still the one read as `before`. */
  async function replaceKeyring(before: VaultRow, next: Keyring, kdf: string, work?: Alongside): Promise<void> {
    const row = await store.transaction(async (tx) => {
      await tx.lock(VAULT_LOCK);
      const replaced = await tables<Tables>(tx)
        .updateTable("vault")
        .set({ kdf, ...encryptKeyring(next) })
        .where("root_key", "=", before.root_key)
        .returningAll()
        .executeTakeFirst();
      if (!replaced) {
        throw new ClavionError(
          "conflict",
          "Someone else changed the vault's keys meanwhile. Nothing was done; try again.",
        );
      }
      await work?.(tx);
      tx.notify(VAULT_CHANNEL, "changed");
      return replaced;
    });
    adoptSealKey(next.sealKey, row);
  }

  return {
    async create(passphrase, alongside) {
      checkNewPassphrase(passphrase);
      await refuseSecondVault(store);
      const kdf = newKdf(kdfCost);
      const keyring = newKeyring(await deriveSealKey(passphrase, kdf));
      const row = { id: 1, kdf, ...encryptKeyring(keyring), seal_count: 0, guesses: 0, guessed_at: 0 };
      try {
        await store.transaction(async (tx) => {
          await tx.lock(locks.rights, VAULT_LOCK);
          await refuseSecondVault(tx);
          await tables<Tables>(tx).insertInto("vault").values(row).execute();
          await tables<Tables>(tx).insertInto("vault_root_keys").values({ version: 1, created_at: clock() }).execute();
          if (session.held() !== keyring) session.hold(keyring, row.seal_count);
          await alongside?.(tx);
          tx.notify(VAULT_CHANNEL, "created");
        });
      } catch (error) {
        if (session.held() === keyring) session.drop();
        wipeKeyring(keyring);
        throw error;
      }
      session.follow(row);
    },

    async unseal(passphrase, alongside) {
      const { keyring, row } = await openKeyring(passphrase);
      const wasUnsealed = session.state() === "unsealed";
      try {
        // The derivation took a while. A seal made meanwhile wins, and a rotation is followed.
        const latest = await existingRow(store);
        session.hold(keyring, row.seal_count);
        session.follow(latest);
        session.keyring();
        if (alongside) await store.transaction(alongside);
      } catch (error) {
        // An unseal that can't be recorded is taken back.
        if (!wasUnsealed) session.drop();
        if (session.held() !== keyring) wipeKeyring(keyring);
        throw error;
      }
    },

    async seal(alongside) {
      try {
        await store.transaction(async (tx) => {
          await tx.lock(locks.rights, VAULT_LOCK);
          const row = await existingRow(tx);
          await tables<Tables>(tx)
            .updateTable("vault")
            .set({ seal_count: row.seal_count + 1 })
            .execute();
          await alongside?.(tx);
          tx.notify(VAULT_CHANNEL, "sealed");
        });
      } finally {
        session.drop();
      }
    },

    async changePassphrase(current, next, alongside) {
      checkNewPassphrase(next);
      const { keyring, row } = await openKeyring(current);
      try {
        const kdf = newKdf(kdfCost);
        await borrow(await deriveSealKey(next, kdf), (sealKey) =>
          replaceKeyring(row, { ...keyring, sealKey }, kdf, alongside),
        );
      } finally {
        wipeKeyring(keyring);
      }
    },

    async rotateRootKey(passphrase, alongside) {
      const { keyring, row } = await openKeyring(passphrase);
      const next = { ...keyring, rootKey: randomBytes(KEY_BYTES), rootVersion: keyring.rootVersion + 1 };
      try {
        adoptSealKey(keyring.sealKey, row);
        await replaceKeyring(row, next, row.kdf, async (tx) => {
          const db = tables<Tables>(tx);
          await rewrapWallets(tx, keyring.rootKey, next.rootKey);
          await db
            .updateTable("vault_root_keys")
            .set({ retired_at: clock() })
            .where("retired_at", "is", null)
            .execute();
          await db.insertInto("vault_root_keys").values({ version: next.rootVersion, created_at: clock() }).execute();
          await alongside?.(tx, next.rootVersion);
        });
        return next.rootVersion;
      } finally {
        wipeKeyring(keyring);
        wipeKeyring(next);
      }
    },

    rootKeyHistory: (reader) =>
      tables<Tables>(reader)
        .selectFrom("vault_root_keys")
        .select(["version", "created_at as createdAt", "retired_at as retiredAt"])
        .orderBy("version", "desc")
        .execute(),
  };
}
