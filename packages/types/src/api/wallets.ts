import * as z from "zod";
import { addressSchema } from "../address.js";
import { tokenFactsSchema, walletSchema } from "../effects.js";
import { lookupSchema } from "../ids.js";
import { route } from "./route.js";
import { envelopeSchema, passphraseSchema } from "./vault.js";

export type WalletView = z.output<typeof walletSchema>;

export const labelSchema = z
  .string()
  .trim()
  .min(1, "must not be empty")
  .max(64, "must have at most 64 characters")
  .regex(/^[^\p{Cc}\p{Cs}\p{Zl}\p{Zp}\p{Bidi_Control}]*$/u, "must not hold control characters");

const importedKeySchema = z.discriminatedUnion("kind", [
  z.strictObject({ kind: z.literal("privateKey"), privateKey: z.string().describe("Hex, with or without 0x") }),
  z.strictObject({
    kind: z.literal("keystore"),
    keystore: z.string().describe("The text of a Web3 Secret Storage v3 file"),
    password: passphraseSchema,
  }),
  z.strictObject({
    kind: z.literal("mnemonic"),
    mnemonic: z.string(),
    password: passphraseSchema.optional().describe("The BIP-39 passphrase, where the wallet has one"),
    index: z
      .int()
      .min(0)
      .max(2 ** 31 - 1)
      .optional()
      .describe("The account in m/44'/60'/0'/0/index; default 0"),
    path: z.string().max(200).optional().describe("A whole derivation path, in place of `index`"),
  }),
]);
export type ImportedKey = z.output<typeof importedKeySchema>;

const chainBalancesSchema = z.object({
  chainId: z.int(),
  chainName: z.string(),
  balances: z.array(
    tokenFactsSchema.extend({
      balance: z.string().describe("Base units"),
      amount: z.string().describe("Whole units"),
      usd: z.string().optional().describe("Its approximate worth in US dollars, where there is a fresh price"),
    }),
  ),
  error: z.string().optional().describe("Why this chain, or some of its tokens, could not be read"),
});
export type ChainBalances = z.output<typeof chainBalancesSchema>;

const walletParams = z.object({ wallet: lookupSchema.describe("Its id or its address") });

export const walletsApi = {
  list: route({
    method: "GET",
    path: "/v1/wallets",
    summary: "The wallets that the caller may see, oldest first",
    roles: ["client", "operator"],
    reply: z.object({ wallets: z.array(walletSchema) }),
  }),
  generate: route({
    method: "POST",
    path: "/v1/wallets",
    summary: "Create a wallet with a new random key, which never leaves the vault",
    roles: ["operator"],
    body: z.strictObject({ label: labelSchema.optional() }),
    reply: walletSchema,
  }),
  import: route({
    method: "POST",
    path: "/v1/wallets/import",
    summary: "Import a private key, a keystore file or a recovery phrase",
    roles: ["operator"],
    body: z.strictObject({
      envelope: envelopeSchema.describe(
        'Holds {kind: "privateKey", privateKey}, {kind: "keystore", keystore, password} or {kind: "mnemonic", mnemonic, password?, index?, path?}',
      ),
      label: labelSchema.optional(),
    }),
    contents: importedKeySchema,
    reply: walletSchema,
  }),
  label: route({
    method: "PATCH",
    path: "/v1/wallets/:wallet",
    summary: "Set or remove a wallet's label",
    roles: ["operator"],
    params: walletParams,
    body: z.strictObject({ label: labelSchema.nullable() }),
    reply: walletSchema,
  }),
  balances: route({
    method: "GET",
    path: "/v1/wallets/:wallet/balances",
    summary:
      "The coin and the listed tokens on each chain that has an RPC URL; a chain that fails is reported beside the rest",
    roles: ["client", "operator"],
    params: walletParams,
    query: z.object({ chainId: z.coerce.number<number>().int().positive().optional() }),
    reply: z.object({ wallet: addressSchema, chains: z.array(chainBalancesSchema) }),
  }),
};
