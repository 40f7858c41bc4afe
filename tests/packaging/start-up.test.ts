import { mkdtempSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { runClavion, spawnDaemon } from "../support/processes.js";

// Start-up time and idle memory follow from what is loaded, which unlike them doesn't vary with the machine's load.
function recording() {
  const folder = mkdtempSync(join(tmpdir(), "clavion-test-"));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  const coverage = join(folder, "coverage");
  function loaded() {
    const files = readdirSync(coverage)
      .flatMap((file) => JSON.parse(readFileSync(join(coverage, file), "utf8")).result.map(({ url }) => url))
      .filter((url) => url.startsWith("file:"));
    const libraries = files.flatMap((url) => /.*node_modules\/((?:@[^/]+\/)?[^/]+)/.exec(url)?.[1] ?? []);
    return { files, libraries: [...new Set(libraries)] };
  }
  return { env: { CLAVION_HOME: join(folder, "home"), NODE_V8_COVERAGE: coverage }, loaded };
}

test("a plain command loads neither the server nor the database", async () => {
  const { env, loaded } = recording();
  const daemon = await spawnDaemon({ CLAVION_HOME: env.CLAVION_HOME });
  onTestFinished(() => daemon.stop());
  const { json } = await runClavion(["status", "--json"], { ...env, ISCL_API_URL: daemon.url, ISCL_API_TOKEN: "none" });
  expect(json.error).toBe("unauthorized");
  expect(loaded().libraries).toEqual(["commander"]);
  expect(loaded().files.length).toBeLessThan(100);
});

test("the daemon starts without the libraries that it seldom needs", async () => {
  const { env, loaded } = recording();
  await (await spawnDaemon(env)).stop();
  const { files, libraries } = loaded();
  expect(libraries).toEqual(expect.arrayContaining(["fastify", "better-sqlite3"]));
  expect(
    libraries.filter((name) =>
      /^(viem|pg|prom-client|ajv|@peculiar.*|.*quickjs.*|libsodium.*|tiny-secp256k1)$/.test(name),
    ),
  ).toEqual([]);
  expect(files.length).toBeLessThan(350);
});
