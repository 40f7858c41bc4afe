import { explorerLink, formatAmount, inertText } from "@clavion/types/internal";
import { type OutboxEntry, outboxApi } from "@clavion/types/internal/api/outbox";
import { statusApi } from "@clavion/types/internal/api/status";
import { call } from "@clavion/types/internal/client";
import { formatTime } from "../services/time.js";
import { type Commands, type Outcome, printing } from "./command.js";
import { operatorClient } from "./identity/sign-in.js";
import { table } from "./table.js";

const REF = "the intent's ref, from `clavion outbox list`";

function statusOf({ state, cancelling, stuck }: OutboxEntry): string {
  if (cancelling) return "cancelling";
  if (state === "signed") return "queued";
  if (state === "broadcast") return stuck ? "stuck" : "pending";
  return `${state}, not final`;
}

function listing(entries: readonly OutboxEntry[]): string {
  const name = (entry: OutboxEntry): string => entry.ref ?? "(fills a gap)";
  const rows = entries.map((entry) => [
    name(entry),
    String(entry.chainId),
    entry.wallet,
    String(entry.nonce),
    statusOf(entry),
    formatTime(entry.createdAt),
  ]);
  const problems = entries.flatMap((entry) => (entry.problem ? [`${name(entry)}: ${inertText(entry.problem)}`] : []));
  const header = ["REF", "CHAIN", "WALLET", "NONCE", "STATUS", "SIGNED"];
  return [table(header, rows, "Nothing is in flight."), problems.join("\n")].filter(Boolean).join("\n\n");
}

function detail(entry: OutboxEntry, status: { dev: boolean }): Outcome {
  const hash = entry.minedHash ?? entry.attempts.at(-1)?.hash;
  const rows = entry.attempts.map(({ kind, hash, maxFeePerGas, signedAt }) => [
    kind,
    hash,
    `${formatAmount(BigInt(maxFeePerGas), 9)} gwei`,
    hash === entry.minedHash ? "mined" : formatTime(signedAt),
  ]);
  const lines = [
    `Nonce ${entry.nonce} of ${entry.wallet} on chain ${entry.chainId}: ${entry.minedHash ? entry.state : statusOf(entry)}`,
    table(["KIND", "HASH", "MAX FEE PER GAS", "SIGNED"], rows, ""),
    hash && explorerLink(entry.chainId, hash, status),
    entry.problem && inertText(entry.problem),
    entry.cancelling && "The payment can still be mined until its cancellation is.",
  ];
  return { json: entry, text: lines.filter(Boolean).join("\n") };
}

export const outboxCommands: Commands = (program) => {
  const outbox = program.command("outbox").description("list, speed up and cancel signed transactions");

  printing(outbox.command("list").description("list what is signed and not final yet"), async () => {
    const reply = await call(await operatorClient(), outboxApi.list, { query: { limit: 1000 } });
    return { json: reply, text: listing(reply.entries) };
  });

  const actions = [
    ["show", "show every hash of an intent", outboxApi.get],
    ["speed-up", "send a transaction again at a higher fee, inside its caps", outboxApi.speedUp],
    ["cancel", "replace a transaction by a zero transfer to its own wallet", outboxApi.cancel],
  ] as const;
  for (const [name, description, route] of actions) {
    printing(outbox.command(name).description(description).argument("<ref>", REF), async (ref: string) => {
      const operator = await operatorClient();
      const status = await call(operator, statusApi.get);
      return detail(await call(operator, route, { params: { ref } }), status);
    });
  }
};
