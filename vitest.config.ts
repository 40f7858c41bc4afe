import { existsSync } from "node:fs";
import { availableParallelism } from "node:os";
import { fileURLToPath } from "node:url";
import { configDefaults, defineConfig } from "vitest/config";

const UNIT = "{packages,apps}/*/src/**/*.test.ts";
const SYSTEM = "tests/*/**/*.test.ts";

/** The main job from end to end, and the checks of the repository itself. They need nothing but Node. */
const QUICK_SYSTEM = [
  "tests/e2e/actions.test.ts",
  "tests/e2e/contract.test.ts",
  "tests/e2e/dev.test.ts",
  "tests/e2e/ethereum.test.ts",
  "tests/e2e/grants.test.ts",
  "tests/e2e/intents.test.ts",
  "tests/e2e/orders.test.ts",
  "tests/hosts/mcp.test.ts",
  "tests/packaging/docs.test.ts",
  "tests/packaging/manifests.test.ts",
  "tests/security/dependency-rules.test.ts",
  "tests/security/roles.test.ts",
  "tests/security/secrets.test.ts",
];

/** Each takes many seconds: it makes a database or a process for every test, or stretches real passwords. */
const SLOW_UNIT = [
  "packages/audit/src/audit.test.ts",
  "packages/audit/src/pack.test.ts",
  "packages/chain/src/outbox/outbox.test.ts",
  "packages/chain/src/outbox/rest.test.ts",
  "packages/devnet/src/devnet.test.ts",
  "packages/policy/src/budgets/tampering.test.ts",
  "packages/policy/src/budgets/windows.test.ts",
  "packages/policy/src/chain-caps.test.ts",
  "packages/registry/src/registry.test.ts",
  "packages/sandbox/src/sandbox.test.ts",
  "packages/signer/src/key-source.test.ts",
  "packages/signer/src/vault.test.ts",
  "packages/store/src/copies/copies.test.ts",
  "packages/store/src/postgres/connecting.test.ts",
  "packages/store/src/postgres/store.test.ts",
  "packages/store/src/workspace.test.ts",
];

for (const file of [...QUICK_SYSTEM, ...SLOW_UNIT]) {
  if (!existsSync(new URL(file, import.meta.url))) throw new Error(`vitest.config.ts names ${file}, which is gone.`);
}

// As the store does, a test that opens a database itself takes the driver that this Node can load.
const SQLITE_13 = fileURLToPath(new URL("packages/store/node_modules/better-sqlite3-13/lib/index.js", import.meta.url));

const shared = {
  alias: Number(process.versions.napi) >= 10 ? { "better-sqlite3": SQLITE_13 } : {},
  testTimeout: 240_000,
  hookTimeout: 240_000,
  expect: { poll: { timeout: 60_000 } },
  // Built code runs as Node would run it for a user.
  server: { deps: { external: [/\/(packages|apps)\/[^/]+\/dist\//] } },
};

const quick = {
  name: "quick",
  include: [UNIT, ...QUICK_SYSTEM],
  exclude: [...configDefaults.exclude, ...SLOW_UNIT],
};

const thorough = {
  name: "thorough",
  include: [SYSTEM, ...SLOW_UNIT],
  exclude: [...configDefaults.exclude, ...QUICK_SYSTEM],
};

export default defineConfig({
  test: {
    projects: [{ test: { ...quick, ...shared } }, { test: { ...thorough, ...shared } }],
    globalSetup: ["tests/support/postgres.ts"],
    // System tests spend much of their time waiting for blocks, retries and leases, so two share a core.
    maxWorkers: Math.min(2 * availableParallelism(), 6),
  },
});
