import { ClavionError, inertText, roundAmount } from "@clavion/types/internal";
import { type GrantRequest, type GrantView, grantsApi, type MeterView } from "@clavion/types/internal/api/grants";
import { call } from "@clavion/types/internal/client";
import type { Command } from "commander";
import { type Commands, printing } from "../command.js";
import { operatorClient } from "../identity/sign-in.js";
import { table, withRoundingNote } from "../table.js";
import type { GrantFlags } from "./flags.js";

type AddOptions = GrantFlags & { file?: string; dryRun?: boolean; json?: boolean };

const MAX_SENTENCE = 5000;
const repeated = (value: string, earlier: string[] = []): string[] => [...earlier, value];
const withCommas = (value: string, earlier?: string): string => (earlier ? `${earlier},${value}` : value);

function addCommand(grant: Command): Command {
  return grant
    .command("add")
    .description("let a client spend without asking, within limits")
    .option("--file <path>", "a grant file, in place of the flags below; - is standard input")
    .option("--client <name>", "who may spend")
    .option("--wallet <address|label>", "from which wallet")
    .option("--chain <name|id>", "on which chain; repeatable with --asset USD", withCommas)
    .option("--asset <symbol|address>", "the chain's coin (ETH, POL), a known symbol, a token's address, or USD")
    .option("--in <symbol|address>", "with --asset USD: what may be spent; repeatable", withCommas)
    .option("--limit <amount[/window]>", "in whole units, such as 200/24h; repeatable", repeated)
    .option("--per-transaction <amount>", "the most in one payment")
    .option("--to <address|contact>", "a permitted recipient or payee; repeatable (default: anyone)", repeated)
    .option("--spender <address|contact>", "who may be given an allowance; repeatable", repeated)
    .option("--buy <symbol|address>", "a token, or the coin, that a swap may buy; repeatable", repeated)
    .option("--call <call>", 'what may be called, as in "0x… deposit(uint256,address)"; repeatable', repeated)
    .option("--address <address>", "one that a call may name, beside the wallet and the asset; repeatable", repeated)
    .option("--domain <host>", "a site that it may sign in to, with no asset or limit; repeatable", repeated)
    .option(
      "--action <name>",
      "transfer, approve, swap, call, x402, permit, eip3009 or sign_in; repeatable (default: as the flags above imply)",
      repeated,
    )
    .option("--max-slippage-bps <n>", "for swaps (default: 100)")
    .option("--max-price-impact-bps <n>", "a swap above it needs a person (default: the policy's, 300)")
    .option("--rate <count[/window]>", "the most transactions and signatures, such as 20/1h")
    .option("--fee-limit <eth[/window]>", "the most in fees (default: 0.05/24h)")
    .option("--max-fee-per-gas <price>", "such as 50gwei")
    .option("--max-priority-fee-per-gas <price>", "such as 2gwei")
    .option("--valid-from <time>", "such as 2027-01-01T00:00:00Z, or 2h from now")
    .option("--valid-until <time>", "likewise, such as 30d")
    .option("--on-exceed <deny|ask>", "what happens beyond the grant (default: deny)")
    .option("--dry-run", "print the grant in words and save nothing");
}

async function requestOf({ file, dryRun: _dryRun, json: _json, ...flags }: AddOptions): Promise<GrantRequest> {
  if (file === undefined) return (await import("./flags.js")).grantFromFlags(flags);
  if (Object.keys(flags).length > 0)
    throw new ClavionError("bad_request", "Give the grant by --file or by flags, not both.");
  return (await import("@clavion/policy")).readGrantFile(file);
}

function inWords(heading: string, { sentence, warnings = [] }: { sentence: string; warnings?: string[] }): string {
  const lines = [heading, sentence, ...warnings.map((warning) => `Warning: ${warning}`)];
  return lines.map((line) => inertText(line, MAX_SENTENCE)).join("\n");
}

function usage({ used, limit, unit, window }: MeterView): string {
  return `${used} of ${limit} ${unit} ${window ? `in ${window}` : "in all"}`;
}

function rowOf({ id, status, client, wallet, chainName, actions, meters }: GrantView): string[] {
  const used = meters
    .filter(({ kind }) => kind !== "fee")
    .map((meter) => usage({ ...meter, used: roundAmount(meter.used, "up"), limit: roundAmount(meter.limit, "up") }));
  return [
    id.slice(0, 8),
    status,
    client.name,
    wallet.label ?? wallet.address,
    chainName,
    actions.join(", "),
    used.join("; "),
  ];
}

export const grantCommands: Commands = (program) => {
  const grant = program.command("grant").description("let a client spend within limits without asking");

  printing(addCommand(grant), async (options: AddOptions) => {
    const body = await requestOf(options);
    const client = await operatorClient();
    if (options.dryRun) {
      const json = await call(client, grantsApi.preview, { body });
      return { json, text: inWords("Not saved. The grant would read:", json) };
    }
    const json = await call(client, grantsApi.create, { body });
    return { json, text: inWords(`Added grant ${json.id}.`, json) };
  });

  printing(
    grant
      .command("list")
      .description("list grants with what is used of them")
      .option("--client <name>", "only this client's")
      .option("--full", "spell out every term"),
    async ({ client, full }: { client?: string; full?: boolean }) => {
      const json = await call(await operatorClient(), grantsApi.list, { query: { client } });
      const header = ["ID", "STATUS", "CLIENT", "WALLET", "CHAIN", "ACTIONS", "USED"];
      const spelt = json.grants.map((view) =>
        inWords(`${view.id} (${view.status}): ${view.meters.map(usage).join("; ")}`, view),
      );
      const listing =
        full && spelt.length > 0
          ? spelt.join("\n\n")
          : withRoundingNote(table(header, json.grants.map(rowOf), "No grants. Add one with `clavion grant add`."));
      const alarms = json.damaged.map(
        ({ address }) =>
          `The records of ${address} were changed outside Clavion, and it can't pay. Restore a backup, or run: clavion grant reset --wallet ${address}`,
      );
      return { json, text: [listing, ...alarms].join("\n"), failed: alarms.length > 0 };
    },
  );

  printing(grant.command("revoke <id>").description("revoke a grant at once"), async (id: string) => {
    const json = await call(await operatorClient(), grantsApi.revoke, { params: { id } });
    return { json, text: inWords(`Revoked grant ${json.id}, which read:`, json) };
  });

  printing(
    grant
      .command("reset")
      .description("recover a wallet whose records were tampered with: revoke its grants and forget its spending")
      .requiredOption("--wallet <address|label>", "the wallet to recover"),
    async ({ wallet }: { wallet: string }) => {
      const json = await call(await operatorClient(), grantsApi.reset, { body: { wallet } });
      const text = `Reset ${json.wallet.address}; grants revoked: ${json.revoked}. Its payments need a person, or a new grant.`;
      return { json, text };
    },
  );
};
