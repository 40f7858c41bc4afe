import type { ISCLClient } from "@clavion/types/client";
import { coinOf, inertText, roundAmount, withWorth } from "@clavion/types/internal";
import { onlySignsIn } from "@clavion/types/internal/api/grants";
import { intentsApi } from "@clavion/types/internal/api/intents";
import { statusApi } from "@clavion/types/internal/api/status";
import { call } from "@clavion/types/internal/client";
import { catalogue, reportIntent, statusTool, type Tool, walletsTool } from "@clavion/types/tools";
import { PROMPTLY } from "./approvals.js";
import { explorerLines, orderLines, resultLines } from "./cards.js";
import { explorerUrlOf } from "./explorer.js";
import { bold, code, type Line, prose } from "./message.js";
import type { Settings } from "./settings.js";

const RECENT_ORDERS = 5;

function tool(name: string): Tool {
  const found = catalogue().find((it) => it.name === name);
  if (!found) throw new TypeError(`The catalogue has no ${name}`);
  return found;
}

function grouped(amount: string): string {
  return amount.replace(/^\d+/, (whole) => BigInt(whole).toLocaleString("en-US"));
}

function unknownToken(token: string, chainId: number): string {
  if (/^eth$/i.test(token))
    return `The coin here is ${coinOf(chainId).symbol}. For ether as a token, give its address.`;
  return `Unknown token "${inertText(token, 40)}". Give its address.`;
}

function budgetTitle({ symbol, actions, covers = [] }: Budget): string {
  const title = `${symbol} budget left${covers.length > 1 ? ` on ${covers.length} chains together` : ""}`;
  if (!actions.includes("x402")) return `${title}:`;
  return `${title}, ${actions.length === 1 ? "for API calls only" : "API calls included"}:`;
}

interface Budget {
  chainId: number;
  symbol: string;
  actions: string[];
  covers?: { chainId: number; assets: { symbol: string }[] }[] | undefined;
}

/** What a budget may be spent in on a chain. */
function spentOn(budget: Budget, chainId: number): { symbol: string }[] {
  if (budget.covers) return budget.covers.find((on) => on.chainId === chainId)?.assets ?? [];
  return budget.chainId === chainId ? [budget] : [];
}

/** `token` is empty for everything, else a symbol or an address. */
export async function balanceLines(client: ISCLClient, { defaults }: Settings, token: string): Promise<Line[]> {
  const result = await walletsTool.run(client, { wallet: defaults.wallet });
  if (!result.data) return resultLines(result);
  const lines: Line[] = result.data.notices.flatMap((notice) => [["⚠️ ", ...prose(notice)], []]);
  const wanted = ({ symbol }: { symbol: string }): boolean => symbol.toLowerCase() === token.toLowerCase();
  for (const { address, label, chains, budgets } of result.data.wallets) {
    lines.push([bold("Wallet"), ...prose(label ? ` ${label}` : "")], [code(address)]);
    for (const { chainId, name, balances, error } of chains) {
      lines.push([], [bold(name)]);
      if (/^0x/i.test(token)) {
        lines.push(prose((await tool("clavion_balance").run(client, { wallet: address, token, chainId })).text));
        continue;
      }
      const shown = balances.filter(token ? wanted : ({ asset, amount }) => asset === "ETH" || amount !== "0");
      const figure = (amount: string): string => (token ? grouped(amount) : roundAmount(amount, "down"));
      lines.push(
        ...shown.map(({ amount, symbol, usd }) => prose(withWorth(`${figure(amount)} ${symbol}`, usd, "down"))),
      );
      if (error) lines.push(["⚠️ ", ...prose(error)]);
      else if (shown.length === 0) lines.push(prose(unknownToken(token, chainId)));
      for (const budget of budgets.filter(
        (it) => !onlySignsIn(it) && spentOn(it, chainId).some((asset) => !token || wanted(asset)),
      )) {
        lines.push(
          [],
          prose(budgetTitle(budget)),
          ...budget.remaining.map((left) => prose(`• ${left.replace(/^\d+\.\d+/, figure)}`)),
        );
      }
    }
    lines.push([]);
  }
  const anyRounded = lines.flat().some((span) => typeof span === "string" && /≈\d/.test(span));
  if (anyRounded) return [...lines, ["≈ marks a rounded figure. ", code("/balance SYMBOL"), " has the exact one."]];
  return lines.slice(0, -1);
}

/** What became of an order or a transaction, by its id or its hash. */
export async function lookupLines(client: ISCLClient, settings: Settings, name: string): Promise<Line[]> {
  if (!/^(?:0x\w+|[\w-]{36})$/.test(name)) return [["Give an order's id or a transaction's hash, or nothing."]];
  if (/^0x/i.test(name)) return resultLines(await tool("clavion_tx_status").run(client, { txHash: name }));
  const result = await statusTool.run(client, { id: name }, { waitSeconds: 0 });
  return [...orderLines(result), ...explorerLines(result.data && (await explorerUrlOf(settings, result.data)))];
}

export async function statusLines({ approver, client }: Settings): Promise<Line[]> {
  const caller = approver ?? client;
  if (!caller) return [];
  const [{ vault, frozen, frozenReason }, waiting, recent] = await Promise.all([
    call(caller, statusApi.get, {}, PROMPTLY),
    approver?.pendingApprovals(PROMPTLY),
    client && call(client, intentsApi.list, { query: { limit: RECENT_ORDERS, purchases: "exclude" } }, PROMPTLY),
  ]);
  const lines: Line[] = [];
  if (vault !== "unsealed") lines.push([bold("🔒 Sealed"), ": an operator must run ", code("clavion unseal"), "."]);
  if (frozen) lines.push([bold("🧊 Frozen"), ...prose(frozenReason ? `: ${inertText(frozenReason)}` : "")]);
  if (lines.length === 0) lines.push([bold("✅ Clavion is ready to sign")]);
  if (waiting?.pending.length) lines.push([`Waiting for approval: ${waiting.pending.length}. See /pending`]);
  if (recent?.intents.length) lines.push([], [bold("This bot's latest orders")]);
  return [...lines, ...(recent?.intents ?? []).flatMap((view) => orderLines(reportIntent(view)).slice(0, 1))];
}
