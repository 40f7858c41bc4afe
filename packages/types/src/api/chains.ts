import * as z from "zod";
import { tokenFactsSchema } from "../effects.js";
import { lookupSchema } from "../ids.js";
import { ANY_ROLE, route } from "./route.js";
import { envelopeSchema } from "./vault.js";

const providerHealthSchema = z.object({
  position: z.int().describe("The URL's place among its chain's, from 1; the URL itself is never shown"),
  state: z.enum(["untried", "healthy", "failing", "wrong_chain"]),
  problem: z.string().optional(),
  latencyMs: z.number().optional(),
  headBlock: z.int().optional().describe("With `probe`"),
  calls: z.int(),
  failures: z.int(),
});

const chainViewSchema = z.object({
  chainId: z.int(),
  name: z.string(),
  aliases: z.array(z.string()),
  confirmations: z.int().describe("Blocks, its own included, after which a transaction is final"),
  tokens: z.array(tokenFactsSchema).describe("The assets known by symbol, the chain's coin first"),
  providers: z.array(providerHealthSchema).optional().describe("For operators: each RPC URL, as this node sees it"),
});
export type ChainView = z.output<typeof chainViewSchema>;

const storedChainSchema = z.object({
  chainId: z.int(),
  name: z.string(),
  state: z.enum(["in_use", "overridden", "sealed", "damaged"]).describe("On this node; a variable overrides it"),
  addedBy: z.string(),
  addedAt: z.number(),
});
export type StoredChain = z.output<typeof storedChainSchema>;

const chainParams = z.object({ chain: lookupSchema.describe("A chain's id, name or alias") });
const changedChainSchema = z.object({ chainId: z.int(), name: z.string(), warnings: z.array(z.string()) });

export const chainsApi = {
  list: route({
    method: "GET",
    path: "/v1/chains",
    summary: "The chains that have an RPC URL, with their well-known tokens",
    roles: ANY_ROLE,
    query: z.object({ probe: z.enum(["true", "false"]).optional().describe("For operators: ask each URL now") }),
    reply: z.object({
      chains: z.array(chainViewSchema),
      stored: z.array(storedChainSchema).optional().describe("For operators: the chains that have stored URLs"),
    }),
  }),
  add: route({
    method: "PUT",
    path: "/v1/chains/:chain",
    summary: "Try a chain's RPC URLs, and store them encrypted for every node, in place of any before",
    roles: ["operator"],
    params: chainParams,
    body: z.strictObject({ envelope: envelopeSchema.describe("Holds {urls}: one URL, or several with commas") }),
    contents: z.strictObject({ urls: z.string() }),
    reply: changedChainSchema.extend({ urls: z.int().describe("How many"), replaced: z.boolean() }),
  }),
  remove: route({
    method: "DELETE",
    path: "/v1/chains/:chain",
    summary: "Remove a chain's stored RPC URLs; 409 while payments on it are in flight",
    roles: ["operator"],
    params: chainParams,
    query: z.object({ force: z.enum(["true", "false"]).optional().describe("Even with payments in flight") }),
    reply: changedChainSchema,
  }),
  token: route({
    method: "GET",
    path: "/v1/tokens/:chainId/:asset",
    summary: "An asset's address, symbol and decimals",
    roles: ANY_ROLE,
    params: z.object({
      chainId: z.union([z.int(), lookupSchema]).describe("A chain's id, name or alias"),
      asset: lookupSchema.describe(
        "A well-known symbol in any case, an address, or ETH as the key of any chain's coin",
      ),
    }),
    reply: tokenFactsSchema.extend({ chainId: z.int() }),
  }),
};
