// Which package, and which floor of core, may use which. docs/architecture.md gives the reasons.
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { dirname, join, relative, resolve, sep } from "node:path";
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
const NOT_IN_DOMAIN_A =
  /^(viem|ox|ethers|web3|@ethereumjs\/.*|@scure\/bip3.*|libsodium.*|.*secp256k1|better-sqlite3|pg|kysely)$/;

/** From the top down. A file of core may import from its own floor and from those below. */
const FLOORS = ["cli", "main.ts", "api", "pipeline", "services"];
/** The floors on which these libraries are at home. */
const ONLY_ON = new Map([
  ["commander", ["cli"]],
  ["fastify", ["main.ts", "api"]],
]);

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
 * @param {string} file
 * @returns {string[]}
 */
function importsOf(file) {
  return [...readFileSync(file, "utf8").matchAll(IMPORT)].map(([, specifier = ""]) => specifier);
}

/**
 * The source file that a relative import names.
 * @param {string} file
 * @param {string} specifier
 * @returns {string | undefined}
 */
function sourceNamed(file, specifier) {
  if (!specifier.startsWith(".")) return undefined;
  const stem = resolve(dirname(file), specifier).replace(/\.js$/, "");
  return [`${stem}.ts`, `${stem}.tsx`].find((candidate) => existsSync(candidate));
}

/**
 * @param {string} root
 * @param {string} src Core's source folder.
 * @returns {string[]}
 */
function floorBreaches(root, src) {
  /** @type {(file: string) => string} */
  const floorOf = (file) => relative(src, file).split(sep)[0] ?? "";
  const breaches = [];
  for (const file of sourceFiles(dirname(src)).filter((path) => path.startsWith(src))) {
    const floor = floorOf(file);
    if (!FLOORS.includes(floor)) breaches.push(`${relative(root, file)} is on none of the floors ${FLOORS.join(", ")}`);
    for (const specifier of importsOf(file)) {
      const target = sourceNamed(file, specifier);
      const isAbove = target && FLOORS.slice(0, Math.max(FLOORS.indexOf(floor), 0)).includes(floorOf(target));
      const isOutOfPlace = ONLY_ON.get(specifier)?.includes(floor) === false;
      if (isAbove || isOutOfPlace) breaches.push(`${relative(root, file)} must not import ${specifier} from ${floor}`);
    }
  }
  return breaches;
}

/**
 * Imports of types count too: a reader has to follow them all the same.
 * @param {string} root
 * @param {string} folder
 * @returns {string[]}
 */
function cyclesIn(root, folder) {
  /** @type {string[]} */
  const cycles = [];
  const finished = new Set();
  /** @type {(file: string, path: string[]) => void} */
  const visit = (file, path) => {
    if (finished.has(file)) return;
    if (path.includes(file)) {
      const cycle = [...path.slice(path.indexOf(file)), file];
      cycles.push(`import cycle: ${cycle.map((member) => relative(root, member)).join(" -> ")}`);
      return;
    }
    for (const target of new Set(importsOf(file).map((specifier) => sourceNamed(file, specifier)))) {
      if (target) visit(target, [...path, file]);
    }
    finished.add(file);
  };
  for (const file of sourceFiles(folder)) visit(file, []);
  return cycles;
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
    importsOf(file)
      .filter((specifier) =>
        specifier.startsWith(".")
          ? relative(folder, resolve(dirname(file), specifier)).startsWith("..")
          : isForbidden(name, /^(@[^/]+\/)?[^/]+/.exec(specifier)?.[0] ?? specifier),
      )
      .map((specifier) => `${relative(root, file)} must not import ${specifier}`),
  );
  const floors = name === "core" ? floorBreaches(root, join(folder, "src")) : [];
  return [...declared, ...imported, ...floors, ...cyclesIn(root, folder)];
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
