import { argon2id } from "@noble/hashes/argon2.js";
import { expect, test } from "vitest";
import { deriveSealKey, newKdf, openUnderPassphrase, sealUnderPassphrase } from "./passphrase.js";

const kdfCost = { memoryKiB: 8, passes: 1 };
const SECRET = Uint8Array.of(1, 2, 3);

test("the cost is 256 MiB and 3 passes, with a fresh salt", () => {
  expect(newKdf()).toMatch(/^argon2id:m=262144,t=3:[0-9a-f]{32}$/);
  expect(newKdf()).not.toBe(newKdf());
});

test("the seal key is Argon2id, as another implementation computes it", async () => {
  expect(await deriveSealKey("correct horse", `argon2id:m=64,t=2:${"00".repeat(16)}`)).toEqual(
    argon2id("correct horse", new Uint8Array(16), { m: 64, t: 2, p: 1, dkLen: 32 }),
  );
});

test("a secret opens with its passphrase in either Unicode form, and with no other", async () => {
  const sealed = await sealUnderPassphrase(SECRET, "crème brûlée".normalize("NFC"), { kdfCost });
  expect(await openUnderPassphrase(`${sealed}\n`, "crème brûlée".normalize("NFD"))).toEqual(SECRET);
  for (const wrong of ["creme brulee", ""]) {
    await expect(openUnderPassphrase(sealed, wrong)).rejects.toMatchObject({ code: "wrong_passphrase" });
  }
});

test.each(["m=99999999,t=1", "m=8,t=99", "m=1,t=1", "m=8,t=0"])("a stored cost of %s is refused", async (cost) => {
  await expect(deriveSealKey("x", `argon2id:${cost}:${"00".repeat(16)}`)).rejects.toMatchObject({
    code: "integrity_failure",
  });
});

test.each(["", "seven77", " ".repeat(9), "x".repeat(1025)])(
  "an unfit new passphrase is refused (%#)",
  async (passphrase) => {
    await expect(sealUnderPassphrase(SECRET, passphrase, { kdfCost })).rejects.toThrow("8 to 1024 characters");
  },
);
