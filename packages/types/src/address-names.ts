import * as z from "zod";
import { addressSchema } from "./address.js";
import { inertText } from "./text.js";

/** What the daemon knows an address as. It never comes from an agent or from the chain. */
export const addressNameSchema = z.object({
  address: addressSchema,
  kind: z.enum(["contact", "wallet", "contract"]),
  name: z.string().describe("Empty for a wallet without a label"),
});
export type AddressName = z.output<typeof addressNameSchema>;

/** A whole address, and no piece of a hash or of calldata. */
export const ADDRESS_IN_TEXT = /\b0x[0-9a-fA-F]{40}\b/g;

/** The words that stand beside an address on every card. They say who chose the name. */
export function nameBeside(address: string, names: readonly AddressName[] = []): string | undefined {
  const known = names.find((entry) => entry.address.toLowerCase() === address.toLowerCase());
  if (!known) return undefined;
  const name = inertText(known.name, 64);
  if (known.kind === "contact") return `contact ${name}`;
  if (known.kind === "wallet") return name ? `your wallet ${name}` : "your wallet";
  return name;
}

/** The text with a name after each known address, which stays whole. Not for an agent's own words. */
export function withNames(text: string, names: readonly AddressName[] | undefined): string {
  return text.replace(ADDRESS_IN_TEXT, (address) => {
    const name = nameBeside(address, names);
    return name ? `${address} (${name})` : address;
  });
}
