import { randomBytes } from "node:crypto";
import { readdirSync, readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { openSqlite, sqliteFile } from "@clavion/store";
import { expect, onTestFinished, test } from "vitest";
import { textsOf } from "../../apps/core/src/services/intents/body.js";
import { spawnDaemon } from "../support/processes.js";
import { ownWorld, PASSPHRASE, RPC_KEY, randomAddress } from "../support/world.js";

function spellings(bytes: Buffer) {
  const hex = bytes.toString("hex");
  return [bytes, hex, hex.toUpperCase(), bytes.toString("base64").replace(/=+$/, ""), bytes.toString("base64url")];
}

function pathsUnder(folder) {
  return [folder, ...readdirSync(folder, { recursive: true }).map((name) => join(folder, name))];
}

test("after a full run no secret is in the data folder, the log or a reply, and the folder is private", async () => {
  const world = await ownWorld({ env: { CLAVION_LOG_LEVEL: "debug" } });
  await world.stopDaemon();
  const daemon = await spawnDaemon(world.env);
  onTestFinished(() => daemon.stop());
  const seen: [where: string, content: Buffer][] = [];
  const keep = (where, content) => seen.push([where, Buffer.from(content)]);
  async function http(method, path, request) {
    const reply = await world.http(method, path, request);
    keep(`${method} ${path}`, reply.text + JSON.stringify([...reply.headers]));
    return reply;
  }
  async function cli(args, stdin?) {
    const result = await world.cli([...args, "--json"], { stdin });
    keep(args.join(" "), result.stdout + result.stderr);
    return result;
  }

  const key = randomBytes(32);
  expect((await cli(["key", "import"], `${key.toString("hex")}zz`)).status).toBe(1);
  const { address } = (await cli(["key", "import"], `0x${key.toString("hex")}`)).json;
  await world.devnet.fund(address, { eth: "1" });
  // The one reply that is meant to carry the new token.
  const { token } = (await world.cli(["client", "add", "payer", "--wallet", address, "--json"])).json;
  const payment = () =>
    world.intent({ type: "transfer_native", to: randomAddress(), amount: "5" }, { walletAddress: address });

  const intent = payment();
  const [{ approvalTokenId }] = await Promise.all([world.as(token).txApproveRequest(intent), world.answer(true)]);
  await http("POST", "/v1/tx/sign-and-send", { token, body: { intent, approvalTokenId } });
  await http("POST", "/v1/tx/sign-and-send", { token, body: { intent, approvalTokenId } });
  expect((await http("GET", `/v1/intents/${intent.id}?wait=60`, { token })).body.state).toBe("confirmed");

  const echo = `no access with ${world.proxy.url}/v2/${RPC_KEY} (key ${RPC_KEY})`;
  for (const fault of [{ error: { code: -32000, message: echo } }, { status: 401, body: echo }, "drop_request"]) {
    world.proxy.fault = () => fault;
    expect((await http("POST", "/v1/intents", { token, body: payment() })).status).toBe(502);
    await http("POST", "/rpc/8453", { token, body: { id: 1, method: "eth_blockNumber" } });
  }
  await cli(["doctor"]);
  world.proxy.reset();
  await http("POST", "/v1/intents", { token: `${token}x`, body: payment() });

  const { paths } = (await world.http("GET", "/openapi.json")).body;
  const readable = Object.keys(paths).filter((path) => paths[path].get && !/[{*]|^\/v1\/events/.test(path));
  for (const path of readable) await http("GET", path, { token: world.tokens.operator });
  for (const command of ["seal", "unseal"]) expect((await cli([command])).status).toBe(0);

  const readFiles = () => {
    for (const path of pathsUnder(world.env.CLAVION_HOME)) {
      const stats = statSync(path);
      expect([path, stats.mode & 0o777]).toEqual([path, stats.isDirectory() ? 0o700 : 0o600]);
      if (stats.isFile()) keep(path, readFileSync(path));
    }
  };
  readFiles();
  expect(await daemon.stop()).toBe(0);
  readFiles();
  // A search of the file's bytes can't see into what is compressed.
  const store = openSqlite(sqliteFile(world.env.CLAVION_HOME));
  onTestFinished(() => store.close());
  keep("the intents", JSON.stringify((await store.db.selectFrom("intents").selectAll().execute()).map(textsOf)));
  keep("the log", daemon.output.stdout + daemon.output.stderr);

  const placesOf = (needles) =>
    seen.filter(([, content]) => needles.some((needle) => content.includes(needle))).map(([where]) => where);
  // The search does find what is there.
  expect(placesOf([address])).toContain(join(world.env.CLAVION_HOME, "clavion.db"));
  expect(placesOf(["txRequestHash"])).toContain("the intents");
  expect(placesOf(["/v1/tx/sign-and-send"])).toContain("the log");
  const texts = { PASSPHRASE, RPC_KEY, token, approvalTokenId, ...world.tokens };
  const secrets = {
    key,
    ...Object.fromEntries(Object.entries(texts).map(([name, text]) => [name, Buffer.from(text)])),
  };
  const leaks = Object.entries(secrets).flatMap(([name, bytes]) =>
    placesOf(spellings(bytes)).map((where) => `${name} in ${where}`),
  );
  expect(leaks).toEqual([]);
});
