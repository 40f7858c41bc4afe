import { randomUUID } from "node:crypto";
import { beforeAll, describe, expect, test } from "vitest";
import { randomAddress, sharedWorld } from "../support/world.js";

// What each lesser role may reach is stated here, apart from the routes' own declarations. All else is the operator's.
const OPEN = /^GET \/v1\/health(\/ready)?$|^POST \/v1\/auth\/(challenge|session|pair|enrol)$|^GET \/(approval-ui.*)?$/;
const READING =
  /^GET \/(openapi\.json|v1\/(status|events|chains|tls\/authorities|tokens\/.*|balance\/.*|tx\/\{hash\}|intents\/\{id\}))$/;
const MAY = {
  client: [
    READING,
    /^POST \/v1\/(tx\/(build|preflight|approve-request|sign-and-send)|intents|x402|orders(\/preview)?|evm\/(analyze|sign)|tls\/acknowledge)$/,
    /^GET \/v1\/(intents|purchases\/payees|budgets|wallets|wallets\/\{wallet\}\/balances|skills|skills\/\{name\})$/,
    /^DELETE \/v1\/intents\/\{id\}$|^POST \/rpc\/\{chainId\}$|^POST \/v1\/skills\/\{name\}\/run$/,
  ],
  approver: [
    READING,
    /^GET \/v1\/approvals\/(pending|history)$/,
    /^POST \/v1\/(approvals\/\{requestId\}\/decide|freeze|operators\/sign-out|tls\/acknowledge)$/,
  ],
};

describe.each([
  ["by default", {}],
  ["with an anonymous client", { CLAVION_ANONYMOUS_CLIENT: "agent" }],
])("the route table %s", (_, env) => {
  const world = sharedWorld({ env });
  let routes: { name: string; roles: string[] | "open" }[];

  beforeAll(async () => {
    const { paths } = (await world.http("GET", "/openapi.json")).body;
    routes = Object.entries(paths).flatMap(([path, methods]) =>
      Object.entries(methods).map(([method, operation]) => ({
        name: `${method.toUpperCase()} ${path}`,
        roles: operation["x-roles"],
      })),
    );
    expect(routes.length).toBeGreaterThan(15);
  });

  const mayReach = (role, name) => MAY[role].some((pattern) => pattern.test(name));

  async function expectRefused(chosen, token, expected) {
    expect(chosen.length).toBeGreaterThan(0);
    const answers = {};
    for (const { name } of chosen) {
      const [method, path] = name.split(" ");
      const reply = await world.http(method, path.replace(/\{\w+\}/g, randomUUID()), {
        token,
        body: method === "GET" ? undefined : {},
      });
      answers[name] = `${reply.status} ${reply.body?.error}`;
    }
    expect(answers).toEqual(Object.fromEntries(chosen.map(({ name }) => [name, expected])));
  }

  test("no credential and a made-up one are 401 on all but health, sign-in and the console's files", async () => {
    const guarded = routes.filter(({ name }) => !OPEN.test(name));
    const anonymous = "CLAVION_ANONYMOUS_CLIENT" in env;
    await expectRefused(
      guarded.filter(({ name }) => !(anonymous && mayReach("client", name))),
      null,
      "401 unauthorized",
    );
    await expectRefused(guarded, "made-up", "401 unauthorized");
  });

  test.each(["client", "approver"])("the role %s is 403 on every route that is not for it", async (role) => {
    await expectRefused(
      routes.filter(({ name }) => !OPEN.test(name) && !mayReach(role, name)),
      world.tokens[role],
      "403 forbidden",
    );
  });

  test("an operator is 403 on the routes that spend", async () => {
    const spending = routes.filter(({ roles }) => roles !== "open" && !roles.includes("operator"));
    expect(spending.map(({ name }) => name)).toContain("POST /v1/tx/sign-and-send");
    await expectRefused(spending, world.tokens.operator, "403 forbidden");
  });

  test("a client can't approve its own request", async () => {
    const to = randomAddress();
    const intent = world.intent({ type: "transfer_native", to, amount: "1" });
    await world.client.submitIntent(intent);
    const { requestId } = await world.pending(intent.id);
    await expect(world.client.submitDecision(requestId, true)).rejects.toMatchObject({ status: 403 });
    await expect(world.client.txSignAndSend({ intent, approvalTokenId: requestId })).rejects.toMatchObject({
      status: 403,
    });
    expect((await world.client.getIntent(intent.id)).state).toBe("awaiting_approval");
    expect(await world.devnet.balanceOf("ETH", to)).toBe(0n);
  });
});
