import { sql } from "kysely";
import { describe, expect, it } from "vitest";
import { asOperator, auditOf, giveGrant, unattended, usdcTo, weiTo } from "../support/granting.js";
import { DIALECTS } from "../support/stores.js";
import { ownWorld, randomAddress } from "../support/world.js";

const run = (world, ...statements) =>
  world.daemon.store.transaction(async (tx) => {
    for (const statement of statements) await sql.raw(statement).execute(tx.db);
  });
const recorded = async (world) => (await auditOf(world, "integrity_failure")).map(({ data }) => data.table);

describe.each(DIALECTS)("rows changed behind the daemon's back on %s", (dialect) => {
  it("are refused and recorded, and an operator can recover the wallet", async () => {
    const world = await ownWorld({ dialect });
    const to = randomAddress();
    const pay = async () => (await unattended(world, usdcTo(world, to, 200))).outcome;
    for (const statement of ["delete from spends", "update grants set amount = '0'"]) {
      await giveGrant(world);
      expect(await pay()).toBe("confirmed");
      await run(world, statement);
      expect(await pay()).toBe("integrity_failure");
      expect((await asOperator(world, "GET", "/v1/grants")).body).toMatchObject({
        grants: [],
        damaged: [{ address: world.wallet }],
      });
      await asOperator(world, "POST", "/v1/grants/reset", { wallet: "main" });
      expect(await pay()).toBe("approval_required");
    }
    expect(await world.devnet.balanceOf(world.usdc.address, to)).toBe(400_000_000n);
    expect(await recorded(world)).toEqual(["grants", "spends"]);
  });

  it("are found at the next unseal where the write counter was fooled", async () => {
    const world = await ownWorld({ dialect });
    await giveGrant(world);
    await unattended(world, usdcTo(world, randomAddress(), 1));
    await run(world, "delete from spends", "update wallet_budgets set all_writes = own_writes");
    await world.restart();
    await expect.poll(() => recorded(world), { timeout: 30_000 }).toEqual(["spends"]);
    expect((await unattended(world, usdcTo(world, randomAddress(), 1))).outcome).toBe("integrity_failure");
  });
});

describe("the freeze and the accepted policy", () => {
  const open = async () => {
    const world = await ownWorld({ policy: { requireApprovalAbove: { valueWei: "10" } } });
    return { world, pay: async () => (await unattended(world, weiTo(world, randomAddress(), 1))).outcome };
  };

  it("can't be thawed by putting back the row from before the freeze", async () => {
    const { world, pay } = await open();
    await run(world, "create table saved as select * from signing_freeze");
    await asOperator(world, "POST", "/v1/freeze");
    await run(world, "delete from signing_freeze", "insert into signing_freeze select * from saved");
    expect(await pay()).toBe("integrity_failure");
    await asOperator(world, "POST", "/v1/unfreeze");
    expect(await pay()).toBe("confirmed");
  });

  it("can't be made to look like a first start", async () => {
    const { world, pay } = await open();
    await asOperator(world, "POST", "/v1/freeze");
    await run(world, "delete from signing_freeze", "delete from accepted_policy");
    await world.restart();
    expect(await pay()).toBe("integrity_failure");
    await asOperator(world, "POST", "/v1/policy/reload");
    expect(await pay()).toBe("integrity_failure");
    await asOperator(world, "POST", "/v1/unfreeze");
    expect(await pay()).toBe("confirmed");
  });

  it("can't be edited", async () => {
    const { world, pay } = await open();
    await run(world, `update accepted_policy set policy = replace(policy, '"10"', '"9999"')`);
    expect(await pay()).toBe("integrity_failure");
    expect(await recorded(world)).toEqual(["accepted_policy"]);
    await asOperator(world, "POST", "/v1/policy/reload");
    expect(await pay()).toBe("confirmed");
  });
});
