// Joins core's compiled modules into dist/bundle, which the `clavion` bin runs. Node spends about a millisecond and
// tens of kilobytes on each ES module that it loads, and the daemon has some seven hundred.
import { createRequire } from "node:module";
import { dirname, relative, resolve, sep } from "node:path";
import { pathToFileURL } from "node:url";
import { licences } from "./licences.mjs";
import { sharedShapes } from "./shared-shapes.mjs";

const require = createRequire(resolve("package.json"));
const { build } = await import(pathToFileURL(require.resolve("rolldown")).href);
const core = require(resolve("package.json"));
const OUT = resolve("dist", "bundle");

/** Core's other dependencies are CommonJS, native or loaded on demand, and gain little: they stay as installed. */
const JOINED = /^(@clavion\/.*|@noble\/.*|kysely|zod)$/;
const external = [
  ...Object.keys(core.dependencies).filter((name) => !JOINED.test(name)),
  // Only `clavion dev` loads it. It is no optional peer, since npm asks the registry about those.
  "@clavion/devnet",
].map((name) => new RegExp(`^${name}(/|$)`));

/**
 * @param {string} from
 * @param {string} to
 * @returns {string}
 */
function relativeUrl(from, to) {
  return JSON.stringify(`./${relative(from, to).replaceAll(sep, "/")}`);
}

/**
 * Workers, child scripts and static files are found from `import.meta.url`, so it must go on naming the module's own
 * file in its own package, wherever that is installed.
 * @param {string} code
 * @param {string} file
 * @returns {string}
 */
function keepOwnUrl(code, file) {
  const name = /[\\/](?:packages|apps)[\\/]([^\\/]+)[\\/]dist[\\/](?!.*node_modules)/.exec(file)?.[1];
  if (!name || /import\.meta(?!\.url)/.test(code)) {
    throw new Error(`${file} can't be bundled: only import.meta.url is kept, and only in our own packages.`);
  }
  const own = `@clavion/${name}`;
  const [from, base] =
    own === core.name
      ? [OUT, "import.meta.url"]
      : [dirname(require.resolve(own)), `import.meta.resolve(${JSON.stringify(own)})`];
  return code.replaceAll("import.meta.url", `new URL(${relativeUrl(from, file)}, ${base}).href`);
}

await build({
  input: "dist/cli/main.js",
  platform: "node",
  external,
  // The `main` of jsonc-parser is a UMD file whose requires no bundler can follow.
  resolve: { mainFields: ["module", "main"] },
  checks: { pluginTimings: false, ineffectiveChunkOptimization: false, ineffectiveDynamicImport: false },
  plugins: [
    {
      name: "own-url",
      transform: { filter: { code: /import\.meta\.\w/, id: { exclude: /^\0/ } }, handler: keepOwnUrl },
    },
    sharedShapes,
    licences,
  ],
  output: { dir: OUT, cleanDir: true, comments: false, keepNames: true, strictExecutionOrder: true },
});
