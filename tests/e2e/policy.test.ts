import { rmSync, writeFileSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { asOperator, auditOf, unattended, weiTo } from "../support/granting.js";
import { DIALECTS } from "../support/stores.js";
import { ownWorld, PASSPHRASE, randomAddress } from "../support/world.js";

const SEALED = { CLAVION_PASSPHRASE_FILE: undefined };
const upTo = (valueWei) => ({ requireApprovalAbove: { valueWei } });
const save = (world, policy) =>
  writeFileSync(world.env.ISCL_POLICY_PATH, typeof policy === "string" ? policy : JSON.stringify(policy));
const outcome = async (world, wei, to = randomAddress()) => (await unattended(world, weiTo(world, to, wei))).outcome;

describe("a changed policy file", () => {
  it("takes effect by a reload alone, and a bad one leaves the old in force", async () => {
    const world = await ownWorld({ policy: upTo("10") });
    const to = randomAddress();
    save(world, { ...upTo("20"), maxTxPerHour: 100_000 });
    expect(await outcome(world, 20, to)).toBe("approval_required");
    const changes = [{ key: "requireApprovalAbove.valueWei", text: "10 -> 20" }];
    const { pending, fileHash } = (await asOperator(world, "GET", "/v1/policy")).body;
    expect(pending).toEqual(changes);
    expect((await asOperator(world, "POST", "/v1/policy/reload", { fileHash })).body.changes).toEqual(changes);
    expect(await outcome(world, 20, to)).toBe("confirmed");

    save(world, upTo("30"));
    expect((await asOperator(world, "POST", "/v1/policy/reload", { fileHash })).status).toBe(409);
    save(world, '{\n"maxValueWie": "1"}');
    const refused = await asOperator(world, "POST", "/v1/policy/reload");
    expect(refused.status).toBe(400);
    expect(refused.body.message).toMatch(
      /line 2: "maxValueWie" is not a known key.*\nThe policy in force is unchanged/,
    );
    expect([await outcome(world, 20, to), await outcome(world, 21, to)]).toEqual(["confirmed", "approval_required"]);
    expect(await world.devnet.balanceOf("ETH", to)).toBe(40n);
    expect((await auditOf(world, "policy_accepted"))[0]).toMatchObject({
      actor: { name: "operator" },
      data: { changes },
    });
    expect(await auditOf(world, "policy_refused")).toHaveLength(1);
  });

  it("takes effect by an unseal, which shows what changed, and never by a sealed restart", async () => {
    const world = await ownWorld({ policy: upTo("10") });
    save(world, { ...upTo("20"), maxTxPerHour: 100_000 });
    await world.restart(SEALED);
    expect((await asOperator(world, "GET", "/v1/policy")).body).toMatchObject({
      policy: upTo("10"),
      pending: [{ text: "10 -> 20" }],
    });
    expect((await world.cli(["unseal"])).stdout).toContain("requireApprovalAbove.valueWei: 10 -> 20");
    expect(await outcome(world, 20)).toBe("confirmed");

    save(world, upTo("30"));
    await world.restart();
    expect(world.logs.join("")).toContain("20 -> 30");
    await world.restart({ ISCL_POLICY_PATH: undefined });
    expect(await outcome(world, 30)).toBe("confirmed");
    rmSync(world.env.ISCL_POLICY_PATH);
    await expect(world.restart()).rejects.toThrow("policy.json does not exist");
  });

  it("binds an approved but unsigned intent on another node", async () => {
    const world = await ownWorld({ dialect: "postgres", policy: upTo("10") });
    const other = world.as(world.tokens.client, (await world.addNode()).url);
    const intent = weiTo(world, randomAddress(), 10);
    await other.txApproveRequest(intent);
    save(world, { maxValueWei: "9" });
    await asOperator(world, "POST", "/v1/policy/reload");
    await expect(other.txSignAndSend({ intent })).rejects.toMatchObject({
      body: { reasons: ["Value 10 exceeds max 9"] },
    });
  });
});

it("holds a wallet to the operator's rate and fee caps, whatever the agent's maxGasWei", async () => {
  const world = await ownWorld({ policy: { ...upTo("10"), maxTxPerHour: 1 } });
  expect([await outcome(world, 1), await outcome(world, 1)]).toEqual(["confirmed", "hourly_rate"]);
  save(world, { ...upTo("10"), maxFeePerTxWei: "1000", maxFeePerDayWei: "1000" });
  await asOperator(world, "POST", "/v1/policy/reload");
  expect(await outcome(world, 1)).toBe("fee_per_transaction,daily_fees");
});

describe.each(DIALECTS)("the freeze on %s", (dialect) => {
  it("stops what a person approved, survives a restart, and is lifted only by an operator", async () => {
    const world = await ownWorld({ dialect, policy: upTo("10") });
    const { approver } = world.tokens;
    const to = randomAddress();
    const intent = weiTo(world, to, 11);
    const [{ approvalTokenId }] = await Promise.all([world.client.txApproveRequest(intent), world.answer(true)]);
    await world.http("POST", "/v1/freeze", { token: approver, body: { reason: "lost phone" } });
    await expect(world.client.txSignAndSend({ intent, approvalTokenId })).rejects.toMatchObject({
      body: { error: "policy_denied", violations: [{ code: "frozen" }] },
    });

    await world.restart();
    expect(await outcome(world, 1, to)).toBe("frozen");
    expect((await world.http("GET", "/v1/status")).body).toMatchObject({ frozen: true, frozenReason: "lost phone" });
    expect((await world.http("POST", "/v1/unfreeze", { token: approver })).status).toBe(403);
    expect((await asOperator(world, "POST", "/v1/unfreeze")).body).toEqual({ frozen: false });
    expect(await outcome(world, 1, to)).toBe("confirmed");
    expect(await world.devnet.balanceOf("ETH", to)).toBe(1n);
    expect(await auditOf(world, "signing_frozen")).toMatchObject([
      { actor: { role: "approver" }, data: { reason: "lost phone" } },
    ]);
  });

  it("can be set while sealed, but not lifted", async () => {
    const world = await ownWorld({ dialect, policy: upTo("10") });
    await world.restart(SEALED);
    expect((await asOperator(world, "POST", "/v1/freeze")).body.frozen).toBe(true);
    expect((await asOperator(world, "POST", "/v1/unfreeze")).body.error).toBe("vault_sealed");
    await world.daemon.vault.unseal(PASSPHRASE);
    expect(await outcome(world, 1)).toBe("frozen");
  });
});
