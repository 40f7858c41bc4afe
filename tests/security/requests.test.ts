import { request } from "node:http";
import { describe, expect, test } from "vitest";
import { ownWorld, sharedWorld } from "../support/world.js";

function statusWithHeaders(url, headers) {
  return new Promise((resolve, reject) => {
    request(`${url}/v1/health`, { headers }, (reply) => resolve(reply.resume().statusCode))
      .on("error", reject)
      .end();
  });
}

describe("the front door", () => {
  const world = sharedWorld();

  test("health needs no credential", async () => {
    expect((await world.http("GET", "/v1/health", { token: null })).body).toEqual({
      status: "ok",
      version: expect.stringMatching(/^\d+\.\d+\.\d+/),
      uptime: expect.any(Number),
    });
  });

  test("a name that the daemon was not told of is refused, as a rebinding page would send it", async () => {
    const { port } = new URL(world.url);
    expect(await statusWithHeaders(world.url, { host: `rebound.example:${port}` })).toBe(403);
    expect(await statusWithHeaders(world.url, { host: `127.0.0.1.rebound.example:${port}` })).toBe(403);
    expect(await statusWithHeaders(world.url, { host: `LocalHost:${port}` })).toBe(200);
  });

  test("a call from another origin is refused", async () => {
    expect(await statusWithHeaders(world.url, { origin: "https://other.example" })).toBe(403);
    expect(await statusWithHeaders(world.url, { origin: "null" })).toBe(403);
    expect(await statusWithHeaders(world.url, { origin: "http://127.0.0.1:1" })).toBe(403);
    expect(await statusWithHeaders(world.url, { origin: world.url })).toBe(200);
  });
});

test("each credential has its own rate limit", async () => {
  const world = await ownWorld({ env: { CLAVION_RATE_LIMIT: "2" } });
  const replies = await Promise.all(Array.from({ length: 60 }, () => world.http("GET", "/v1/status")));
  const limited = replies.find((reply) => reply.status === 429);
  expect(limited.body.error).toBe("rate_limited");
  expect(limited.headers.get("retry-after")).toBe("1");
  expect((await world.http("GET", "/v1/status", { token: world.tokens.operator })).status).toBe(200);
});
