import { tables } from "@clavion/store";
import { recoverTransactionAddress } from "viem";
import { describe, expect, test } from "vitest";
import { DIALECTS, openTestStore } from "../../../tests/support/stores.js";
import { migrations } from "./schema.js";
import { openVault } from "./vault.js";

const PASSPHRASE = "correct horse battery";
const NEXT = "another fine passphrase";
const TRANSACTION = {
  chainId: 8453,
  nonce: 0,
  to: `0x${"1".repeat(40)}`,
  value: 1n,
  data: "0x",
  gas: 21000n,
  maxFeePerGas: 2n,
  maxPriorityFeePerGas: 1n,
};
const fail = () => Promise.reject(new Error("disk full"));
const open = (store) => openVault({ store, clock: () => 1000, kdfCost: { memoryKiB: 8, passes: 1 } });
/** A node that misses every notification. */
const deaf = (store) => ({ ...store, subscribe: () => () => {} });

describe.each(DIALECTS)("on %s", (dialect) => {
  async function setUp() {
    const store = await openTestStore(dialect, migrations);
    const vault = await open(store);
    await vault.create(PASSPHRASE);
    const wallet = await vault.addWallet({ kind: "generate" }, { label: "Payroll" });
    const signer = async (node, address = wallet.address) =>
      recoverTransactionAddress({
        serializedTransaction: (await node.signTransaction(store, address, TRANSACTION)).raw,
      });
    const tamper = (change) => store.transaction((tx) => change(tables(tx)).execute());
    return { store, vault, wallet, signer, tamper };
  }

  test("it signs only while unsealed, and a new process starts sealed", async () => {
    const { store, vault, wallet, signer } = await setUp();
    const states = [];
    vault.onChange((state) => states.push(state));
    const tag = vault.rowKey.tag("grants", ["a", 1]);
    expect(await signer(vault)).toBe(wallet.address);
    await expect(signer(vault, TRANSACTION.to)).rejects.toMatchObject({ code: "signing_failed" });
    expect((await open(store)).state()).toBe("sealed");

    await vault.seal();
    await expect(signer(vault)).rejects.toMatchObject({ code: "signing_failed" });
    expect(() => vault.rowKey.verify("grants", ["a", 1], tag)).toThrow("sealed");
    expect(await vault.listWallets(store)).toEqual([wallet]);
    await expect(vault.unseal(NEXT)).rejects.toMatchObject({ code: "wrong_passphrase" });

    await vault.unseal(PASSPHRASE);
    expect(await signer(vault)).toBe(wallet.address);
    expect(states).toEqual(["sealed", "unsealed"]);
    expect(vault.rowKey.verify("grants", ["a", 1], tag)).toBe(true);
    expect(vault.rowKey.verify("grants", ["a", "1"], tag)).toBe(false);
    expect(vault.rowKey.verify("clients", ["a", 1], tag)).toBe(false);
    expect(vault.rowKey.verify("grants", ["a", 1], null)).toBe(false);
  });

  test("of two nodes that create it at once, one wins and the other finds it sealed", async () => {
    const store = await openTestStore(dialect, migrations);
    const nodes = [await open(store), await open(store)];
    await expect(nodes[0].create(PASSPHRASE, fail)).rejects.toThrow("disk full");
    expect([nodes[0].state(), nodes[0].rowKey.available()]).toEqual(["unbootstrapped", false]);
    const results = await Promise.allSettled(nodes.map((node) => node.create(PASSPHRASE)));
    expect(results.map((result) => result.reason?.code).sort()).toEqual(["conflict", undefined]);
    await expect
      .poll(() => nodes.map((node) => node.state()).sort(), { timeout: 20_000 })
      .toEqual(["sealed", "unsealed"]);
  });

  test("a seal reaches every node, even one that missed the notification", async () => {
    const { store, vault, signer } = await setUp();
    const [told, untold] = [await open(store), await open(deaf(store))];
    await Promise.all([told.unseal(PASSPHRASE), untold.unseal(PASSPHRASE)]);
    await vault.seal();
    await expect.poll(() => told.state(), { timeout: 20_000 }).toBe("sealed");
    await expect(signer(untold)).rejects.toMatchObject({ code: "signing_failed" });
    expect(untold.state()).toBe("sealed");
  });

  test("a node seals itself even when the database fails", async () => {
    const { vault } = await setUp();
    await expect(vault.seal(fail)).rejects.toThrow("disk full");
    expect(vault.state()).toBe("sealed");
  });

  test("a passphrase change is all or nothing", async () => {
    const { store, vault, wallet, signer } = await setUp();
    await expect(vault.changePassphrase(NEXT, NEXT)).rejects.toMatchObject({ code: "wrong_passphrase" });
    await expect(vault.changePassphrase(PASSPHRASE, NEXT, fail)).rejects.toThrow("disk full");
    await vault.changePassphrase(PASSPHRASE, NEXT);
    const restarted = await open(store);
    await expect(restarted.unseal(PASSPHRASE)).rejects.toMatchObject({ code: "wrong_passphrase" });
    await restarted.unseal(NEXT);
    expect([await signer(vault), await signer(restarted)]).toEqual([wallet.address, wallet.address]);
  });

  test("a rotation is all or nothing, keeps what the subkeys protect, and is followed by other nodes", async () => {
    const { store, vault, wallet, signer, tamper } = await setUp();
    const other = await open(deaf(store));
    await other.unseal(PASSPHRASE);
    const kept = (node) => [node.rowKey.tag("t", []), node.checkpointKey.publicKey()];
    const [before, wrapped] = [kept(vault), vault.wrapSecret("tls", Uint8Array.of(7))];
    const old = await tables(store).selectFrom("wallets").select("secret").executeTakeFirst();

    await expect(vault.rotateRootKey(PASSPHRASE, fail)).rejects.toThrow("disk full");
    expect(await signer(vault)).toBe(wallet.address);
    expect(await vault.rotateRootKey(PASSPHRASE)).toBe(2);

    const added = await other.addWallet({ kind: "generate" });
    expect([await signer(other), await signer(vault, added.address)]).toEqual([wallet.address, added.address]);
    expect([kept(vault), kept(other)]).toEqual([before, before]);
    expect(vault.unwrapSecret("tls", wrapped)).toEqual(Uint8Array.of(7));
    expect(() => vault.unwrapSecret("other", wrapped)).toThrow("changed outside Clavion");
    expect(await vault.rootKeyHistory(store)).toEqual([
      { version: 2, createdAt: 1000, retiredAt: null },
      { version: 1, createdAt: 1000, retiredAt: 1000 },
    ]);
    await tamper((db) => db.updateTable("wallets").set(old).where("id", "=", wallet.id));
    await expect(signer(vault)).rejects.toMatchObject({ code: "integrity_failure" });
  });

  test("a node that knows only the old passphrase is sealed by the next rotation", async () => {
    const { store, vault, wallet, signer } = await setUp();
    const other = await open(store);
    await other.unseal(PASSPHRASE);
    await vault.changePassphrase(PASSPHRASE, NEXT);
    expect(await signer(other)).toBe(wallet.address);
    await vault.rotateRootKey(NEXT);
    await expect(signer(other)).rejects.toMatchObject({ code: "signing_failed" });
    expect(await signer(vault)).toBe(wallet.address);
  });

  test("a wallet is found by id or address in any case, labelled, and never added twice", async () => {
    const { store, vault, wallet } = await setUp();
    for (const key of [wallet.id, wallet.address.toLowerCase(), wallet.address.toUpperCase()]) {
      expect(await vault.findWallet(store, key)).toEqual(wallet);
    }
    await store.transaction((tx) => vault.labelWallet(tx, wallet.id, null));
    expect(await vault.listWallets(store)).toEqual([{ ...wallet, label: null }]);
    const source = { kind: "privateKey", privateKey: "11".repeat(32) };
    await vault.addWallet(source);
    await expect(vault.addWallet(source)).rejects.toMatchObject({ code: "conflict" });
  });

  test.each([{ id: "another" }, { label: "Petty cash" }, { tag: "" }])(
    "a row edited to %o is refused",
    async (edit) => {
      const { store, vault, wallet, tamper } = await setUp();
      await tamper((db) => db.updateTable("wallets").set(edit));
      const refusal = { code: "integrity_failure", table: "wallets", row: wallet.address };
      await expect(vault.findWallet(store, wallet.address)).rejects.toMatchObject(refusal);
      await expect(vault.listWallets(store)).rejects.toMatchObject(refusal);
      await expect(store.transaction((tx) => vault.labelWallet(tx, wallet.address, "x"))).rejects.toMatchObject(
        refusal,
      );
    },
  );

  test("a key moved to another wallet's row does not sign", async () => {
    const { store, vault, wallet, signer, tamper } = await setUp();
    const { id } = await vault.addWallet({ kind: "generate" });
    const stolen = await tables(store).selectFrom("wallets").select("secret").where("id", "=", id).executeTakeFirst();
    await tamper((db) => db.updateTable("wallets").set(stolen).where("id", "=", wallet.id));
    await expect(signer(vault)).rejects.toMatchObject({ code: "integrity_failure" });
  });

  test("deleting the vault's row does not open the way to a new one", async () => {
    const { store, tamper } = await setUp();
    await tamper((db) => db.deleteFrom("vault"));
    await expect((await open(store)).create(NEXT)).rejects.toMatchObject({ code: "integrity_failure" });
  });
});
