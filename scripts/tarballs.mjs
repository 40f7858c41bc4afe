// `npm run tarballs [-- FOLDER]` packs every public package, into ./tarballs unless told otherwise.
import { join, resolve } from "node:path";
import { pack, publicPackages, tarballName } from "./public-packages.mjs";
import { ensureBuilt, root } from "./workspace.mjs";

const folder = process.argv[2] ? resolve(process.env.INIT_CWD ?? ".", process.argv[2]) : join(root, "tarballs");

ensureBuilt();
pack(root, folder);
for (const { manifest } of publicPackages(root)) console.log(join(folder, tarballName(manifest)));
