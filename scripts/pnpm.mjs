// `node scripts/pnpm.mjs lint` is `pnpm lint` for a machine without pnpm.
import { ensureInstalled, run } from "./workspace.mjs";

ensureInstalled();
run("pnpm", process.argv.slice(2), { stdout: true });
