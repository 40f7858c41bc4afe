import type { ChainFacts } from "./chain-facts.js";
import type { Feeds } from "./prices/feeds.js";
import type { EndpointHealth } from "./rpc/endpoint.js";
import type { Examined } from "./rpc/examination.js";
import type { Meter } from "./rpc/http.js";

/** Something that answers JSON-RPC: a chain through any of its URLs, or one of them alone. */
export interface Rpc {
  /**
   * Rejects with an `RpcNodeError` or an `RpcTransportError`. Calls made in one turn of the event loop share a round
   * trip. `T` is the caller's claim: the result is the provider's, unchecked, and may be shared, so don't change it.
   */
  request<T = unknown>(method: string, params?: readonly unknown[]): Promise<T>;
}

export interface Chain extends Rpc, ChainFacts {
  readonly feeds: Feeds;
  /** Where an operator gave its URLs, to follow "check" in a message. */
  readonly urlSetting: string;
  /** Each URL alone, for what one provider must not be trusted with. One that is down fails at once. */
  readonly providers: readonly Rpc[];
  /** A client's own call, whose reply may be of any size. It shares no batch with Clavion's calls. */
  passOn(method: string, params: readonly unknown[], meter: Meter): Promise<unknown>;
  /** Runs the reads that a signature will rest on. They go before all but sends, and `look` may be run again. */
  examine<T>(clientId: string, look: () => Promise<T>): Promise<Examined<T>>;
  /** The calls that led to it no longer count against the client's share of a metered provider. */
  noteSignature(clientId: string): void;
  /** For a caller that has seen no new block for too long: URLs that are stuck at `head` go behind those that are not. */
  avoidStalled(head: number): Promise<void>;
  health(): EndpointHealth[];
}
