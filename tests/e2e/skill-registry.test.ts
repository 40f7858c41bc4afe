import { mkdirSync, readFileSync, statSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { canonicalHash } from "@clavion/types/internal";
import { recoverAddress, Wallet } from "ethers";
import { describe, expect, test } from "vitest";
import { asOperator, auditOf, giveGrant } from "../support/granting.js";
import { publisher, registerSkill, runFile, runSkill, signedSkill } from "../support/skills.js";
import { randomAddress, sharedWorld } from "../support/world.js";

const world = sharedWorld();
const register = (body) => asOperator(world, "POST", "/v1/skills/register", body);

/** The ISCL form of a registration, which names a folder. */
function inFolder({ manifest, files }) {
  const basePath = join(world.folder, manifest.name);
  mkdirSync(basePath);
  for (const [path, base64] of Object.entries(files)) writeFileSync(join(basePath, path), base64, "base64");
  return { manifest, basePath };
}

test("a skill is registered, read, revoked, and its name registered again", async () => {
  const skill = inFolder(signedSkill({ name: "cycle", publisher: { address: publisher.address.toLowerCase() } }));
  const { manifest } = skill;
  const manifestHash = canonicalHash({ ...manifest, signature: undefined });
  expect((await register(skill)).body).toEqual({ registered: true, name: "cycle", manifestHash, warnings: [] });
  const view = {
    ...{ name: "cycle", publisherAddress: publisher.address, publisherName: "tests", manifest, manifestHash },
    ...{ status: "active", registeredAt: expect.any(Number), revokedAt: null, warnings: [] },
  };
  expect((await world.http("GET", "/v1/skills")).body).toEqual([view]);
  expect((await world.http("GET", "/v1/skills/cycle")).body).toEqual(view);

  writeFileSync(join(skill.basePath, "run.mjs"), 'export default () => "changed afterwards"');
  expect((await runSkill(world, "cycle", { input: [1] })).body).toEqual({ output: [1], logs: [], intents: [] });
  expect((await world.http("POST", "/v1/skills/cycle/run")).body.output).toEqual({});

  expect((await asOperator(world, "DELETE", "/v1/skills/cycle")).body).toEqual({ revoked: true, name: "cycle" });
  for (const reply of [
    await world.http("GET", "/v1/skills/cycle"),
    await runSkill(world, "cycle"),
    await asOperator(world, "DELETE", "/v1/skills/cycle"),
  ]) {
    expect(reply).toMatchObject({ status: 404, body: { error: "skill_not_found", name: "cycle" } });
  }
  expect((await world.http("GET", "/v1/skills?all=true")).body).toEqual([]);

  await registerSkill(world, { name: "cycle", files: runFile("return 2") });
  expect((await runSkill(world, "cycle")).body.output).toBe(2);
  expect((await asOperator(world, "GET", "/v1/skills?all=true")).body).toMatchObject([
    { status: "active" },
    { status: "revoked", manifestHash, revokedAt: expect.any(Number) },
  ]);
  expect(await auditOf(world, "skill_revoked")).toMatchObject([{ data: { name: "cycle", manifestHash } }]);
  expect(await auditOf(world, "skill_registered")).toHaveLength(2);
});

describe("a registration is refused", () => {
  async function expectRefusal(body, status, fields) {
    const reply = await register(body);
    const name = body.manifest?.name ?? "";
    expect(reply).toMatchObject({ status, body: { registered: false, name, manifestHash: "", ...fields } });
    expect((await auditOf(world, "skill_registration_failed"))[0].data).toMatchObject({ name, error: fields.error });
  }

  test("for the first fault, in the contract's order", async () => {
    const name = await registerSkill(world);
    const scanned = signedSkill({ name, files: runFile('fetch("")') });
    const changed = { ...scanned, files: { "run.mjs": btoa("eval('')") } };
    const forged = { ...changed, manifest: { ...changed.manifest, description: "added" } };
    const invalid = { ...forged, manifest: { ...forged.manifest, version: "2", sandbox: undefined } };
    await expectRefusal(invalid, 400, {
      error: "schema_validation_failed",
      validationErrors: [expect.stringContaining("manifest/version: "), "manifest/sandbox: is missing"],
    });
    await expectRefusal(forged, 400, { error: "signature_verification_failed" });
    await expectRefusal(changed, 400, {
      error: "file_hash_mismatch",
      hashMismatches: [
        { file: "run.mjs", expected: scanned.manifest.files[0].sha256, actual: expect.stringMatching(/^\w{64}$/) },
      ],
    });
    await expectRefusal(scanned, 400, {
      error: "static_scan_failed",
      scanFindings: ["run.mjs:2: network access: fetch"],
    });
    await expectRefusal(signedSkill({ name }), 409, { error: "duplicate_skill" });
  });

  test.each([
    ["a name in capitals", { name: "Payroll" }],
    ["an unknown field", { extra: 1 }],
    ["an unknown action", { permissions: { txActions: ["deploy"] } }],
    ["too much memory", { sandbox: { memoryMb: 513 } }],
    ["too little time", { sandbox: { timeoutMs: 999 } }],
    ["no files", { files: {} }],
    ["65 files", { files: Object.fromEntries(Array.from({ length: 65 }, (_, n) => [`${n}.txt`, ""])) }],
    ["a file twice", { files: { "run.mjs": "", "./run.mjs": "" } }],
    ["a path that climbs", { files: { "lib/../../run.mjs": "" } }],
    ["an absolute path", { files: { "/run.mjs": "" } }],
  ])("for %s", (_, options) => expectRefusal(signedSkill(options), 400, { error: "schema_validation_failed" }));

  test("for no manifest", () =>
    expectRefusal({ manifest: null, basePath: "." }, 400, { error: "schema_validation_failed" }));

  test("for another's signature, or a malformed one", async () => {
    const { manifest, files } = signedSkill();
    const { signature } = manifest;
    const refused = { error: "signature_verification_failed" };
    await expectRefusal(signedSkill({ key: Wallet.createRandom().privateKey }), 400, refused);
    for (const bad of [signature.slice(0, -2), `${signature.slice(0, -2)}00`, `0x${"0".repeat(128)}1b`]) {
      await expectRefusal({ manifest: { ...manifest, signature: bad }, files }, 400, refused);
    }
  });

  test("for a link out of its folder, even to the right bytes", async () => {
    const { manifest, basePath } = inFolder(signedSkill());
    mkdirSync(join(basePath, "inner"));
    symlinkSync("../run.mjs", join(basePath, "inner/run.mjs"));
    await expectRefusal({ manifest, basePath: join(basePath, "inner") }, 400, {
      error: "file_hash_mismatch",
      message: "The files are not those that were signed: run.mjs leads outside the skill's folder.",
    });
  });

  test("past a mebibyte, and not at it", async () => {
    const code = 'import text from "./big.txt"; export default () => text.length';
    const filesOf = (size) => ({ "run.mjs": code, "big.txt": "x".repeat(size - code.length) });
    const name = await registerSkill(world, { files: filesOf(2 ** 20) });
    expect((await runSkill(world, name)).body.output).toBe(2 ** 20 - code.length);
    await expectRefusal(signedSkill({ files: filesOf(2 ** 20 + 1) }), 400, { error: "file_hash_mismatch" });
  });
});

test("asking for the network, files or processes gives warnings", async () => {
  const asking = { permissions: { networkAccess: true, filesystemAccess: true }, sandbox: { allowSpawn: true } };
  expect((await register(signedSkill(asking))).body.warnings).toEqual([
    "It asks for network access, which no skill gets.",
    "It asks for file access, which no skill gets.",
    "It asks to start processes, which no skill may.",
  ]);
});

test("the commands take an author from nothing to a payment, and to a second version", async () => {
  const folder = join(world.folder, "My Tip");
  const skill = (...args) => world.cli(["skill", ...args]);
  const run = (...args) =>
    world.cli(["skill", "run", "my-tip", ...args], { env: { ISCL_API_TOKEN: world.tokens.client } });
  const to = randomAddress();
  await giveGrant(world);

  expect((await skill("init", folder, "--json")).json).toEqual({ name: "my-tip", folder });
  expect((await skill("init", folder)).stderr).toContain("exists already");
  expect((await skill("register", folder)).stderr).toContain("is not signed yet");
  const { publisherAddress } = (await skill("sign", folder, "--json")).json;
  expect(statSync(join(world.env.CLAVION_HOME, "publisher.key")).mode & 0o777).toBe(0o600);
  const { signature, ...unsigned } = JSON.parse(readFileSync(join(folder, "manifest.json"), "utf8"));
  expect(recoverAddress(canonicalHash(unsigned), signature)).toBe(publisherAddress);
  expect((await skill("register", folder)).stdout).toContain("It may propose transfer on chain 8453.");
  const paid = await run("--input", JSON.stringify({ to, amount: "2.5" }));
  expect(paid).toMatchObject({ status: 0, stdout: expect.stringContaining(`Send 2.5 USDC to ${to}`) });
  await expect.poll(() => world.devnet.balanceOf(world.usdc.address, to)).toBe(2_500_000n);
  expect((await skill("run", "my-tip")).stderr).toContain("must hold a client's token");

  const code =
    'import why from "./why.json";\nexport default () => {\n  console.log("hm");\n  throw new Error(why);\n};\n';
  writeFileSync(join(folder, "run.mjs"), code);
  writeFileSync(join(folder, "why.json"), '"second"');
  writeFileSync(join(folder, "key.txt"), `\ufeff${publisher.privateKey}\r\n`);
  expect((await skill("sign", folder, "--key-file", join(folder, "key.txt"), "--json")).json).toEqual({
    ...{ name: "my-tip", publisherAddress: publisher.address },
    files: ["run.mjs", "why.json"],
  });
  writeFileSync(join(folder, "run.mjs"), code.replaceAll("\n", "\r\n"));
  expect((await skill("register", folder, "--replace")).stderr).toContain("run.mjs differs only in its line ends");
  expect((await world.http("GET", "/v1/skills/my-tip")).body.publisherAddress).toBe(publisherAddress);
  writeFileSync(join(folder, "run.mjs"), code);
  expect((await skill("register", folder, "--replace")).status).toBe(0);
  expect(await run()).toMatchObject({ status: 1, stdout: "log: hm\nThe skill failed: Error: second (run.mjs:4)\n" });
  expect((await skill("revoke", "my-tip", "--json")).json).toEqual({ revoked: true, name: "my-tip" });
  expect((await skill("list", "--all")).stdout).toMatch(new RegExp(`my-tip +revoked +${publisher.address}`));
}, 300_000);

test("a list of trusted publishers governs registering and running", async () => {
  const stranger = Wallet.createRandom();
  const theirs = { key: stranger.privateKey, publisher: { address: stranger.address } };
  const earlier = await registerSkill(world, theirs);
  await expect(world.restart({ CLAVION_TRUSTED_PUBLISHERS: "0x12" })).rejects.toThrow("Entry 1 of CLAVION_TRUSTED");
  await world.restart({ CLAVION_TRUSTED_PUBLISHERS: `${randomAddress()}, ${publisher.address.toLowerCase()}` });
  await expect.poll(async () => (await world.http("GET", "/v1/health")).status).toBe(200);
  expect(await register(signedSkill(theirs))).toMatchObject({ status: 403, body: { error: "untrusted_publisher" } });
  expect((await runSkill(world, earlier)).status).toBe(403);
  expect((await runSkill(world, await registerSkill(world))).status).toBe(200);
});
