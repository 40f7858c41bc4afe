import * as z from "zod";
import { type Address, addressSchema } from "./address.js";
import { chainName, findChainId } from "./chain-names.js";
import { ClavionError } from "./errors.js";
import { inertText } from "./text.js";

interface Recipient {
  readonly address: Address;
  /** Where it says which chain it is for. */
  readonly chainId: number | undefined;
}

const MAX_LENGTH = 500;
/** EIP-681's scheme. Unlike EIP-3770's `eth:`, it names no chain. */
const SCHEME = /^ethereum:(?:\/\/)?(?:pay-)?/i;

const CONTACT_NAME = /^\p{L}[\p{L}\p{M}\p{Nd}_-]{1,31}$/u;
/** ENS has DNS's names too, such as `alice.xyz`. */
const ENS_NAME = /^[^\s.]+(?:\.[^\s.]+)*\.\p{L}{2,}$/u;

/** Whether it has the form of a contact's name, which no address or ENS name has. */
export function isContactName(text: string): boolean {
  const name = text.trim().normalize("NFC");
  return CONTACT_NAME.test(name) && !/\p{Default_Ignorable_Code_Point}/u.test(name);
}

/** A string is the end of a sentence on why the text is refused. */
function read(written: string): Recipient | string {
  const text = written.trim();
  if (text.length > MAX_LENGTH) return "is too long to be an address";
  const link = /^([^/?]*)(.*)$/s.exec(text.replace(SCHEME, ""));
  const [, target = "", request = ""] = link ?? [];
  const [, prefix, account = "", suffix] = /^(?:(.*):)?([^@]*)(?:@(.*))?$/s.exec(target) ?? [];
  if (ENS_NAME.test(account)) {
    return "looks like an ENS name, and Clavion resolves none. Give its 0x address, or have an operator add that as a contact with `clavion contact add NAME ADDRESS`";
  }
  const address = addressSchema.safeParse(account);
  if (!address.success) return address.error.issues[0]?.message ?? "must be an address";
  if (request.startsWith("/")) {
    return "is a link that calls a contract, so its first address is not the one to be paid. Give the recipient's own address, and the token and the amount beside it";
  }
  if (request !== "") {
    return "is a link with an amount or other terms of its own. Give the recipient's address alone, and the amount beside it";
  }
  const chainIds = new Set<number>();
  for (const name of [prefix, suffix].filter((part) => part !== undefined)) {
    const chainId = findChainId(name);
    if (!chainId) return `names an unknown chain, "${inertText(name, 40)}". Write it as eip155:CHAIN_ID:0x…`;
    chainIds.add(chainId);
  }
  const [chainId, another] = chainIds;
  return another ? "names two different chains" : { address: address.data, chainId };
}

function schemaOf({ orContact }: { orContact: boolean }): z.ZodString {
  return z
    .string()
    .superRefine((text, context) => {
      const found = read(text);
      if (typeof found !== "string" || (orContact && isContactName(text))) return;
      const mayMeanName = orContact && found.startsWith("must be") && !/0x/i.test(text);
      context.addIssue({ code: "custom", message: mayMeanName ? `${found}, or a contact's name` : found });
    })
    .overwrite((text) => {
      const found = read(text);
      if (typeof found === "string") return text;
      return found.chainId ? `eip155:${found.chainId}:${found.address}` : found.address;
    });
}

/**
 * An address, alone or with its chain: `ethereum:0x…@8453` (EIP-681), `eip155:8453:0x…` (CAIP-10) or `base:0x…`
 * (EIP-3770). It comes out as the address or in CAIP-10's form, and `addressOn` gives the address.
 */
export const recipientSchema = schemaOf({ orContact: false });

/** The same, or a contact's name, which only the daemon can turn into an address. */
export const partySchema = schemaOf({ orContact: true });

/** The chain that a recipient says it is for. */
export function chainOfRecipient(text: string): number | undefined {
  const found = read(text);
  return typeof found === "string" ? undefined : found.chainId;
}

/** Throws `bad_request` if the recipient is for another chain, where the same address may be nobody's. */
export function addressOn(chainId: number, text: string, role = "Recipient"): Address {
  const found = read(text);
  if (typeof found === "string") throw new ClavionError("bad_request", `${role} "${inertText(text, 70)}" ${found}.`);
  if (found.chainId === undefined || found.chainId === chainId) return found.address;
  throw new ClavionError(
    "bad_request",
    `${role} ${found.address} is given for ${chainName(found.chainId)}, but this is on ${chainName(chainId)}. Use that chain, or ask for an address on this one.`,
  );
}
