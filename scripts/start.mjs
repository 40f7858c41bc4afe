// `npm start`: installs and builds what is missing, then becomes `clavion dev`, so that signals reach it directly.
import { ensureBuilt } from "./workspace.mjs";

ensureBuilt();
process.argv.splice(2, 0, "dev");
await import(new URL("../apps/core/bin/clavion.js", import.meta.url).href);
