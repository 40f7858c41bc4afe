import { createHash, randomUUID } from "node:crypto";
import { dirname } from "node:path";
import type { Route, RouteInput, RouteReply } from "../api/route.js";
import { AUTHORITIES_HEADER } from "../api/tls.js";
import type { CallOptions } from "./caller.js";
import { type Endpoint, isLoopback, parseEndpoint } from "./endpoint.js";
import { ISCLError, isRefusal, localError } from "./error.js";
import { Identity, type IdentityOptions } from "./identity.js";
import { type HttpReply, Transport } from "./transport.js";
import { Trust } from "./trust.js";

export interface ClientOptions {
  /** A URL or a `clavion://` connection string. Default: `ISCL_API_URL`, then `http://127.0.0.1:3100`. */
  baseUrl?: string;
  /** A bearer token. Default: `ISCL_API_TOKEN`. An empty string means none. */
  token?: string;
  /** An Ed25519 key to sign in with, in place of a token. */
  identity?: IdentityOptions;
  /** A folder in which to save the daemon's next CA. Default: `ISCL_TRUST_DIR`, then the key file's folder. */
  trustDir?: string;
  /** How long the daemon may stay silent, on top of any wait that a call asks of it. Default: 30 s. */
  timeoutMs?: number;
}

const DEFAULT_URL = "http://127.0.0.1:3100";
const DEFAULT_TIMEOUT_MS = 30_000;
const MAX_REPLY_BYTES = 64 * 1024 * 1024;
const GATEWAY_TIMEOUT = 504;
/** A 504 that comes sooner than this cut no wait short, and would only come again. */
const SHORTEST_CUT_MS = 500;

interface Parts {
  params?: Record<string, unknown>;
  query?: Record<string, unknown>;
  body?: unknown;
}

function pathOf(route: Route, { params = {}, query = {} }: Parts): string {
  const path = route.path.replace(/:(\w+)/g, (_, name: string) => {
    const value = String(params[name] ?? "");
    // A URL parser folds these away even when they are escaped, and another route would be called.
    if (/^\.{0,2}$/.test(value)) throw new ISCLError(400, { error: "bad_request", message: `${name} is missing.` });
    return encodeURIComponent(Buffer.from(value).toString());
  });
  const search = new URLSearchParams();
  for (const [name, value] of Object.entries(query)) {
    for (const item of [value].flat()) if (item !== undefined) search.append(name, String(item));
  }
  return search.size > 0 ? `${path}?${search}` : path;
}

/** `undefined` where the reply is not JSON. */
async function readJson(reply: HttpReply): Promise<unknown> {
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of reply.body) {
    size += chunk.length;
    if (size > MAX_REPLY_BYTES) throw localError("bad_reply", "The reply is over 64 MiB. Ask for less at a time.");
    chunks.push(chunk);
  }
  try {
    return JSON.parse(Buffer.concat(chunks).toString());
  } catch {
    return undefined;
  }
}

function checkedToken(given: string | undefined): string | undefined {
  const token = given?.trim();
  if (token && !/^[\x21-\x7e]+$/.test(token)) {
    throw localError(
      "bad_configuration",
      "The token (ISCL_API_TOKEN) holds a space or another character that no token has. Copy it again.",
    );
  }
  return token || undefined;
}

function refuseCleartext(endpoint: Endpoint): void {
  const { protocol, hostname } = new URL(endpoint.url);
  if (protocol === "https:" || isLoopback(hostname)) return;
  throw localError(
    "bad_configuration",
    `A credential is never sent unencrypted to ${hostname}. Use the clavion:// string from \`clavion tls url\`, or an https:// URL.`,
  );
}

function trustFolderOf({ trustDir, identity }: ClientOptions): string | undefined {
  const besideKey = identity && "keyFile" in identity && identity.keyFile ? dirname(identity.keyFile) : undefined;
  return trustDir || process.env.ISCL_TRUST_DIR || besideKey;
}

type OpenOptions = CallOptions & { headers?: Record<string, string> };

/** Calls one daemon's routes with one credential. */
export class Connection {
  readonly url: string;
  readonly timeoutMs: number;
  readonly identity: Identity | undefined;
  readonly trust: Trust;
  /** The same for connections that have the same daemon and token. */
  readonly callerId: string;
  readonly #token: string | undefined;
  #transport: Transport;

