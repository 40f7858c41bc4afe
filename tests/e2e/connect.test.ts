import { expect, test } from "vitest";
import { sharedWorld } from "../support/world.js";

const world = sharedWorld();
const connect = (...args: string[]) => world.cli(["connect", ...args, "--json"]);
const clientNames = async () =>
  (await world.http("GET", "/v1/clients", { token: world.tokens.operator })).body.clients.map(({ name }) => name);

test("a host gets a client's token for the only wallet, and a taken name says what to do", async () => {
  const { json } = await connect("openclaw");
  const { url, token } = json.config.plugins.entries.clavion.config;
  expect((await world.as(token, url).wallets()).wallets).toMatchObject([{ address: world.wallet }]);
  await expect(world.as(token, url).pendingApprovals()).rejects.toMatchObject({ code: "forbidden" });
  expect(await connect("openclaw")).toMatchObject({ status: 1, json: { message: expect.stringContaining("--name") } });
});

test("among several wallets, only the named one is shared", async () => {
  await world.addWallet();
  expect(await connect("mcp")).toMatchObject({ status: 1, json: { message: expect.stringContaining("--wallet") } });
  expect(await clientNames()).not.toContain("mcp");
  const { json } = await connect("mcp", "--wallet", "MAIN", "--name", "desktop");
  expect((await world.as(json.client.token).wallets()).wallets).toMatchObject([{ address: world.wallet }]);
  expect(await clientNames()).toContain("desktop");
});
