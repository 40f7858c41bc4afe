import * as z from "zod";
import { type GrantView, grantsApi } from "../api/grants.js";
import { statusApi } from "../api/status.js";
import { walletsNamed } from "../api/wallet-names.js";
import { type ChainBalances, walletsApi } from "../api/wallets.js";
import { call as request } from "../client/internal.js";
import { withWorth } from "../dollars.js";
import { lookupSchema } from "../ids.js";
import { inertText } from "../text.js";
import { defineTool, refused } from "./tool.js";

const MAX_WALLETS = 20;
const MAX_BUDGETS = 20;

const chainSchema = z.object({
  chainId: z.int(),
  name: z.string(),
  balances: z.array(
    z.object({
      symbol: z.string(),
      asset: z.string(),
      amount: z.string().describe("Whole units"),
      usd: z.string().optional().describe("Approximate"),
    }),
  ),
  error: z.string().optional().describe("Why some balances are missing"),
});

const budgetSchema = z.object({
  chainId: z.int(),
  symbol: z.string(),
  asset: z.string(),
  covers: z
    .array(z.object({ chainId: z.int(), assets: z.array(z.object({ symbol: z.string(), asset: z.string() })) }))
    .optional()
    .describe("What shares a budget in USD"),
  actions: z.array(z.string()).describe("What it may be spent on; x402 is paying for API calls"),
  terms: z.string(),
  available: z.string().describe("The largest payment that it covers now, in whole units"),
  remaining: z.array(z.string()),
});

const walletSchema = z.object({
  address: z.string(),
  label: z.string().optional(),
  chains: z.array(chainSchema),
  budgets: z.array(budgetSchema).describe("What may be spent without asking a person"),
});

function chainOf({ chainId, chainName, balances, error }: ChainBalances): z.output<typeof chainSchema> {
  return {
    chainId,
    name: chainName,
    balances: balances.map(({ symbol, asset, amount, usd }) => ({ symbol, asset, amount, usd })),
    error: error && inertText(error),
  };
}

function budgetOf({
  chainId,
  asset,
  covers,
  actions,
  sentence,
  available,
  meters,
  status,
}: GrantView): z.output<typeof budgetSchema> {
  const remaining = meters.map(
    ({ kind, remaining, limit, unit, window }) =>
      `${remaining} of ${limit} ${unit}${kind === "fee" ? " for fees" : ""} ${window ? `per ${window}` : "in all"}`,
  );
  return {
    chainId,
    symbol: asset.symbol,
    asset: covers ? asset.symbol : asset.asset,
    covers: covers?.map((on) => ({
      chainId: on.chainId,
      assets: on.assets.map((token) => ({ symbol: token.symbol, asset: token.asset })),
    })),
    remaining,
    actions,
    terms: inertText(sentence, 1000),
    available: status === "active" ? available : "0",
  };
}

function linesOf({ address, label, chains, budgets }: z.output<typeof walletSchema>): string[] {
  return [
    `Wallet ${address}${label ? ` ("${label}")` : ""}`,
    ...chains.map(({ name, chainId, balances, error }) => {
      const held = balances.map(({ amount, symbol, usd }) => withWorth(`${amount} ${symbol}`, usd, "down")).join(", ");
      return `  ${name} (${chainId}): ${[held, error].filter(Boolean).join(". ")}`;
    }),
    ...budgets.map(({ terms, remaining }) => `  Budget: ${terms} Left: ${remaining.join("; ") || "no limit"}.`),
    ...(budgets.length === 0 ? ["  No budget, so expect a person to be asked about each payment."] : []),
  ];
}

export const walletsTool = defineTool({
  name: "clavion_wallets",
  title: "Wallets, balances and budgets",
  description:
    "The wallets that you may use, with their balances on each chain in whole units, and what is left of the budgets within which no person is asked.",
  readOnly: true,
  input: { wallet: lookupSchema.optional().describe("An address or label, to see only that wallet.") },
  output: z.object({
    wallets: z.array(walletSchema),
    notices: z.array(z.string()).describe("What keeps payments from being made, or this list from being whole"),
  }),
  async run(args, call) {
    const { client } = call;
    const [status, shared, { grants }] = await Promise.all([
      request(client, statusApi.get, {}, call.bounded()),
      client.wallets(call.bounded()),
      request(client, grantsApi.budgets, {}, call.bounded()),
    ]);
    const chosen = walletsNamed(shared.wallets, args.wallet);
    if (args.wallet && chosen.length === 0) {
      return refused(
        `Wallet "${inertText(args.wallet, 64)}" is not available to this client. Leave it out to see those that are.`,
      );
    }
    const wallets = await Promise.all(
      chosen.slice(0, MAX_WALLETS).map(async ({ address, label }) => {
        const { chains } = await request(client, walletsApi.balances, { params: { wallet: address } }, call.bounded());
        const own = grants.filter(({ wallet }) => wallet.address === address).slice(0, MAX_BUDGETS);
        const shown = label ? inertText(label, 64) : undefined;
        return { address, label: shown, chains: chains.map(chainOf), budgets: own.map(budgetOf) };
      }),
    );
    const notices = [
      status.vault !== "unsealed" &&
        "The vault is sealed, so nothing can be paid until an operator runs `clavion unseal`.",
      status.frozen && "Signing is frozen, so nothing can be paid until an operator runs `clavion unfreeze`.",
      chosen.length === 0 &&
        "No wallet is shared with this client. An operator shares one with `clavion client access`.",
      chosen.length > MAX_WALLETS &&
        `These are the first ${MAX_WALLETS} of ${chosen.length} wallets. Name one to see it.`,
    ].filter((notice) => notice !== false);
    return { outcome: "done", text: [...notices, ...wallets.flatMap(linesOf)].join("\n"), data: { wallets, notices } };
  },
});
