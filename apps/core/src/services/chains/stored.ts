import type { ChangeableChains } from "@clavion/chain";
import { IntegrityError } from "@clavion/store";
import { ClavionError, chainName } from "@clavion/types/internal";
import type { StoredChain } from "@clavion/types/internal/api/chains";
import type { Needs, StoredChains } from "../daemon.js";
import { reportFailure } from "../failures.js";
import { type RpcUrlsRow, readUrlRows, urlsIn } from "./rows.js";

const DOING = "reading the stored RPC URLs";

type Parts = Needs<"background" | "clock" | "config" | "events" | "log" | "store" | "vault">;

function sealedAway(chainId: number): ClavionError {
  return new ClavionError(
    "vault_sealed",
    `The RPC URL of ${chainName(chainId)} is in the vault, which is sealed. An operator opens it with \`clavion unseal\`.`,
  );
}

function isSameRow(row: RpcUrlsRow, other: RpcUrlsRow | undefined): boolean {
  return row.urls === other?.urls && row.added_at === other.added_at && row.added_by === other.added_by;
}

/**
 * Keeps `chains` in step with the database. The rows are held encrypted, so that an unseal puts them to use before it
 * returns. URLs that are open stay so after a seal: payments in flight must still be followed.
 */
export async function followStoredChains(daemon: Parts, chains: ChangeableChains): Promise<StoredChains> {
  const { store, vault, config, background } = daemon;
  let held = new Map<number, { row: RpcUrlsRow; urls: readonly string[] | ClavionError }>();
  let refreshing = Promise.resolve();

  function open(row: RpcUrlsRow): readonly string[] | ClavionError {
    const before = held.get(row.chain_id);
    if (before && Array.isArray(before.urls) && isSameRow(row, before.row)) return before.urls;
    if (!vault.rowKey.available()) return sealedAway(row.chain_id);
    try {
      return urlsIn(vault, row);
    } catch (error) {
      if (!(error instanceof IntegrityError)) throw error;
      error.message = `The stored RPC URL of ${chainName(row.chain_id)} was changed outside Clavion, and is not used. An operator replaces it with \`clavion chain add ${row.chain_id}\`.`;
      background.run(DOING, () => reportFailure(daemon, DOING, error));
      return error;
    }
  }

  function use(rows: readonly RpcUrlsRow[]): void {
    held = new Map(rows.map((row) => [row.chain_id, { row, urls: open(row) }]));
    chains.useStored(new Map([...held].map(([chainId, { urls }]) => [chainId, urls])));
  }

  function refresh(): Promise<void> {
    const read = async (): Promise<void> => use(await readUrlRows(store));
    refreshing = refreshing.then(read, read);
    return refreshing;
  }

  function stateOf(chainId: number, urls: readonly string[] | ClavionError): StoredChain["state"] {
    if (config.rpcUrls.has(chainId)) return "overridden";
    if (urls instanceof IntegrityError) return "damaged";
    return urls instanceof ClavionError ? "sealed" : "in_use";
  }

  vault.onChange((state) => {
    if (state === "unsealed") use([...held.values()].map(({ row }) => row));
  });
  daemon.events.on((notice) => {
    if (!notice || (notice.event.type === "changed" && notice.event.topic === "chains")) background.run(DOING, refresh);
  });
  await refresh();

  return {
    refresh,
    list: () =>
      [...held].map(([chainId, { row, urls }]) => ({
        chainId,
        name: chainName(chainId),
        state: stateOf(chainId, urls),
        addedBy: row.added_by,
        addedAt: row.added_at,
      })),
  };
}
