import { defineConfig } from "vitest/config";

const timeouts = { testTimeout: 120_000, hookTimeout: 180_000 };

export default defineConfig({
  test: {
    projects: [
      { test: { name: "unit", include: ["{packages,apps}/*/src/**/*.test.ts"], ...timeouts } },
      { test: { name: "system", include: ["tests/*/**/*.test.ts"], ...timeouts } },
    ],
    globalSetup: ["tests/support/postgres.ts"],
    maxWorkers: 2,
  },
});
