// The tools as model providers see them. No provider is called: the rules are from their documents and bug reports.
import { catalogue } from "@clavion/types/tools";
import { Ajv2020 } from "ajv/dist/2020.js";
import { countTokens as countCl100k } from "gpt-tokenizer/encoding/cl100k_base";
import { countTokens as countO200k } from "gpt-tokenizer/encoding/o200k_base";
import { expect, test } from "vitest";
import { giveGrant } from "../support/granting.js";
import { ownWorld, randomAddress } from "../support/world.js";

const TOOLS = [...catalogue("mcp"), ...catalogue("openclaw")];
const PLAIN = catalogue("mcp", { tools: "plain" });
const KEYWORDS = {
  object: ["properties", "required", "additionalProperties"],
  string: ["enum", "pattern"],
  integer: ["minimum", "maximum"],
  boolean: [],
  array: ["items", "minItems", "maxItems"],
};
const ajv = new Ajv2020({ strict: true });

/** Every schema within one, as `[path, schema, optional]`. */
function within(path, schema, optional = false) {
  const fields = Object.entries(schema.properties ?? {});
  return [
    [path, schema, optional],
    ...fields.flatMap(([name, field]) => within(`${path}.${name}`, field, !schema.required?.includes(name))),
    ...[...(schema.anyOf ?? []), ...(schema.items ? [schema.items] : [])].flatMap((part) => within(path, part)),
  ];
}
const SCHEMAS = TOOLS.flatMap(({ name, inputSchema: { $schema: _, ...schema } }) => within(name, schema));

/** As from a model that must give every field. */
function filled(schema, args) {
  const fields = Object.entries(schema.properties).map(([name, field]) => {
    return [name, field.properties ? filled(field, args[name]) : (args[name] ?? "")];
  });
  return Object.fromEntries(fields);
}

test("every tool keeps to the part of JSON Schema that OpenAI, Anthropic and Gemini share", () => {
  for (const { name, description, inputSchema } of TOOLS) {
    expect(name).toMatch(/^[a-z_]{1,64}$/);
    expect(description.length, name).toBeLessThanOrEqual(1024);
    expect(inputSchema, name).toMatchObject({ type: "object", additionalProperties: false });
  }
  for (const [path, schema] of SCHEMAS) {
    const allowed = ["description", ...(schema.anyOf ? ["anyOf"] : ["type", ...KEYWORDS[schema.type]])];
    expect(allowed, path).toEqual(expect.arrayContaining(Object.keys(schema)));
    expect(schema.additionalProperties ?? false, path).toBe(false);
    expect(schema.enum ?? [], path).not.toContain("");
    // Anchored, with no Unicode class, lookaround or backreference.
    expect(schema.pattern ?? "^$", path).toMatch(/^\^(?!.*(\\p\{|\(\?[=!<]|\\\d)).*\$$/);
  }
});

test('every optional field admits "", at any depth, and still admits what it did', () => {
  const optional = SCHEMAS.filter(([, , isOptional]) => isOptional);
  expect(optional.filter(([, schema]) => !ajv.validate(schema, "")).map(([path]) => path)).toEqual([]);
  const admits = (wanted, value) => ajv.validate(optional.find(([path]) => path === wanted)[1], value);
  expect(admits("clavion_pay.inAdditionTo", crypto.randomUUID())).toBe(true);
  expect(admits("clavion_pay.inAdditionTo", "none")).toBe(false);
  expect([50, "50", 10_001].map((bps) => admits("clavion_trade.slippageBps", bps))).toEqual([true, true, false]);
  expect([1, 0].map((chainId) => admits("safe_transfer.chainId", chainId))).toEqual([true, false]);
  expect(["erc20", "erc721"].map((kind) => admits("clavion_transfer.asset.kind", kind))).toEqual([true, false]);
  expect(admits("clavion_run_skill.input", { month: 1 })).toBe(true);
});

test("a model that must fill in every field pays once, however often it retries", async () => {
  const world = await ownWorld();
  await giveGrant(world);
  const to = randomAddress();
  async function call(name, given) {
    const tool = TOOLS.find((it) => it.name === name);
    const args = filled(tool.inputSchema, given);
    expect(ajv.validate(tool.inputSchema, args), ajv.errorsText()).toBe(true);
    return (await tool.run(world.client, args)).data;
  }
  const order = { to, amount: "2", asset: "USDC" };
  expect(await call("clavion_preview", order)).toMatchObject({ decision: "allow" });
  const { id, status } = await call("clavion_pay", order);
  expect(status).toBe("confirmed");
  expect(await call("clavion_pay", order)).toMatchObject({ id, repeat: true });
  const inBaseUnits = { wallet: world.wallet, to, amount: "2000000", asset: { address: world.usdc.address } };
  expect(await call("clavion_transfer", inBaseUnits)).toMatchObject({ id, repeat: true });
  expect(await call("clavion_transfer", { ...inBaseUnits, chainId: "8453" })).toMatchObject({ id, repeat: true });
  expect(await world.devnet.balanceOf(world.usdc.address, to)).toBe(2_000_000n);
});

test("the plain list names no tool outside it", () => {
  const names = PLAIN.map(({ name }) => name);
  expect(names).toEqual(expect.arrayContaining(JSON.stringify(PLAIN).match(/\b(clavion|safe)_\w+/g)));
});

test.each([countO200k, countCl100k])("the plain list is under 3,000 tokens (%#)", (count) => {
  const offered = PLAIN.map(({ name, description, inputSchema }) => ({ name, description, inputSchema }));
  expect(count(JSON.stringify(offered))).toBeLessThan(3000);
});
