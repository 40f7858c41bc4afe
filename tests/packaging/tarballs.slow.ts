import { cpSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import { publint } from "publint";
import { formatMessage } from "publint/utils";
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from "vitest";
import { publicPackages } from "../../scripts/public-packages.mjs";
import { root } from "../../scripts/workspace.mjs";
import { followDevAdvice, initialiseAndPay } from "./journeys.js";
import { emptyProject, quoted } from "./project.js";

const manifests = publicPackages(root).map(({ manifest }) => manifest);
const names = manifests.map(({ name }) => name);
const adapters = names.filter((name) => /\/(adapter|plugin)-/.test(name));
const packs = emptyProject();

const tarball = (name) => join(packs.folder, `${name.replace("@clavion/", "clavion-")}-${manifests[0].version}.tgz`);

/** A package and those of ours that it needs, all of which npm must be handed together. */
function withOurs(name): string[] {
  const needed = Object.keys(manifests.find((manifest) => manifest.name === name).dependencies ?? {});
  return [...new Set([name, ...needed.filter((other) => names.includes(other)).flatMap(withOurs)])];
}

async function install(project, packages) {
  // The git install runs SQLite's install script, which can take minutes. Here the checkout's binary stands in for it.
  await project.run(`npm install --ignore-scripts ${quoted(...packages.map(tarball))}`);
  const ours = project.installed().filter(({ name }) => name.startsWith("@clavion/"));
  expect(ours.map(({ name }) => name).sort()).toEqual([...packages].sort());
}

beforeAll(() => packs.run(`node ${quoted(join(root, "scripts", "tarballs.mjs"))} .`));
afterAll(packs.remove);

test.each(names)("%s packs with its licence and README, without tests, and passes publint", async (name) => {
  const files = (await packs.run(`tar -tzf ${quoted(tarball(name))}`)).trim().split("\n");
  expect(files).toEqual(expect.arrayContaining(["package/LICENSE", "package/README.md"]));
  expect(files.filter((file) => /\.(test|slow)\.|^package\/(src|tests?)\/|tsconfig|\.turbo/.test(file))).toEqual([]);
  const { messages, pkg } = await publint({
    pack: { tarball: new Uint8Array(readFileSync(tarball(name))).buffer },
    level: "warning",
  });
  expect(messages.map((message) => formatMessage(message, pkg))).toEqual([]);
  expect(JSON.stringify(pkg)).not.toMatch(/"(workspace|catalog):/);
});

test.each(adapters)("%s brings no Domain B package, viem or native module", async (name) => {
  const project = emptyProject();
  onTestFinished(project.remove);
  await install(project, withOurs(name));
  const forbidden = /^(@clavion\/(?!types$).*|viem|ox|ethers|better-sqlite3|pg|kysely|libsodium.*)$/;
  const brought = project.installed().filter((entry) => entry.name !== name);
  expect(brought.filter((entry) => forbidden.test(entry.name) || entry.hasInstallScript)).toEqual([]);
  const files = readdirSync(join(project.folder, "node_modules"), { recursive: true });
  expect(files.filter((file) => /\.(node|gyp)$/.test(file))).toEqual([]);
});

describe("core, installed for production", () => {
  const project = emptyProject();
  afterAll(project.remove);
  beforeAll(async () => {
    await install(project, withOurs("@clavion/core"));
    const scripted = project.installed().filter((entry) => entry.hasInstallScript);
    expect(scripted.map(({ name }) => name)).toEqual(["better-sqlite3"]);
    const compiled = dirname(createRequire(import.meta.url).resolve("better-sqlite3/package.json"));
    const binary = join("build", "Release", "better_sqlite3.node");
    cpSync(join(compiled, binary), join(project.folder, "node_modules", "better-sqlite3", binary));
  });

  test("initialises, serves the console and confirms a payment", async () => {
    await initialiseAndPay(project);
  });

  test("brings no anvil, and what `clavion dev` says to add makes it work", () => followDevAdvice(project));

  test("beside all the others, every export loads and has types that a strict consumer accepts", async () => {
    await install(project, names);
    await project.run("npm install --ignore-scripts @types/node@20");
    const specifiers = manifests.flatMap(({ name, exports = {} }) =>
      Object.entries(exports)
        .filter(([path, target]) => !path.includes("*") && !/\.(json|html)$/.test(target.default ?? target))
        .map(([path]) => name + path.slice(1)),
    );
    expect(specifiers).toContain("@clavion/types/client");
    const consumer = specifiers.map((specifier, index) => `export * as m${index} from "${specifier}";\n`).join("");
    for (const file of ["consumer.ts", "consumer.js"]) writeFileSync(join(project.folder, file), consumer);
    await project.run("node consumer.js");

    const tsc = `${quoted(join(root, "node_modules", ".bin", "tsc"))} consumer.ts --noEmit --strict --types node --lib es2023`;
    for (const modules of ["--module nodenext", "--module preserve --moduleResolution bundler"]) {
      const { status, stdout, stderr } = await project.attempt(`${tsc} ${modules}`);
      // Other libraries' own declarations are checked too, and are not ours to mend.
      const errors = stdout.split("\n").filter((line) => /error TS/.test(line));
      expect(errors.filter((line) => !/^node_modules\/(?!@clavion\/)/.test(line))).toEqual([]);
      expect(status === 0 || errors.length > 0, stderr).toBe(true);
    }
  });
});
