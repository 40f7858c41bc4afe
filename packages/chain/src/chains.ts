import { ClavionError } from "@clavion/types/internal";
import { proxyFor } from "@clavion/types/internal/client";
import { readBlockNumber } from "./account.js";
import type { Chain, Rpc } from "./chain.js";
import { chainFacts } from "./chain-facts.js";
import { builtInFeeds, type Feeds } from "./prices/feeds.js";
import { createEndpoint } from "./rpc/endpoint.js";
import { examineInTurn } from "./rpc/examination.js";
import { noAnswer, requestWithFailover } from "./rpc/failover.js";

const TIMEOUT_MS = 8000;
/** How long the calls under way have, once their URL is replaced or removed. */
const RETIRE_MS = 60_000;

export interface Chains {
  /** The chains that have a URL, in ascending order. */
  readonly ids: readonly number[];
  /** Throws `no_rpc_client`, or why the chain's stored URLs can't be used. */
  get(chainId: number): Chain;
  close(): void;
}

export interface ChangeableChains extends Chains {
  /** All the stored URLs, or for a chain the error that says why they can't be had. They yield to those of the options. */
  useStored(stored: ReadonlyMap<number, readonly string[] | Error>): void;
}

type Connected = Chain & { close(): void };

export interface ChainsOptions {
  readonly urls: ReadonlyMap<number, readonly string[]>;
  /** Confirmation depths in place of the built-in ones. */
  readonly confirmations?: ReadonlyMap<number, number>;
  /** Price feeds in place of the built-in ones. */
  readonly feeds?: ReadonlyMap<number, Feeds>;
  /** For one attempt at one URL. */
  readonly timeoutMs?: number;
  /** The calls that one client's reads may take of a URL, in place of the share that is learnt from its throttling. */
  readonly clientReadsPerDay?: number | undefined;
  /** Where `HTTPS_PROXY` and `NO_PROXY` are read. */
  readonly env?: Readonly<Record<string, string | undefined>>;
}

function parseUrl(text: string, chainId: number, position: number): URL {
  const url = URL.canParse(text.trim()) ? new URL(text.trim()) : undefined;
  if (url?.protocol === "http:" || url?.protocol === "https:") return url;
  throw new ClavionError(
    "bad_request",
    `URL ${position} in ISCL_RPC_URL_${chainId} is not an http:// or https:// address. Give one such URL, or several with commas.`,
  );
}

function connect(chainId: number, urls: readonly string[], urlSetting: string, options: ChainsOptions): Connected {
  const timeoutMs = options.timeoutMs ?? TIMEOUT_MS;
  const { clientReadsPerDay, env = {} } = options;
  const endpoints = urls.map((text, index) => {
    const position = index + 1;
    const url = parseUrl(text, chainId, position);
    return createEndpoint(url, { chainId, position, timeoutMs, clientReadsPerDay, proxy: proxyFor(url, env) });
  });
  const through = (chosen: typeof endpoints): Rpc => ({
    request: <T>(method: string, params: readonly unknown[] = []) =>
      requestWithFailover({ chainId, urlSetting, endpoints: chosen }, method, params) as Promise<T>,
  });
  const providers = endpoints.map((endpoint): Rpc => {
    const alone = through([endpoint]);
    return {
      request: (method, params) =>
        endpoints.length > 1 && endpoint.down()
          ? Promise.reject(noAnswer({ chainId, urlSetting, endpoints: [endpoint] }, method))
          : alone.request(method, params),
    };
  });
  const facts = chainFacts(chainId);
  return {
    ...facts,
    ...through(endpoints),
    confirmations: options.confirmations?.get(chainId) ?? facts.confirmations,
    feeds: options.feeds?.get(chainId) ?? builtInFeeds(chainId),
    urlSetting,
    providers,
    passOn: (method, params, meter) => requestWithFailover({ chainId, urlSetting, endpoints }, method, params, meter),
    examine: (clientId, look) => examineInTurn({ chainId, urlSetting, endpoints }, clientId, look),
    noteSignature(clientId) {
      for (const endpoint of endpoints) endpoint.noteSignature(clientId);
    },
    async avoidStalled(head) {
      if (providers.length === 1) return;
      const heads = await Promise.all(providers.map((provider) => readBlockNumber(provider).catch(() => undefined)));
      if (!heads.some((other = 0) => other > head)) return;
      for (const [index, endpoint] of endpoints.entries()) {
        const own = heads[index];
        if (own !== undefined && own <= head) endpoint.demote(`is stuck at block ${own}`);
      }
    },
    health: () => endpoints.map((endpoint) => endpoint.health()),
    close() {
      for (const endpoint of endpoints) endpoint.close();
    },
  };
}

/** Contacts nothing until a chain is asked something. */
export function createChains(options: ChainsOptions): ChangeableChains {
  const configured = [...options.urls].filter(([, urls]) => urls.length > 0);
  const chains = new Map(configured.map(([id, urls]) => [id, connect(id, urls, `ISCL_RPC_URL_${id}`, options)]));
  const fixed = new Set(chains.keys());
  const retiring = new Set<Connected>();
  const sortedIds = (): number[] => [...chains.keys()].sort((a, b) => a - b);
  let ids = sortedIds();
  let stored: ReadonlyMap<number, readonly string[] | Error> = new Map();

  function retire(chainId: number): void {
    const chain = chains.get(chainId);
    if (!chain) return;
    chains.delete(chainId);
    retiring.add(chain);
    setTimeout(() => retiring.delete(chain) && chain.close(), RETIRE_MS).unref();
  }

  return {
    get ids() {
      return ids;
    },
    get(chainId) {
      const chain = chains.get(chainId);
      if (chain) return chain;
      const unusable = stored.get(chainId);
      if (unusable instanceof Error) throw unusable;
      throw new ClavionError(
        "no_rpc_client",
        `No RPC URL is set for chain ${chainId}. An operator adds one with \`clavion chain add ${chainId}\`, or in ISCL_RPC_URL_${chainId}.`,
        { details: { chainId } },
      );
    },
    useStored(next) {
      for (const chainId of new Set([...stored.keys(), ...next.keys()])) {
        const urls = next.get(chainId);
        if (fixed.has(chainId) || JSON.stringify(urls) === JSON.stringify(stored.get(chainId))) continue;
        retire(chainId);
        if (!urls || urls instanceof Error) continue;
        chains.set(chainId, connect(chainId, urls, `the URLs given to \`clavion chain add ${chainId}\``, options));
      }
      stored = next;
      ids = sortedIds();
    },
    close() {
      for (const chain of [...chains.values(), ...retiring]) chain.close();
      retiring.clear();
    },
  };
}
