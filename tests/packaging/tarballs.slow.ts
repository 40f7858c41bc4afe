import { cpSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import { publint } from "publint";
import { formatMessage } from "publint/utils";
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from "vitest";
import { publicPackages, tarballName } from "../../scripts/public-packages.mjs";
import { root } from "../../scripts/workspace.mjs";
import { connectHosts, followDevAdvice, initialiseAndPay, runSkill } from "./journeys.js";
import { emptyProject, quoted } from "./project.js";

const manifests = publicPackages(root).map(({ manifest }) => manifest);
const names = manifests.map(({ name }) => name);
const adapters = names.filter((name) => /\/(adapter|plugin)-/.test(name));
const packs = emptyProject();

const manifestOf = (name) => manifests.find((manifest) => manifest.name === name);
const tarball = (name) => join(packs.folder, tarballName(manifestOf(name)));

/** A package and those of ours that it needs, all of which npm must be handed together. */
function withOurs(name): string[] {
  const needed = Object.keys(manifestOf(name).dependencies ?? {});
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
  // pnpm adds the root's licence only where no file has "licence" in its name, so packages with notices hold a copy.
  const licence = await packs.run(`tar -xzOf ${quoted(tarball(name))} package/LICENSE`);
  expect(licence).toBe(readFileSync(join(root, "LICENSE"), "utf8"));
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

  test("initialises, serves the console, confirms a payment, runs a skill, and connects every host once its adapter is added", async () => {
    const running = await initialiseAndPay(project);
    await runSkill(project, running);
    await project.run(`npm install --ignore-scripts ${quoted(...adapters.map(tarball))}`);
    await connectHosts(project, running);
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
    writeFileSync(join(project.folder, "consumer.js"), consumer);
    await project.run("node consumer.js");

    // OpenClaw loads its plugin by path, and no code imports it. Eliza's types come with the host, an optional peer.
    const typed = consumer.replace(/.*adapter-openclaw.*\n/, "");
    writeFileSync(join(project.folder, "consumer.ts"), typed);
    const theirs = /^node_modules\/(?!@clavion\/)|Cannot find module '@elizaos\/core'/;
    const tsc = `${quoted(join(root, "node_modules", ".bin", "tsc"))} consumer.ts --noEmit --strict --types node --lib es2023`;
    for (const modules of ["--module nodenext", "--module preserve --moduleResolution bundler"]) {
      const { status, stdout, stderr } = await project.attempt(`${tsc} ${modules}`);
      // Other libraries' own declarations are checked too, and are not ours to mend.
      const errors = stdout.split("\n").filter((line) => /error TS/.test(line));
      expect(errors.filter((line) => !theirs.test(line))).toEqual([]);
      expect(status === 0 || errors.length > 0, stderr).toBe(true);
    }
  });
});
