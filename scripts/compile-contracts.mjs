// Compiles the current package's contracts/*.sol into dist/contracts.js, so that nothing needs solc at run time.
import { mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join, resolve } from "node:path";

const solc = createRequire(resolve("package.json"))("solc");
const files = readdirSync("contracts").filter((file) => file.endsWith(".sol"));
const input = {
  language: "Solidity",
  sources: Object.fromEntries(files.map((file) => [file, { content: readFileSync(join("contracts", file), "utf8") }])),
  settings: {
    // Paris has no PUSH0 or MCOPY, which some chains still lack.
    evmVersion: "paris",
    optimizer: { enabled: true },
    metadata: { appendCBOR: false },
    outputSelection: { "*": { "*": ["evm.bytecode.object", "evm.deployedBytecode.object"] } },
  },
};

/** @typedef {{ evm: { bytecode: { object: string }, deployedBytecode: { object: string } } }} Compiled */
/** @type {{ errors?: { formattedMessage: string }[], contracts: Record<string, Record<string, Compiled>> }} */
const output = JSON.parse(solc.compile(JSON.stringify(input)));
if (output.errors?.length) {
  for (const error of output.errors) console.error(error.formattedMessage);
  process.exit(1);
}

const exported = Object.values(output.contracts)
  .flatMap((contracts) => Object.entries(contracts))
  .filter(([, { evm }]) => evm.bytecode.object !== "")
  .map(([name, { evm }]) => {
    const code = { creation: `0x${evm.bytecode.object}`, runtime: `0x${evm.deployedBytecode.object}` };
    return `export const ${name} = ${JSON.stringify(code)};\n`;
  });
mkdirSync("dist", { recursive: true });
writeFileSync(join("dist", "contracts.js"), exported.join(""));
