import { existsSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { afterAll, beforeAll, expect, onTestFinished, test } from "vitest";
import { root } from "../../scripts/workspace.mjs";
import { connectHosts, followDevAdvice, initialiseAndPay, runSkill } from "./journeys.js";
import { emptyProject, quoted } from "./project.js";

// npm clones the repository, so this tests what is committed.
const project = emptyProject();
beforeAll(() => project.run(`npm install ${quoted(`git+${pathToFileURL(root).href.replace(/\/$/, "")}`)}`));
afterAll(project.remove);

test("it initialises, serves the console, confirms a payment, runs a skill and connects every host", async () => {
  const running = await initialiseAndPay(project);
  await runSkill(project, running);
  await connectHosts(project, running);
});

test("it takes no Clavion package from a registry, runs no script but SQLite's, and ships no sources", () => {
  const others = project.installed().filter(({ name }) => name !== "clavion");
  expect(others.filter(({ name }) => name.startsWith("@clavion/"))).toEqual([]);
  expect(others.filter((entry) => entry.hasInstallScript).map(({ name }) => name)).toEqual(["better-sqlite3"]);
  const files = readdirSync(join(project.folder, "node_modules", "clavion"), { recursive: true });
  expect(files).toEqual(
    expect.arrayContaining(["LICENSE", "dist/node_modules/@clavion/policy/schemas/grant.schema.json"]),
  );
  expect(files.filter((file) => /\.test\.|@clavion\/[^/]+\/src\//.test(file))).toEqual([]);
});

test("it brings no anvil, and what `clavion dev` says to add makes it work", () => followDevAdvice(project));

test("a stray `npm install` in a checkout builds nothing and changes no tracked file", async () => {
  const checkout = emptyProject();
  onTestFinished(checkout.remove);
  await checkout.run(`git clone --quiet ${quoted(root)} clone`);
  await checkout.run("sh -c 'cd clone && npm install'");
  expect(existsSync(join(checkout.folder, "clone", "dist"))).toBe(false);
  expect(await checkout.run("git -C clone status --porcelain")).toBe("");
});
