import { createHash, randomUUID } from "node:crypto";
import { existsSync, mkdirSync, readFileSync, renameSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import type { Devnet } from "@clavion/devnet";
import { type Artifact, type Contract, deploy, require } from "./deploying.js";

const CACHE = fileURLToPath(new URL("../../node_modules/.cache/", import.meta.url));

function compile(content: string): string {
  const input = {
    language: "Solidity",
    sources: { main: { content } },
    settings: { evmVersion: "cancun", outputSelection: { main: { "*": ["abi", "evm.bytecode.object"] } } },
  };
  const read = (path: string) => ({ contents: readFileSync(require.resolve(path), "utf8") });
  const { errors = [], contracts } = JSON.parse(require("solc").compile(JSON.stringify(input), { import: read }));
  const failure = errors.find(({ severity }) => severity === "error");
  if (failure) throw new Error(failure.formattedMessage);
  return JSON.stringify(contracts.main);
}

/** OpenZeppelin ships these as source. Compiling takes seconds, so the result is kept for other files and runs. */
function artifactOf(name: string): Artifact {
  const source = readFileSync(new URL("Standards.sol", import.meta.url), "utf8");
  const versions = ["solc", "@openzeppelin/contracts"].map((each) => require(`${each}/package.json`).version);
  const file = join(CACHE, `${createHash("sha256").update(`${versions}${source}`).digest("hex")}.json`);
  if (!existsSync(file)) {
    const draft = join(CACHE, randomUUID());
    mkdirSync(CACHE, { recursive: true });
    writeFileSync(draft, compile(source));
    renameSync(draft, file);
  }
  const { abi, evm } = JSON.parse(readFileSync(file, "utf8"))[name];
  return { abi, bytecode: `0x${evm.bytecode.object}` };
}

/** An ERC-4626 vault, whose shares are called SHARE. */
export function deployVault(devnet: Devnet, asset = devnet.tokens.USDC): Promise<Contract> {
  return deploy(devnet, artifactOf("Vault"), asset);
}

/** An ERC-721 called ART, in which anyone may `mint(to, id)`. */
export function deployCollection(devnet: Devnet): Promise<Contract> {
  return deploy(devnet, artifactOf("Collection"));
}

/** An ERC-1155 in which anyone may `mint(to, id, amount)`. */
export function deployItems(devnet: Devnet): Promise<Contract> {
  return deploy(devnet, artifactOf("Items"));
}

/** Takes USDC by its allowance: `settle()` what its first storage slot says, and `payTo(payee, amount)`. */
export function deploySubscription(devnet: Devnet): Promise<Contract> {
  return deploy(devnet, artifactOf("Subscription"), devnet.tokens.USDC);
}
