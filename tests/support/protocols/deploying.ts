import { createRequire } from "node:module";
import type { Devnet } from "@clavion/devnet";
import { type Address, toAddress } from "@clavion/types/internal";
import { type Abi, createPublicClient, encodeDeployData, encodeFunctionData, type Hex, http, toHex } from "viem";

export const require = createRequire(import.meta.url);

/** Owns whatever is deployed here. */
export const ADMIN = toAddress(`0x${"ad".repeat(20)}`);
const GAS_LIMIT = toHex(12_000_000);

export interface Artifact {
  abi: Abi;
  bytecode: Hex;
}

export interface Contract {
  address: Address;
  abi: Abi;
  /** Calldata for one of its functions. */
  data(functionName: string, ...args: unknown[]): Hex;
  // biome-ignore lint/suspicious/noExplicitAny: the ABI is read at run time
  read(functionName: string, ...args: unknown[]): Promise<any>;
  /** Sends from any address, past the daemon, and returns the receipt. The chain must be mining. */
  send(from: string, functionName: string, ...args: unknown[]): Promise<Receipt>;
}

interface Receipt {
  status: Hex;
  contractAddress: Hex;
  logs: { address: Hex; topics: Hex[]; data: Hex }[];
}

/** Anvil signs for `from`. The gas is paid out of its balance. */
export async function sendAs(devnet: Devnet, from: string, call: { to?: string; data: Hex; value?: Hex }) {
  await devnet.rpc("anvil_impersonateAccount", [from]);
  if (from === ADMIN) await devnet.rpc("anvil_setBalance", [ADMIN, toHex(10n ** 24n)]);
  const receipt = await devnet.rpc<Receipt>("eth_sendTransactionSync", [{ from, gas: GAS_LIMIT, ...call }]);
  if (receipt.status !== "0x1") throw new Error(`The call of ${call.data.slice(0, 10)} on ${call.to} reverted.`);
  return receipt;
}

export function contractAt(devnet: Devnet, at: string, abi: Abi): Contract {
  const address = toAddress(at);
  const reader = createPublicClient({ transport: http(devnet.rpcUrl) });
  const data = (functionName: string, ...args: unknown[]) => encodeFunctionData({ abi, functionName, args });
  return {
    address,
    abi,
    data,
    read: (functionName, ...args) => reader.readContract({ address, abi, functionName, args }),
    send: (from, functionName, ...args) => sendAs(devnet, from, { to: address, data: data(functionName, ...args) }),
  };
}

export async function deploy(devnet: Devnet, { abi, bytecode }: Artifact, ...args: unknown[]): Promise<Contract> {
  const receipt = await sendAs(devnet, ADMIN, { data: encodeDeployData({ abi, bytecode, args }) });
  return contractAt(devnet, receipt.contractAddress, abi);
}
