import type { Route, RouteInput, RouteReply } from "@clavion/types/internal";
import type { RouteWithEnvelope } from "@clavion/types/internal/api/envelope";
import { type Envelope, vaultApi } from "@clavion/types/internal/api/vault";
import { sessionToken } from "../session/session.js";
import { hasStatus, send } from "./http.js";

/** Sends as the operator, signing in again once if the session has lapsed. A 401 comes before any effect. */
export async function open<R extends Route>(route: R, input: RouteInput<R>, signal?: AbortSignal): Promise<Response> {
  const token = await sessionToken();
  try {
    return await send(route, input, { token, signal });
  } catch (error) {
    if (!hasStatus(error, 401)) throw error;
    return send(route, input, { token: await sessionToken(token), signal });
  }
}

export async function call<R extends Route>(
  route: R,
  input: RouteInput<R>,
  signal?: AbortSignal,
): Promise<RouteReply<R>> {
  return (await open(route, input, signal)).json();
}

/** Encrypts a passphrase or a key for one call of `route`. */
export async function envelopeFor<Contents>(
  route: RouteWithEnvelope<Contents>,
  contents: NoInfer<Contents>,
): Promise<Envelope> {
  const [{ sealEnvelope }, exchange] = await Promise.all([
    import("@clavion/types/internal/api/envelope"),
    call(vaultApi.exchange, {}),
  ]);
  return sealEnvelope(exchange, route, contents);
}