  constructor(options: ClientOptions) {
    const endpoint = parseEndpoint(options.baseUrl || process.env.ISCL_API_URL?.trim() || DEFAULT_URL);
    this.url = endpoint.url;
    this.timeoutMs = options.timeoutMs ?? DEFAULT_TIMEOUT_MS;
    if (!(this.timeoutMs > 0)) throw localError("bad_configuration", "timeoutMs must be a number above 0.");
    if (options.identity && options.token)
      throw localError("bad_configuration", "Give a token or an identity, not both.");
    this.identity = options.identity && new Identity(options.identity, this, endpoint.bootstrapToken);
    this.#token = this.identity ? undefined : checkedToken(options.token ?? process.env.ISCL_API_TOKEN);
    if (this.#token || this.identity) refuseCleartext(endpoint);
    this.callerId = this.identity
      ? randomUUID()
      : createHash("sha256").update(`${this.url} ${this.#token}`).digest("hex");
    this.trust = new Trust(endpoint.authorities, trustFolderOf(options));
    this.#transport = new Transport(this.url, this.trust.authorities);
  }

  async call<R extends Route>(route: R, input: RouteInput<R>, options: CallOptions = {}): Promise<RouteReply<R>> {
    const reply = await readJson(await this.#outlastProxy(route, input, options));
    if (typeof reply !== "object" || reply === null) {
      throw localError("bad_reply", `${this.url} did not answer in JSON. Check that ISCL_API_URL points at Clavion.`);
    }
    // Not parsed by the route's schema: a newer daemon may add fields and values.
    return reply as RouteReply<R>;
  }

  /** A proxy's time limit on a call that waits for a person is no answer: the call is made again, in the time left. */
  async #outlastProxy<R extends Route>(route: R, input: RouteInput<R>, options: CallOptions): Promise<HttpReply> {
    let timeoutMs = options.timeoutMs ?? this.timeoutMs;
    for (;;) {
      const started = performance.now();
      try {
        return await this.open(route, input, { ...options, timeoutMs });
      } catch (error) {
        const waitedMs = Math.round(performance.now() - started);
        timeoutMs -= waitedMs;
        const cut = error instanceof ISCLError && error.status === GATEWAY_TIMEOUT && waitedMs >= SHORTEST_CUT_MS;
        if (!route.rejoins || !cut || timeoutMs <= 0) throw error;
      }
    }
  }

  /** Resolves once a successful reply begins. */
  async open<R extends Route>(route: R, input: RouteInput<R>, options: OpenOptions = {}): Promise<HttpReply> {
    const send = (token?: string): Promise<HttpReply> => this.#send(route, input as Parts, options, token);
    if (route.roles === "open") return send();
    if (!this.identity) return send(this.#token);
    const { token } = await this.identity.session(options.signal);
    try {
      return await send(token);
    } catch (error) {
      // The daemon checks a credential before it does anything else, so even a write is safe to repeat.
      if (!isRefusal(error, "unauthorized")) throw error;
      this.identity.forget(token);
      return send((await this.identity.session(options.signal)).token);
    }
  }

  /** Redirects are not followed, since they would carry the credential elsewhere. */
  async #send(route: Route, parts: Parts, options: OpenOptions, token?: string): Promise<HttpReply> {
    const { authorities } = this.trust;
    if (this.#transport.authorities !== authorities) this.#transport = new Transport(this.url, authorities);
    const body = parts.body === undefined ? undefined : JSON.stringify(parts.body);
    const reply = await this.#transport.send({
      method: route.method,
      path: pathOf(route, parts),
      headers: {
        ...(body ? { "content-type": "application/json", "content-length": String(Buffer.byteLength(body)) } : {}),
        ...(token ? { authorization: `Bearer ${token}` } : {}),
        ...options.headers,
      },
      body,
      signal: options.signal,
      timeoutMs: options.timeoutMs ?? this.timeoutMs,
    });
    const announced = reply.headers[AUTHORITIES_HEADER];
    if (token && reply.status !== 401 && typeof announced === "string") this.trust.follow(this, announced);
    if (reply.status >= 200 && reply.status < 300) return reply;
    throw new ISCLError(reply.status, await readJson(reply));
  }
}
