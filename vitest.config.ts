import { defineConfig } from "vitest/config";

const shared = {
  testTimeout: 120_000,
  hookTimeout: 180_000,
  expect: { poll: { timeout: 60_000 } },
  // Built code runs as Node would run it for a user.
  server: { deps: { external: [/\/(packages|apps)\/[^/]+\/dist\//] } },
};

export default defineConfig({
  test: {
    projects: [
      { test: { name: "unit", include: ["{packages,apps}/*/src/**/*.test.ts"], ...shared } },
      { test: { name: "system", include: ["tests/*/**/*.test.ts"], ...shared } },
    ],
    globalSetup: ["tests/support/postgres.ts"],
    maxWorkers: 2,
  },
});
