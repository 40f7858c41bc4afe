import { createHash } from "node:crypto";
import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { canonicalHash } from "@clavion/types/internal";
import { generatePrivateKey, privateKeyToAccount } from "viem/accounts";
import { expect, test } from "vitest";
import { sharedWorld } from "../support/world.js";
import { axeFindings, button, confirm, field, heading, sharedBrowser, shows } from "./browser.js";

const world = sharedWorld();
const browser = sharedBrowser();
const key = generatePrivateKey();
const publisher = privateKeyToAccount(key);

async function skillFolder(name, code) {
  const manifest = {
    ...{ version: "1", name, description: "Doubles <b>anything</b>" },
    publisher: { name: "<i>Example</i>\u202e", address: publisher.address, contact: "" },
    permissions: { txActions: ["transfer"], chains: [world.chainId], networkAccess: true, filesystemAccess: false },
    sandbox: { memoryMb: 32, timeoutMs: 30_000, allowSpawn: false },
    files: [{ path: "run.mjs", sha256: createHash("sha256").update(code).digest("hex") }],
  };
  const signature = await publisher.sign({ hash: canonicalHash(manifest) });
  const folder = join(world.folder, name);
  mkdirSync(folder);
  writeFileSync(join(folder, "manifest.json"), `\ufeff${JSON.stringify({ ...manifest, signature })}`, "utf16le");
  writeFileSync(join(folder, "run.mjs"), code);
  writeFileSync(join(folder, "publisher.key"), key);
  return folder;
}

test("a skill is registered from its folder, runs, and is revoked; a refused one says why", async () => {
  const page = await browser.signIn(world, "/skills");
  await heading(page, "No skills yet").waitFor();
  await button(page, "Register skill").click();
  const dialog = page.getByRole("dialog");
  async function register(name, code) {
    await field(dialog, "The skill's folder").setInputFiles(await skillFolder(name, code));
    await shows(
      dialog.locator("dl"),
      `${name}PermissionsMay ask for token payments on BaseSigned by${publisher.address}`,
    );
    const sent = page.waitForRequest("**/v1/skills/register");
    await button(dialog, "Check and register").click();
    return (await sent).postDataJSON();
  }

  await register("reader", 'import "node:fs";\nexport default async () => 1;');
  await shows(dialog, "run.mjs:1");
  expect(await axeFindings(page)).toEqual([]);
  const { files } = await register("doubler", "export default async ({ n }) => n * 2;");
  expect(Object.keys(files)).toEqual(["run.mjs"]);

  await page.getByRole("link", { name: "doubler" }).click();
  for (const words of ["<i>Example</i>\\u{202e}", "Doubles <b>anything</b>", "network"])
    await shows(page.getByRole("main"), words);
  expect(await axeFindings(page)).toEqual([]);
  const run = () => world.http("POST", "/v1/skills/doubler/run", { body: { input: { n: 21 } } });
  expect((await run()).body.output).toBe(42);

  await confirm(page, "Revoke", "Revoke skill");
  await shows(page.getByRole("region", { name: "Manifest" }), "Revoked");
  expect((await run()).body.error).toBe("skill_not_found");
});
