import { setTimeout as sleep } from "node:timers/promises";
import { ClavionError } from "@clavion/types/internal";
import type { Endpoint } from "./endpoint.js";
import { currentErrands } from "./errand.js";
import { EndpointFault, MAX_RETRY_WAIT_MS, NoTurn, RpcNodeError, RpcTransportError, ShareSpent } from "./errors.js";
import type { Meter } from "./http.js";

/** How often one URL is asked, by what it answered. The pause after a throttle is spent in the URL's line. */
const TRIES = { fault: 3, throttle: 8, no_such_block: 3 };
const PAUSE_MS = 50;
/** These run a transaction, so whatever a node says against one is an answer to them. */
const EXECUTING = /^eth_(call|estimateGas|simulateV1|createAccessList)$/;

export interface Route {
  readonly chainId: number;
  readonly urlSetting: string;
  readonly endpoints: readonly Endpoint[];
}

export function inOrder(endpoints: readonly Endpoint[]): Endpoint[] {
  return endpoints.toSorted((a, b) => a.standing() - b.standing());
}

export function noAnswer(
  { chainId, urlSetting, endpoints }: Route,
  method: string,
  faults?: ReadonlyMap<Endpoint, EndpointFault>,
): ClavionError {
  const causes = endpoints.map((endpoint) => {
    const wait = Math.ceil(endpoint.blockedForMs() / 1000);
    const problem = faults?.get(endpoint)?.message ?? endpoint.health().problem ?? "is rate limiting";
    return `URL ${endpoint.position} ${problem}${wait > 0 ? ` and asks for a wait of ${wait} s` : ""}`;
  });
  const said = `No RPC provider of chain ${chainId} answered ${method}: ${causes.join("; ")}.`;
  const heldBack = endpoints.every((endpoint) => faults?.get(endpoint) instanceof NoTurn);
  const hadItsShare = endpoints.every((endpoint) => faults?.get(endpoint) instanceof ShareSpent);
  if (hadItsShare || (heldBack && currentErrands().every(({ purpose }) => purpose === "read"))) {
    return new ClavionError("rate_limited", `${said} Ask for less, or later.`);
  }
  const throttled = endpoints.some((endpoint) => faults?.get(endpoint)?.throttled ?? endpoint.blockedForMs() > 0);
  return new RpcTransportError(`${said} Try again, or check ${urlSetting}.`, { throttled });
}

/** Whether every other node would say the same. */
function isAnswer(method: string, { kind }: RpcNodeError): boolean {
  if (kind === "unsupported" || kind === "no_such_block") return false;
  if (method === "eth_sendRawTransaction" || kind === "invalid" || kind === "too_many_results") return true;
  return EXECUTING.test(method) && kind !== "other";
}

function triesAfter(error: EndpointFault | RpcNodeError): number {
  // Behind a load balancer, the next call may reach a node that has the block.
  if (error instanceof RpcNodeError) return error.kind === "no_such_block" ? TRIES.no_such_block : 1;
  if (error.lasting) return 1;
  return error.throttled ? TRIES.throttle : TRIES.fault;
}

/**
 * Asks the URLs in their order, those that are busy or failed lately last. A refusal that explains nothing, or says
 * that the method or the block is missing, is given only once no other URL can answer.
 */
export async function requestWithFailover(
  route: Route,
  method: string,
  params: readonly unknown[],
  meter?: Meter,
): Promise<unknown> {
  let candidates = route.endpoints;
  const faults = new Map<Endpoint, EndpointFault>();
  const refusals = new Map<Endpoint, RpcNodeError>();
  const isThrottling = (endpoint: Endpoint): boolean => faults.get(endpoint)?.throttled === true;

  for (let round = 1; candidates.length > 0; round++) {
    const blockedMs = Math.min(...candidates.map((endpoint) => endpoint.blockedForMs()));
    if (blockedMs > MAX_RETRY_WAIT_MS) break;
    const wait = Math.max(blockedMs, candidates.some(isThrottling) ? 0 : (round - 1) * PAUSE_MS);
    // A timer may fire a millisecond before the clock shows that it is due.
    if (wait > 0) await sleep(wait + 2);
    for (const endpoint of inOrder(candidates)) {
      if (endpoint.blockedForMs() > 0) continue;
      // A turn at a busy URL comes sooner than the timeout of a dead one.
      if (
        endpoint.down() &&
        candidates.some((other) => isThrottling(other) && other.blockedForMs() === 0 && !other.down())
      )
        continue;
      try {
        const result = await endpoint.call(method, params, round > 1, meter);
        for (const [other, { kind, reason }] of refusals) {
          if (kind === "other" && other !== endpoint && !meter) other.demote(`failed (${reason})`);
        }
        return result;
      } catch (error) {
        if (error instanceof EndpointFault) faults.set(endpoint, error);
        else if (error instanceof RpcNodeError && !isAnswer(method, error)) refusals.set(endpoint, error);
        else throw error;
        if (round >= triesAfter(error)) candidates = candidates.filter((other) => other !== endpoint);
      }
    }
  }
  const [refusal] = refusals.values();
  throw refusal ?? noAnswer(route, method, faults);
}
