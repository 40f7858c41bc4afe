import {
  IntegrityError,
  type Read,
  type Reader,
  type RowKey,
  remembered,
  type Store,
  type Tx,
  tables,
} from "@clavion/store";
import type { Authorization, Hex, Message, TokenDomain } from "@clavion/types/internal";
import { type Address, ClavionError, type Clock, newId, toAddress, type WalletId } from "@clavion/types/internal";
import { signAuthorizationWithKey } from "./authorization.js";
import { borrow, decrypt, encrypt } from "./cipher.js";
import { type KeySource, keyFrom } from "./key-source.js";
import { signMessageWithKey } from "./message.js";
import { type Tables, VAULT_LOCK, type WalletRow } from "./schema.js";
import { addressOf, type SignedTransaction, signWithKey, type UnsignedTransaction } from "./transaction.js";
import { notSetUp, readVaultRow, type VaultSession } from "./vault-session.js";

export interface Wallet {
  readonly id: WalletId;
  readonly address: Address;
  readonly label: string | null;
}

/** Reads throw `IntegrityError` for a row that was tampered with. While sealed that can't be checked. */
export interface Wallets {
  /** Oldest first: all of them, or `only` these. */
  listWallets(reader: Reader, only?: readonly WalletId[]): Promise<Wallet[]>;
  findWallet(reader: Reader, addressOrId: string): Promise<Wallet | undefined>;
  /** What `findWallet` reads. */
  walletRead(address: Address): Read;
  /** Throws `conflict` if the key is there already. `alongside` runs in the same transaction. */
  addWallet(
    source: KeySource,
    options?: { label?: string | null | undefined; alongside?: (tx: Tx, wallet: Wallet) => Promise<unknown> },
  ): Promise<Wallet>;
  labelWallet(tx: Tx, addressOrId: string, label: string | null): Promise<Wallet | undefined>;
  /** What a signature by this wallet reads. Its key is still wrapped. */
  signingRead(address: Address): Read;
  /** One query. Throws `signing_failed` if the vault is sealed or the wallet is absent. */
  signTransaction(reader: Reader, address: Address, transaction: UnsignedTransaction): Promise<SignedTransaction>;
  /** The same for an EIP-3009 transfer, from the wallet that it names. */
  signAuthorization(reader: Reader, domain: TokenDomain, authorization: Authorization): Promise<Hex>;
  /** The same for a permit or a sign-in. */
  signMessage(reader: Reader, address: Address, message: Message): Promise<Hex>;
}

type Description = Pick<WalletRow, "id" | "address" | "label">;

// Access is granted by id and approvers read the label, so both are bound to the address.
function taggedFields({ id, address, label }: Description): (string | null)[] {
  return [id, address, label];
}

function wrapKey(rootKey: Uint8Array, address: string, key: Uint8Array): string {
  return encrypt(rootKey, `wallet/${address}`, key);
}

function unwrapKey(rootKey: Uint8Array, row: Pick<WalletRow, "address" | "secret">): Uint8Array {
  const key = decrypt(rootKey, `wallet/${row.address}`, row.secret);
  if (!key) throw new IntegrityError("wallets", row.address);
  return key;
}

export async function rewrapWallets(tx: Tx, from: Uint8Array, to: Uint8Array): Promise<void> {
  const db = tables<Tables>(tx);
  for (const row of await db.selectFrom("wallets").select(["address", "secret"]).execute()) {
    const secret = await borrow(unwrapKey(from, row), (key) => wrapKey(to, row.address, key));
    await db.updateTable("wallets").set({ secret }).where("address", "=", row.address).execute();
  }
}

const walletWith = remembered((reader, key: { address: Address } | { id: string }) =>
  tables<Tables>(reader)
    .selectFrom("wallets")
    .select(["id", "address", "label", "tag"])
    .where((eb) => eb.and(key)),
);
const secretWithVault = remembered((reader, { address }: { address: Address }) =>
  tables<Tables>(reader)
    .selectFrom(["vault", "wallets"])
    .selectAll("vault")
    .select(["wallets.address", "wallets.secret"])
    .where("wallets.address", "=", address),
);

