import { ensureBuilt, run } from "./workspace.mjs";

ensureBuilt();
run("pnpm", ["exec", "vitest", "run", ...process.argv.slice(2)], { stdout: true });
