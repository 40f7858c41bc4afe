// The sandbox process is one file, engine included, so that it needs leave to read nothing else.
import { readFileSync } from "node:fs";
import { build } from "esbuild";

const licence = new URL("LICENSE", import.meta.resolve("@jitl/quickjs-wasmfile-release-sync/package.json"));

await build({
  entryPoints: ["src/child/main.ts"],
  outfile: "dist/skill-process.mjs",
  bundle: true,
  platform: "node",
  format: "esm",
  target: "node20",
  loader: { ".wasm": "binary" },
  banner: { js: `/* This file includes QuickJS and quickjs-emscripten.\n\n${readFileSync(licence, "utf8")}*/` },
});
