import { defineConfig } from "vitest/config";

// The gateway suite is not part of `npm test`; scripts/test-openclaw.mjs installs what it needs and runs it.
export default defineConfig({
  test: {
    include: ["tests/hosts/openclaw.gateway.ts"],
    testTimeout: 600_000,
    hookTimeout: 900_000,
    expect: { poll: { timeout: 60_000 } },
    server: { deps: { external: [/\/(packages|apps)\/[^/]+\/dist\//] } },
  },
});
