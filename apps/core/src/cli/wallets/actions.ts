import { resolveChainId } from "@clavion/chain";
import type { KeySource } from "@clavion/signer";
import { ClavionError, formatAmount, inertText, roundAmount, withWorth } from "@clavion/types/internal";
import { labelSchema, type WalletView, walletsApi } from "@clavion/types/internal/api/wallets";
import { call } from "@clavion/types/internal/client";
import { readBalances } from "../../services/wallets/balances.js";
import { addWallet, labelWallet, walletNotFound } from "../../services/wallets/keys.js";
import type { Outcome } from "../command.js";
import { table, withRoundingNote } from "../table.js";
import { changeStopped } from "../vault/change-stopped.js";
import { LOCAL_ACTOR, runningOrStopped, unsealed } from "../vault/running-or-stopped.js";
import { envelopeFor, PATIENT } from "../vault/send-secret.js";

function readLabel(text: string | undefined): string | undefined {
  const { data, error } = labelSchema.optional().safeParse(text);
  if (error) throw new ClavionError("bad_request", `The label ${error.issues[0]?.message}.`);
  return data;
}

export async function add(readSource: () => Promise<KeySource>, options: { label?: string }): Promise<Outcome> {
  const label = readLabel(options.label);
  const source = await readSource();
  const wallet = await runningOrStopped({
    async running(client) {
      if (source.kind === "generate") return call(client, walletsApi.generate, { body: { label } });
      const envelope = await envelopeFor(client, walletsApi.import, source);
      return call(client, walletsApi.import, { body: { envelope, label } }, PATIENT);
    },
    stopped: (daemon) => changeStopped(daemon, () => addWallet(daemon, source, { label, actor: LOCAL_ACTOR })),
  });
  const generated = source.kind === "generate";
  const lines = [
    `${generated ? "Created" : "Imported"} the wallet ${wallet.address}${label ? ` (${inertText(label)})` : ""}`,
    ...(generated ? ["Its key exists only in the vault. Before you fund it, run `clavion backup`."] : []),
    `Share it with an agent: clavion client add NAME --wallet ${wallet.address}`,
  ];
  return { json: wallet, text: lines.join("\n") };
}

export async function list(): Promise<Outcome> {
  const { wallets } = await runningOrStopped<{ wallets: WalletView[] }>({
    running: (client) => call(client, walletsApi.list),
    // Unsealed, so that an address which was planted in the database is never offered as one to fund.
    stopped: async (daemon) => ({ wallets: await (await unsealed(daemon)).vault.listWallets(daemon.store) }),
  });
  const rows = wallets.map(({ address, label, id }) => [address, label ?? "", id]);
  return {
    json: { wallets },
    text: table(["ADDRESS", "LABEL", "ID"], rows, "No wallets yet. Create one with `clavion key generate`."),
  };
}

export async function relabel(wallet: string, text: string | undefined): Promise<Outcome> {
  const label = readLabel(text) ?? null;
  const changed = await runningOrStopped({
    running: (client) => call(client, walletsApi.label, { params: { wallet }, body: { label } }),
    stopped: (daemon) => changeStopped(daemon, () => labelWallet(daemon, wallet, { label, actor: LOCAL_ACTOR })),
  });
  return {
    json: changed,
    text: `${changed.address} ${label ? `is now labelled ${inertText(label)}` : "has no label now"}`,
  };
}

export async function balances(wallet: string, options: { chain?: string }): Promise<Outcome> {
  const chainId = options.chain === undefined ? undefined : resolveChainId(options.chain);
  const holdings = await runningOrStopped({
    running: (client) => call(client, walletsApi.balances, { params: { wallet }, query: { chainId } }),
    async stopped(daemon) {
      const known = await (await unsealed(daemon)).vault.findWallet(daemon.store, wallet);
      if (!known) throw walletNotFound(wallet);
      const chains = await readBalances(daemon.chains, known.address, chainId, { pricedAt: daemon.clock() });
      return { wallet: known.address, chains };
    },
  });
  const rows = holdings.chains.flatMap(({ chainName, balances }) =>
    balances.map(({ symbol, balance, decimals, usd }) => [
      chainName,
      symbol,
      withWorth(roundAmount(formatAmount(BigInt(balance), decimals), "down"), usd, "down"),
    ]),
  );
  const errors = holdings.chains.flatMap(({ chainName, error }) =>
    error ? [inertText(`${chainName}: ${error}`)] : [],
  );
  const empty = errors.length > 0 ? "No balance could be read." : "No chain is set up: run `clavion chain add base`.";
  return {
    json: holdings,
    text: [withRoundingNote(table(["CHAIN", "ASSET", "BALANCE"], rows, empty)), ...errors].join("\n"),
    failed: errors.length > 0,
  };
}
