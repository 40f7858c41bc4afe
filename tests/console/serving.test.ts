import { gzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { sharedWorld } from "../support/world.js";

const world = sharedWorld();
const get = (path, headers = {}) => world.http("GET", path, { token: null, headers });

test.each(["/approval-ui", "/approval-ui/", "/approval-ui/clients/a.b", "/approval-ui/..%2f..%2fpackage.json"])(
  "%s is the console's page, under a strict policy",
  async (path) => {
    const { status, headers, text } = await get(path);
    expect([status, headers.get("content-type")]).toEqual([200, "text/html; charset=utf-8"]);
    expect(text).toContain("<title>Clavion</title>");
    expect(headers.get("cache-control")).toBe("no-store");
    const policy = headers.get("content-security-policy").split("; ");
    expect(policy).toEqual(
      expect.arrayContaining(["default-src 'none'", "script-src 'self'", "frame-ancestors 'none'"]),
    );
    expect(policy.join()).not.toMatch(/unsafe|\*|data:|http/);
  },
);

test("the first load is under 250 KB of gzipped JavaScript, which is sent compressed and may be kept", async () => {
  const scripts = (await get("/approval-ui")).text.match(/\/approval-ui\/[^"]+\.js/g);
  let bytes = 0;
  for (const script of scripts) {
    const { headers, text } = await get(script);
    expect(headers.get("content-encoding")).toBe("gzip");
    expect(headers.get("cache-control")).toContain("immutable");
    const plain = await get(script, { "accept-encoding": "gzip;q=0, identity" });
    expect([plain.headers.get("content-encoding"), plain.text === text]).toEqual([null, true]);
    bytes += gzipSync(text).length;
  }
  expect(bytes).toBeGreaterThan(50_000);
  expect(bytes).toBeLessThan(250_000);
});

test("a script of another version is a 404, not the page", async () => {
  expect((await get("/approval-ui/assets/index-gone.js")).status).toBe(404);
});
