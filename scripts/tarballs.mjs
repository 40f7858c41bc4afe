// `npm run tarballs [-- FOLDER]` packs every public package, into ./tarballs unless told otherwise.
import { readdirSync } from "node:fs";
import { join, resolve } from "node:path";
import { ensureBuilt, root, run } from "./workspace.mjs";

const folder = process.argv[2] ? resolve(process.env.INIT_CWD ?? ".", process.argv[2]) : join(root, "tarballs");

ensureBuilt();
// Only pnpm turns `workspace:` and `catalog:` ranges into versions, and adds the root's licence to each package.
const packages = ["--filter=./packages/*", "--filter=./apps/*"];
run("pnpm", [...packages, "pack", "--pack-destination", folder], { quiet: true });
for (const file of readdirSync(folder)) if (file.endsWith(".tgz")) console.log(join(folder, file));
