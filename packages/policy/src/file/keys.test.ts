import { policySchema } from "@clavion/types/internal/api/policy";
import { expect, test } from "vitest";
import { policyKeys, readPolicyEdit } from "./keys.js";
import { DEFAULT_POLICY } from "./read.js";

const A = "0x833589fCD6eDb6E08f4c7C32D4f71b54bdA02913";
const B = "0x4200000000000000000000000000000000000006";

const set = async (key, value, more = {}, policy = DEFAULT_POLICY) =>
  (await readPolicyEdit({ key, value, ...more }))(policy);

test("every key of the schema is listed, and takes back the text that is shown for it", async () => {
  const policy = policySchema.parse({
    tokenAllowlist: [A, B],
    requireApprovalAbove: { valueWei: "9".repeat(30) },
    chains: { 10: { maxFeePerTxWei: "5", requireApprovalAbove: { valueWei: "7" } } },
  });
  const keys = policyKeys(policy);
  expect(new Set(keys.map(({ key }) => key.split(".")[0]))).toEqual(new Set(Object.keys(policySchema.shape)));
  for (const { key, value } of keys) expect(await set(key, value || null, { was: value }, policy), key).toEqual(policy);
});

test.each([
  ["maxTxPerHour", " 60 ", { maxTxPerHour: 60 }],
  ["MAXTXPERHOUR", "60", { maxTxPerHour: 60 }],
  ["version", "2", { version: "2" }],
  ["approvalWindow", "12h", { approvalWindow: "12h" }],
  ["maxValueWei", "123456789012345678901234567890", { maxValueWei: "123456789012345678901234567890" }],
  ["requireApprovalAbove.valueWei", '"5"', { requireApprovalAbove: { valueWei: "5" } }],
  ["allowedChains", "base, 10", { allowedChains: [8453, 10] }],
  ["allowedChains", "[]", { allowedChains: [] }],
  ["recipientAllowlist", `${A.toLowerCase()}\r\n${B};`, { recipientAllowlist: [A, B] }],
  ["recipientAllowlist", `["${A}",]`, { recipientAllowlist: [A] }],
  ["chains.optimism.maxFeePerTxWei", "5", { chains: { 10: { maxFeePerTxWei: "5" } } }],
])("%s = %j changes that and nothing else", async (key, value, change) => {
  expect(await set(key, value)).toEqual({ ...DEFAULT_POLICY, ...change });
});

test.each([
  ["maxTxPerHuor", "1", "The nearest is maxTxPerHour"],
  ["__proto__.polluted", "1", "is not a key of the policy"],
  ["chains.__proto__.maxFeePerTxWei", "1", "is no chain's id or name"],
  ["requireApprovalAbove", "1", "The nearest is requireApprovalAbove.valueWei"],
  ["maxTxPerHour", "0", "maxTxPerHour must be at least 1."],
  ["maxTxPerHour", "1,000", "maxTxPerHour must be a whole number."],
  ["maxTxPerHour", "1.5", "maxTxPerHour must be a whole number."],
  ["maxRiskScore", "101", "maxRiskScore must be at most 100."],
  ["maxFeePerTxWei", "0.01", "maxFeePerTxWei must be"],
  ["maxFeePerTxWei", "0", "fees always have a cap"],
  ["recipientAllowlist", `${A}, 0x12`, "Entry 2 of recipientAllowlist"],
  ["recipientAllowlist", "", "For an empty list, write []."],
  ["recipientAllowlist", " , ", "For an empty list, write []."],
])("%s = %j is refused", async (key, value, message) => {
  await expect(set(key, value)).rejects.toMatchObject({
    code: "bad_request",
    message: expect.stringContaining(message),
  });
});

test("entries are added and removed in any case, but removing never opens an allowlist to all", async () => {
  const one = await set("recipientAllowlist", A);
  const two = await set("recipientAllowlist", `${B} ${A.toLowerCase()}`, { entries: "add" }, one);
  expect(two.recipientAllowlist.toSorted()).toEqual([B, A]);
  expect(await set("recipientAllowlist", B, { entries: "remove" }, two)).toEqual(one);
  await expect(set("recipientAllowlist", A.toLowerCase(), { entries: "remove" }, one)).rejects.toThrow("ANY address");
  await expect(set("maxTxPerHour", "1", { entries: "add" })).rejects.toThrow("maxTxPerHour is none");
});

test("a change from a value that no longer holds is a conflict", async () => {
  await expect(set("maxTxPerHour", "5", { was: "20" })).rejects.toMatchObject({ code: "conflict" });
});

test("a chain in another coin gets its own fee caps, unless the general ones were changed", async () => {
  const polygon = (policy) => set("allowedChains", "polygon", { entries: "add" }, policy);
  const caps = { maxFeePerTxWei: "5000000000000000000", maxFeePerDayWei: "50000000000000000000" };
  expect((await polygon(DEFAULT_POLICY)).chains).toEqual({ 137: caps });
  const tight = await set("maxFeePerTxWei", "7");
  expect((await polygon(tight)).chains).toEqual({ 137: { maxFeePerDayWei: caps.maxFeePerDayWei } });
  const shared = policySchema.parse({ allowedChains: [137] });
  expect((await set("maxTxPerHour", "11", {}, shared)).chains).toBeUndefined();
});

test("null puts the default back", async () => {
  for (const key of ["maxTxPerHour", "requireApprovalAbove.valueWei", "chains.1.requireApprovalAbove.valueWei"]) {
    expect(await set(key, null, {}, await set(key, "77"))).toEqual(DEFAULT_POLICY);
  }
});
