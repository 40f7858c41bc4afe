// Which package may use which. docs/architecture.md gives the reasons.
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { dirname, join, relative, resolve } from "node:path";
import { fileURLToPath } from "node:url";

const DOMAIN_A = ["adapter-mcp", "adapter-openclaw", "adapter-telegram", "plugin-eliza", "console"];
const DOMAIN_B = ["audit", "chain", "policy", "preflight", "registry", "sandbox", "signer"];

/** @type {Record<string, readonly string[]>} */
const MAY_USE = {
  types: [],
  store: ["types"],
  devnet: ["types"],
  ...Object.fromEntries(DOMAIN_A.map((name) => [name, ["types"]])),
  ...Object.fromEntries(DOMAIN_B.map((name) => [name, ["types", "store"]])),
  preflight: ["types", "store", "chain"],
  core: ["types", "store", "devnet", "console", ...DOMAIN_B],
};

/** Whatever could handle a wallet key, calldata or an RPC connection, or reach the database. */
const NOT_IN_DOMAIN_A = /^(viem|ox|ethers|web3|@ethereumjs\/.*|@scure\/bip3.*|libsodium.*|better-sqlite3|pg|kysely)$/;

const IMPORT = /(?:\bfrom|\bimport\s*\(?|\brequire\s*\()\s*["'`]([^"'`\s]+)["'`]/g;

/**
 * @param {string} folder
 * @returns {string[]}
 */
function sourceFiles(folder) {
  return ["src", "bin"]
    .map((part) => join(folder, part))
    .filter((part) => existsSync(part))
    .flatMap((part) => readdirSync(part, { recursive: true, encoding: "utf8" }).map((file) => join(part, file)))
    .filter((file) => /\.[cm]?[jt]sx?$/.test(file) && !/\.test\.tsx?$/.test(file));
}

/**
 * @param {string} name
 * @param {string} dependency
 * @returns {boolean}
 */
function isForbidden(name, dependency) {
  const ours = /^@clavion\/(.*)/.exec(dependency)?.[1];
  if (ours) return ours !== name && !MAY_USE[name]?.includes(ours);
  return (DOMAIN_A.includes(name) || name === "types") && NOT_IN_DOMAIN_A.test(dependency);
}

/**
 * @param {string} root
 * @param {string} folder
 * @returns {string[]}
 */
function breachesIn(root, folder) {
  const manifest = JSON.parse(readFileSync(join(folder, "package.json"), "utf8"));
  const name = String(manifest.name).replace("@clavion/", "");
  if (!MAY_USE[name]) return [`${manifest.name} has no dependency rule`];
  const { dependencies, peerDependencies, optionalDependencies } = manifest;
  const declared = Object.keys({ ...dependencies, ...peerDependencies, ...optionalDependencies })
    .filter((dependency) => isForbidden(name, dependency))
    .map((dependency) => `${manifest.name} must not depend on ${dependency}`);
  const imported = sourceFiles(folder).flatMap((file) =>
    [...readFileSync(file, "utf8").matchAll(IMPORT)]
      .map(([, specifier = ""]) => specifier)
      .filter((specifier) =>
        specifier.startsWith(".")
          ? relative(folder, resolve(dirname(file), specifier)).startsWith("..")
          : isForbidden(name, /^(@[^/]+\/)?[^/]+/.exec(specifier)?.[0] ?? specifier),
      )
      .map((specifier) => `${relative(root, file)} must not import ${specifier}`),
  );
  return [...declared, ...imported];
}

/**
 * @param {string} root
 * @returns {string[]}
 */
export function findBreaches(root) {
  return ["packages", "apps"]
    .flatMap((group) => readdirSync(join(root, group)).map((name) => join(root, group, name)))
    .filter((folder) => existsSync(join(folder, "package.json")))
    .flatMap((folder) => breachesIn(root, folder));
}

if (process.argv[1] === fileURLToPath(import.meta.url)) {
  const breaches = findBreaches(process.cwd());
  for (const breach of breaches) console.error(breach);
  process.exitCode = breaches.length > 0 ? 1 : 0;
}