export function createWallets(
  session: VaultSession,
  { store, clock, rowKey }: { store: Store; clock: Clock; rowKey: RowKey },
): Wallets {
  function authenticated(row: Description & { tag: string }): Wallet {
    if (rowKey.available() && !rowKey.verify("wallets", taggedFields(row), row.tag)) {
      throw new IntegrityError("wallets", row.address);
    }
    return { id: row.id as WalletId, address: row.address as Address, label: row.label };
  }

  async function findWallet(reader: Reader, addressOrId: string): Promise<Wallet | undefined> {
    const isAddress = /^0x[0-9a-f]{40}$/i.test(addressOrId);
    const [row] = await walletWith(
      reader,
      isAddress ? { address: toAddress(`0x${addressOrId.slice(2)}`) } : { id: addressOrId.toLowerCase() },
    );
    return row && authenticated(row);
  }

  async function insertWallet(tx: Tx, wallet: Wallet, key: Uint8Array): Promise<void> {
    await tx.lock({ shared: VAULT_LOCK });
    const vault = await readVaultRow(tx);
    if (!vault) throw notSetUp();
    session.follow(vault);
    const secret = wrapKey(session.keyring().rootKey, wallet.address, key);
    const inserted = await tables<Tables>(tx)
      .insertInto("wallets")
      .values({ ...wallet, created_at: clock(), secret, tag: rowKey.tag("wallets", taggedFields(wallet)) })
      .onConflict((conflict) => conflict.column("address").doNothing())
      .returning("id")
      .executeTakeFirst();
    if (!inserted) {
      throw new ClavionError("conflict", `The wallet ${wallet.address} is in the vault already. Nothing was changed.`, {
        details: { address: wallet.address },
      });
    }
  }

  async function withKey<T>(reader: Reader, address: Address, sign: (key: Uint8Array) => T): Promise<T> {
    // The vault's row comes along, so that a seal or rotation on another node counts before its notification arrives.
    const [row] = await secretWithVault(reader, { address });
    if (row) session.follow(row);
    const keyring = session.held();
    if (!keyring) {
      throw new ClavionError("signing_failed", "The vault is sealed. An operator can open it with `clavion unseal`.");
    }
    if (!row) {
      throw new ClavionError("signing_failed", `The wallet ${address} is not in the vault. See \`clavion key list\`.`);
    }
    return borrow(unwrapKey(keyring.rootKey, row), sign);
  }

  return {
    findWallet,

    walletRead: (address) => walletWith.of({ address }),

    async listWallets(reader, only) {
      if (only?.length === 0) return [];
      // Most clients have one wallet, and each of their orders asks for it.
      if (only?.length === 1) return (await walletWith(reader, { id: only[0] as WalletId })).map(authenticated);
      const all = tables<Tables>(reader).selectFrom("wallets").select(["id", "address", "label", "tag"]);
      const query = only ? all.where("id", "in", only) : all;
      return (await query.orderBy("created_at").orderBy("address").execute()).map(authenticated);
    },

    async addWallet(source, { label = null, alongside } = {}) {
      session.keyring();
      return borrow(await keyFrom(source), (key) => {
        const wallet = { id: newId<WalletId>(), address: addressOf(key), label };
        return store.transaction(async (tx) => {
          await insertWallet(tx, wallet, key);
          await alongside?.(tx, wallet);
          return wallet;
        });
      });
    },

    async labelWallet(tx, addressOrId, label) {
      // Checked before the read too, or a row read unchecked while sealed could be given a valid tag.
      session.keyring();
      const found = await findWallet(tx, addressOrId);
      if (!found) return undefined;
      const wallet = { ...found, label };
      const tag = rowKey.tag("wallets", taggedFields(wallet));
      await tables<Tables>(tx).updateTable("wallets").set({ label, tag }).where("id", "=", wallet.id).execute();
      return wallet;
    },

    signingRead: (address) => secretWithVault.of({ address }),

    signTransaction: (reader, address, transaction) => withKey(reader, address, (key) => signWithKey(key, transaction)),

    signAuthorization: (reader, domain, authorization) =>
      withKey(reader, authorization.from, (key) => signAuthorizationWithKey(key, domain, authorization)),

    signMessage: (reader, address, message) => withKey(reader, address, (key) => signMessageWithKey(key, message)),
  };
}
