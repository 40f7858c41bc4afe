import type { Route, RouteInput, RouteReply } from "@clavion/types/internal";

interface ErrorBody {
  error?: string;
  message?: string;
  reason?: string;
  reasons?: string[];
}

export class ApiError extends Error {
  /** 0 when no reply came. */
  readonly status: number;
  readonly body: ErrorBody;

  constructor(status: number, message: string, body: ErrorBody = {}) {
    super(message);
    this.status = status;
    this.body = body;
  }
}

export function hasStatus(error: unknown, status: number): boolean {
  return error instanceof ApiError && error.status === status;
}

export function hasReason(error: unknown, reason: string): boolean {
  return error instanceof ApiError && error.body.reason === reason;
}

interface Parts {
  params?: Record<string, string>;
  query?: Record<string, string | number | undefined>;
  body?: unknown;
}

interface SendOptions {
  token?: string;
  signal?: AbortSignal;
}

/** A `Date` header counts whole seconds, so a smaller difference says nothing. */
const SKEW_NOISE_MS = 2500;
let skewMs = 0;

/** The daemon's time, by which requests expire whatever this device's clock says. */
export function daemonNow(): number {
  return Date.now() + skewMs;
}

function urlOf(route: Route, { params = {}, query = {} }: Parts): string {
  const path = route.path.replace(/:(\w+)/g, (_, name: string) => encodeURIComponent(params[name] ?? ""));
  const given = Object.entries(query).filter(([, value]) => value !== undefined && value !== "");
  const search = new URLSearchParams(given.map(([name, value]) => [name, String(value)]));
  return search.size > 0 ? `${path}?${search}` : path;
}

async function refusalOf(response: Response): Promise<ApiError> {
  const body: ErrorBody = await response.json().catch(() => ({}));
  const message = body.message ?? body.reasons?.join(" ") ?? `The daemon answered with status ${response.status}.`;
  return new ApiError(response.status, message.replace(/^(body|querystring|params)\//, ""), body);
}

export async function send<R extends Route>(route: R, input: RouteInput<R>, options: SendOptions): Promise<Response> {
  const { body } = input as Parts;
  const response = await fetch(urlOf(route, input as Parts), {
    method: route.method,
    headers: {
      ...(options.token && { authorization: `Bearer ${options.token}` }),
      ...(body !== undefined && { "content-type": "application/json" }),
    },
    body: body === undefined ? undefined : JSON.stringify(body),
    signal: options.signal,
  }).catch(() => {
    options.signal?.throwIfAborted();
    throw new ApiError(0, "The daemon did not answer. Check that it is running.");
  });
  const skew = Date.parse(response.headers.get("date") ?? "") + 500 - Date.now();
  skewMs = Math.abs(skew) > SKEW_NOISE_MS ? skew : 0;
  if (!response.ok) throw await refusalOf(response);
  return response;
}

/** Calls a route that needs no credential. */
export async function callOpen<R extends Route>(route: R, input: RouteInput<R>): Promise<RouteReply<R>> {
  return (await send(route, input, {})).json();
}
