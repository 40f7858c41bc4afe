// `npm start`: installs and builds what is missing, then becomes `clavion dev`, so that signals reach it directly.
import { ensureBuilt } from "./workspace.mjs";

const parent = process.ppid;
ensureBuilt({ withTests: false });

// npm runs this through a shell, and some shells die of a signal without passing it on.
if (process.env.npm_lifecycle_event) {
  setInterval(() => process.ppid !== parent && process.kill(process.pid, "SIGTERM"), 500).unref();
}

process.argv.splice(2, 0, "dev");
await import(new URL("../apps/core/bin/clavion.js", import.meta.url).href);
