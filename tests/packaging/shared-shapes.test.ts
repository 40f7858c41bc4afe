import { execFileSync } from "node:child_process";
import { createRequire } from "node:module";
import { expect, test } from "vitest";
import { withSharedShapes } from "../../scripts/shared-shapes.mjs";

const { parseAst } = createRequire(new URL("../../apps/core/package.json", import.meta.url))("rolldown/parseAst");
const rewritten = (code) => withSharedShapes(code, parseAst(code));

test("the bundle's rewriting touches only literals that add to a spread", () => {
  const kept = 'const text = "€😀 { ...a, b }"; const { ...rest } = { ...a }; f([...a, b], { b, ...a });';
  expect(rewritten(`${kept} f({ ...{ ...a, b }, c });`)).toBe(`${kept} f({ ...null, ...{ ...null, ...a, b }, c });`);
});

test("they keep their values and order, and share a hidden class", () => {
  const make = rewritten("const make = (a) => ({ ...a, c: 3, a: 0 });");
  const check = `${make} const all = Array.from({ length: 100 }, () => make({ a: 1, b: 2 }));
    console.log(JSON.stringify(all[99]), String(%HaveSameMap(all[98], all[99])));`;
  const printed = execFileSync(process.execPath, ["--allow-natives-syntax", "-e", check], { encoding: "utf8" });
  expect(printed).toBe('{"a":0,"b":2,"c":3} true\n');
});
