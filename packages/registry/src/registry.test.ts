import { createHmac, randomBytes } from "node:crypto";
import { ClavionError } from "@clavion/types/internal";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { newTestKey } from "../../../tests/support/identities.js";
import { DIALECTS, openTestStore } from "../../../tests/support/stores.js";
import * as registry from "./index.js";
import { db } from "./schema.js";
import { hashToken } from "./tokens.js";

const NOW = 1_800_000_000_000;
const HOUR = 3_600_000;

function newRowKey() {
  const secret = randomBytes(32);
  const rowKey = {
    sealed: false,
    available: () => !rowKey.sealed,
    tag(table, fields) {
      if (rowKey.sealed) throw new ClavionError("vault_sealed", "sealed");
      return createHmac("sha256", secret)
        .update(JSON.stringify([table, fields]))
        .digest("hex");
    },
    verify: (table, fields, tag) => rowKey.tag(table, fields) === tag,
  };
  return rowKey;
}

const code = (expected, reason?) => (reason ? { code: expected, details: { reason } } : { code: expected });

describe.each(DIALECTS)("on %s", (dialect) => {
  async function open() {
    const store = await openTestStore(dialect, registry.migrations);
    const rowKey = newRowKey();
    const write = (work, ...rest) => store.transaction((tx) => work(tx, rowKey, ...rest));
    async function proof(key, purpose, role) {
      const issued = await registry.issueChallenge(store, role, NOW);
      return registry.checkProof(store, purpose, key.prove(purpose, role, issued), NOW);
    }
    return {
      store,
      rowKey,
      write,
      proof,
      edit: (query) => store.transaction((tx) => query(db(tx)).execute()),
      addClient: (name, walletIds = []) => write(registry.addWithToken, { role: "client", name, walletIds }, NOW),
      addOperator: (name, key = newTestKey()) =>
        write(registry.addWithKey, { role: "operator", name, publicKey: key.publicKey }, NOW),
      whoIs: (token, now = NOW) => registry.authenticate(store, rowKey, token, now),
      signIn: async (principal, key, purpose = "session") =>
        write(registry.issueSession, {
          principalId: principal.id,
          expiresAt: NOW + HOUR,
          proof: await proof(key, purpose, principal.role),
        }),
    };
  }

  describe("principals", () => {
    it("keeps a token only as its hash, and refuses it once revoked", async () => {
      const { store, write, addClient, whoIs } = await open();
      const { principal, token } = await addClient("Payroll");
      expect(await whoIs(token)).toEqual(principal);
      expect(JSON.stringify(await db(store).selectFrom("principals").selectAll().execute())).not.toContain(token);
      await expect(whoIs(hashToken(token))).rejects.toMatchObject(code("unauthorized"));
      await write(registry.revokePrincipal, principal.id, NOW);
      await expect(whoIs(token)).rejects.toMatchObject(code("unauthorized"));
    });

    it("treats names that read alike as one, and frees a name when its holder is revoked", async () => {
      const { store, rowKey, write, addClient } = await open();
      const { principal } = await addClient("Payroll");
      for (const name of ["payroll", "PAYROLL", "pay\u200broll", "ｐａｙｒｏｌｌ"]) {
        expect(await registry.findActivePrincipal(store, rowKey, name)).toEqual(principal);
        await expect(addClient(name)).rejects.toMatchObject(code("conflict"));
      }
      expect(await registry.findActivePrincipal(store, rowKey, principal.id.toUpperCase())).toEqual(principal);
      await write(registry.revokePrincipal, principal.id, NOW);
      const next = await addClient("payroll");
      expect(await registry.findActivePrincipal(store, rowKey, "Payroll")).toEqual(next.principal);
      expect(await registry.findActivePrincipal(store, rowKey, principal.id)).toBeUndefined();
    });

    it("gives a name to one of ten who race for it", async () => {
      const { addClient } = await open();
      const results = await Promise.allSettled(Array.from({ length: 10 }, () => addClient("same")));
      expect(results.filter((result) => result.status === "fulfilled")).toHaveLength(1);
    });

    it("refuses a row with any column edited", async () => {
      const { store, edit, addClient, whoIs } = await open();
      const { token } = await addClient("payroll");
      const original = await db(store).selectFrom("principals").selectAll().executeTakeFirstOrThrow();
      for (const [column, value] of Object.entries(original)) {
        const other = column === "token_hash" ? hashToken("mine") : /_at$|_version$/.test(column) ? 7 : "operator";
        await edit((q) => q.updateTable("principals").set({ [column]: other }));
        const refused = whoIs(column === "token_hash" ? "mine" : token);
        await expect(refused, column).rejects.toMatchObject(code("integrity_failure"));
        await edit((q) => q.updateTable("principals").set({ [column]: value }));
      }
      expect((await whoIs(token)).name).toBe("payroll");
    });

    it("leaves one operator when two revoke each other, and doesn't count a forged one", async () => {
      const { store, rowKey, write, edit, addClient, addOperator } = await open();
      const operators = [await addOperator("a"), await addOperator("b")];
      const { principal } = await addClient("promoted");
      await edit((q) => q.updateTable("principals").set({ role: "operator" }).where("id", "=", principal.id));
      await Promise.allSettled(operators.map(({ id }) => write(registry.revokePrincipal, id, NOW)));
      const statuses = async () =>
        (await registry.listPrincipals(store, rowKey, ["operator"])).map(({ status }) => status).sort();
      expect(await statuses()).toEqual(["active", "damaged", "revoked"]);
      await write(registry.revokePrincipal, principal.id, NOW);
      expect(await statuses()).toEqual(["active", "revoked", "revoked"]);
    });

    it.each([
      ["the neutral point", `01${"00".repeat(31)}`],
      ["a point of order 4", "00".repeat(32)],
      ["a value off the curve", `02${"00".repeat(31)}`],
    ])("refuses %s as a key", async (_what, publicKey) => {
      const { addOperator } = await open();
      await expect(addOperator("weak", { publicKey })).rejects.toMatchObject(code("bad_request"));
    });
  });

  describe("wallet access", () => {
    it("is always what was saved last, and a stale save changes nothing", async () => {
      const { store, rowKey, write, addClient } = await open();
      const { id } = (await addClient("payroll")).principal;
      const wallets = ["w1", "w2", "w3"];
      let model = { walletIds: [], version: 0 };
      const step = fc.asyncProperty(fc.subarray(wallets), fc.boolean(), async (walletIds, stale) => {
        const save = write(registry.setWalletAccess, id, { walletIds, version: model.version - Number(stale) });
        if (stale) await expect(save).rejects.toMatchObject(code("conflict"));
        else model = { walletIds, version: (await save).version };
        expect(await registry.readWalletAccess(store, rowKey, id)).toEqual(model);
        expect(await registry.walletIdsOf(store, rowKey, id)).toEqual(model.walletIds);
        for (const wallet of wallets) {
          expect(await registry.canUseWallet(store, rowKey, id, wallet)).toBe(model.walletIds.includes(wallet));
        }
      });
      await fc.assert(step, { seed: 7, numRuns: 40 });
    });

    it("refuses a removed row that is put back, and the next save clears it", async () => {
      const { store, rowKey, write, edit, addClient } = await open();
      const { id } = (await addClient("payroll", ["w1"])).principal;
      const copy = await db(store).selectFrom("wallet_access").selectAll().execute();
      await write(registry.setWalletAccess, id, { walletIds: ["w2"] });
      await edit((q) => q.insertInto("wallet_access").values(copy));
      await expect(registry.canUseWallet(store, rowKey, id, "w1")).rejects.toMatchObject(code("integrity_failure"));
      await expect(registry.walletIdsOf(store, rowKey, id)).rejects.toMatchObject(code("integrity_failure"));
      await write(registry.setWalletAccess, id, await registry.readWalletAccess(store, rowKey, id));
      expect(await registry.walletIdsOf(store, rowKey, id)).toEqual(["w2"]);
    });
  });

  describe("sessions", () => {
    it("refuses a challenge after a minute, and remembers a spent one for longer than that", async () => {
      const { store } = await open();
      const signed = newTestKey().prove("session", "client", await registry.issueChallenge(store, "client", NOW));
      const checked = await registry.checkProof(store, "session", signed, NOW + 59_999);
      await expect(registry.checkProof(store, "session", signed, NOW + 60_000)).rejects.toMatchObject(
        code("unauthorized", "challenge_expired"),
      );
      const spend = () => store.transaction((tx) => registry.spendChallenge(tx, checked));
      await spend();
      await store.transaction((tx) => registry.deleteExpired(tx, NOW + 90_000));
      await expect(spend()).rejects.toMatchObject(code("unauthorized", "challenge_used"));
      await store.transaction((tx) => registry.deleteExpired(tx, NOW + HOUR));
      expect(await db(store).selectFrom("spent_challenges").selectAll().execute()).toEqual([]);
    });

    it.each([false, true])("ends on time and can't be extended (begun sealed: %s)", async (sealed) => {
      const { rowKey, edit, addOperator, signIn, whoIs } = await open();
      const key = newTestKey();
      const operator = await addOperator("owner", key);
      rowKey.sealed = sealed;
      const token = await signIn(operator, key);
      expect(await whoIs(token)).toEqual(operator);
      rowKey.sealed = false;
      expect(await whoIs(token, NOW + HOUR - 1)).toEqual(operator);
      await expect(whoIs(token, NOW + HOUR)).rejects.toMatchObject(code("unauthorized"));
      await edit((q) => q.updateTable("sessions").set({ expires_at: NOW + 48 * HOUR }));
      await expect(whoIs(token)).rejects.toMatchObject(code("integrity_failure"));
    });

    it("refuses, once unsealed, a session won by swapping an operator's key while sealed", async () => {
      const { rowKey, edit, addOperator, signIn, whoIs } = await open();
      const [key, other] = [newTestKey(), newTestKey()];
      const operator = await addOperator("owner", key);
      rowKey.sealed = true;
      await edit((q) => q.updateTable("principals").set({ public_key: other.publicKey }));
      const token = await signIn(operator, other);
      await edit((q) => q.updateTable("principals").set({ public_key: key.publicKey }));
      rowKey.sealed = false;
      await expect(whoIs(token)).rejects.toMatchObject(code("integrity_failure"));
    });
  });

  describe("enrolment", () => {
    it("takes an invitation once, in time, for its role, and only while its issuer is an operator", async () => {
      const { write, addOperator } = await open();
      const issuer = await addOperator("owner");
      const invite = () =>
        write(registry.issueInvitation, { role: "approver", issuedBy: issuer.id, expiresAt: NOW + 1 });
      const enrol = (token, role = "approver", now = NOW) =>
        write(registry.enrolByInvitation, { token, role, name: "Owner", publicKey: newTestKey().publicKey }, now);
      const invalid = code("unauthorized", "invalid_enrolment_token");
      const [first, second] = [await invite(), await invite()];
      await expect(enrol(first, "operator")).rejects.toMatchObject(code("unauthorized", "wrong_role"));
      await expect(enrol(first, "approver", NOW + 1)).rejects.toMatchObject(invalid);
      expect((await enrol(first)).principal).toMatchObject({ role: "approver", name: "Owner-2" });
      await expect(enrol(first)).rejects.toMatchObject(invalid);
      await addOperator("successor");
      await write(registry.revokePrincipal, issuer.id, NOW);
      await expect(enrol(second)).rejects.toMatchObject(invalid);
    });

    it("adopts the first operator only with the key that signed in", async () => {
      const { store, rowKey, write, edit, signIn, whoIs } = await open();
      const key = newTestKey();
      rowKey.sealed = true;
      const token = await store.transaction((tx) => registry.issueBootstrapToken(tx, NOW + HOUR));
      const applicant = { token, role: "operator", name: "owner", publicKey: key.publicKey };
      const operator = await store.transaction((tx) => registry.enrolFirstOperator(tx, applicant, NOW));
      const session = await signIn(operator, key, "enrol");
      rowKey.sealed = false;
      await expect(whoIs(session)).rejects.toMatchObject(code("integrity_failure"));

      await edit((q) => q.updateTable("principals").set({ public_key: newTestKey().publicKey }));
      await expect(write(registry.adoptFirstOperator, session)).rejects.toMatchObject(code("integrity_failure"));
      await edit((q) => q.updateTable("principals").set({ public_key: key.publicKey }));
      await write(registry.adoptFirstOperator, session);
      expect(await whoIs(session)).toEqual(operator);
    });
  });

  describe("pairing", () => {
    const request = (source) => ({ name: "bot", publicKey: newTestKey().publicKey, source, operatorOnline: true });

    it("keeps room for other addresses when one has used up its own", async () => {
      const { store, write, proof } = await open();
      for (let count = 0; count < 5; count++) await write(registry.openPairing, request("a"), NOW);
      await expect(write(registry.openPairing, request("a"), NOW)).rejects.toMatchObject(code("rate_limited"));
      expect((await write(registry.openPairing, request("b"), NOW)).kind).toBe("opened");

      const attempt = async (source, now = NOW) => {
        const signed = await proof(newTestKey(), "pair", "client");
        return store.transaction((tx) => registry.countPairingAttempt(tx, signed, source, now));
      };
      for (let count = 0; count < 20; count++) await attempt("a");
      await expect(attempt("a")).rejects.toMatchObject(code("rate_limited"));
      await attempt("b");
      await attempt("a", NOW + 60_000);
    });

    it("can't be approved once expired, or after its key was swapped", async () => {
      const { store, rowKey, write, edit } = await open();
      const { id, expiresAt } = (await write(registry.openPairing, request("a"), NOW)).pairing;
      const approve = (now) => write(registry.decidePairing, { id, approved: true }, now);
      expect(await registry.pairingState(store, id, expiresAt)).toBe("expired");
      await expect(approve(expiresAt)).rejects.toMatchObject(code("not_found"));
      await edit((q) => q.updateTable("pairings").set({ public_key: newTestKey().publicKey }));
      expect(await registry.pendingPairings(store, rowKey, NOW)).toEqual([]);
      await expect(approve(NOW)).rejects.toMatchObject(code("integrity_failure"));
    });
  });
});
