import { createHash, randomUUID } from "node:crypto";
import { canonicalJson } from "@clavion/types/internal";
import { keccak256, SigningKey, toUtf8Bytes, Wallet } from "ethers";
import { expect } from "vitest";
import { asOperator } from "./granting.js";
import type { World } from "./world.js";

export const publisher = Wallet.createRandom();

/** `body` is the inside of the skill's function, and starts on line 2 of run.mjs. */
export const runFile = (body: string) => ({ "run.mjs": `export default async (input, clavion) => {\n${body}\n}` });

/** A registration's body. It is signed by ethers, so that the daemon is held to another implementation. */
export function signedSkill(options: Record<string, unknown> = {}) {
  const { files = runFile("return input"), key = publisher.privateKey, ...fields } = options;
  const contents = Object.entries(files).map(([path, content]) => [path, Buffer.from(content)] as const);
  const unsigned = {
    version: "1",
    name: `skill-${randomUUID().slice(0, 8)}`,
    ...fields,
    publisher: { name: "tests", address: publisher.address, contact: "", ...fields.publisher },
    permissions: {
      ...{ txActions: ["transfer"], chains: [8453], networkAccess: false, filesystemAccess: false },
      ...fields.permissions,
    },
    sandbox: { memoryMb: 16, timeoutMs: 60_000, allowSpawn: false, ...fields.sandbox },
    files: contents.map(([path, bytes]) => ({ path, sha256: createHash("sha256").update(bytes).digest("hex") })),
  };
  const signature = new SigningKey(key).sign(keccak256(toUtf8Bytes(canonicalJson(unsigned)))).serialized;
  return {
    manifest: { ...unsigned, signature },
    files: Object.fromEntries(contents.map(([path, bytes]) => [path, bytes.toString("base64")])),
  };
}

/** Returns the skill's name. */
export async function registerSkill(world: World, options: Record<string, unknown> = {}): Promise<string> {
  const reply = await asOperator(world, "POST", "/v1/skills/register", signedSkill(options));
  expect(reply.status, reply.text).toBe(200);
  return reply.body.name;
}

export const runSkill = (world: World, name: string, body: object = {}, token = world.tokens.client) =>
  world.http("POST", `/v1/skills/${name}/run`, { body, token });
