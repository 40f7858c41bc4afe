// Built on node:http rather than fetch, which gives up on a reply after 300 s (an approval can take longer)
// and can't pin a certificate authority.
import http, { type IncomingHttpHeaders, type IncomingMessage } from "node:http";
import https from "node:https";
import { isIP } from "node:net";
import { checkServerIdentity } from "node:tls";
import { DAEMON_NAME } from "../api/tls.js";
import { type ISCLError, localError, systemCode } from "./error.js";

export interface HttpRequest {
  readonly method: string;
  /** With its query. */
  readonly path: string;
  readonly headers: Readonly<Record<string, string>>;
  readonly body?: string;
  readonly signal?: AbortSignal;
  /** The longest that the daemon may stay silent. */
  readonly timeoutMs: number;
}

export interface HttpReply {
  readonly status: number;
  readonly headers: IncomingHttpHeaders;
  /** Must be read to its end, or left by `break`, for the socket to be released. */
  readonly body: AsyncIterable<Buffer>;
}

/** How far a request got, which decides whether the daemon can have acted on it. */
type Stage = "connecting" | "handshake" | "sent";

const LONGEST_TIMER_MS = 2 ** 31 - 1;
const IDLE_SOCKET_MS = 30_000;

function pinTo(authorities: readonly string[], hostname: string): https.AgentOptions {
  const host = hostname.replace(/^\[(.*)\]$/, "$1");
  return {
    ca: [...authorities],
    // A daemon that serves its operator's own certificate answers to this name with one from its instance CA.
    servername: isIP(host) || host === "localhost" ? DAEMON_NAME : host,
    checkServerIdentity: (_, certificate) =>
      checkServerIdentity(DAEMON_NAME, certificate) && checkServerIdentity(host, certificate),
  };
}

/** Keeps connections to one daemon open. Idle ones don't keep the process alive. */
export class Transport {
  readonly #url: string;
  readonly #secure: boolean;
  readonly authorities: readonly string[];
  readonly #agent: http.Agent;

  constructor(url: string, authorities: readonly string[]) {
    this.#url = url;
    this.#secure = url.startsWith("https:");
    this.authorities = authorities;
    const pool = { keepAlive: true, timeout: IDLE_SOCKET_MS };
    const pin = authorities.length > 0 ? pinTo(authorities, new URL(url).hostname) : {};
    // Stated outright, so that NODE_TLS_REJECT_UNAUTHORIZED in an agent host can't hand the token to an impostor.
    this.#agent = this.#secure ? new https.Agent({ ...pool, ...pin, rejectUnauthorized: true }) : new http.Agent(pool);
  }

  send(request: HttpRequest): Promise<HttpReply> {
    const { method, path, headers, body, signal, timeoutMs } = request;
    return new Promise((resolve, reject) => {
      signal?.throwIfAborted();
      let stage: Stage = "connecting";
      let timedOut = false;
      let answered = false;
      const outgoing = (this.#secure ? https : http).request(this.#url + path, { method, headers, agent: this.#agent });
      const abort = (): void => void outgoing.destroy();
      const watch = (): NodeJS.Timeout =>
        setTimeout(
          () => {
            timedOut = true;
            abort();
          },
          Math.min(timeoutMs, LONGEST_TIMER_MS),
        );
      const explain = (cause: unknown): unknown => {
        if (signal?.aborted) return signal.reason;
        return timedOut ? this.#silence(stage, timeoutMs) : this.#failure(stage, cause);
      };

      // Only the daemon's silence is timed, not the time that the reader spends on a chunk.
      async function* chunksOf(incoming: IncomingMessage): AsyncGenerator<Buffer> {
        let timer = watch();
        try {
          for await (const chunk of incoming) {
            clearTimeout(timer);
            yield chunk;
            timer = watch();
          }
        } catch (error) {
          throw explain(error);
        } finally {
          clearTimeout(timer);
        }
      }

      const untilHeaders = watch();
      signal?.addEventListener("abort", abort, { once: true });
      outgoing.once("close", () => signal?.removeEventListener("abort", abort));
      outgoing.once("socket", (socket) => {
        if (outgoing.reusedSocket) stage = "sent";
        else socket.once("connect", () => (stage = this.#secure ? "handshake" : "sent"));
        if (this.#secure && !outgoing.reusedSocket) socket.once("secureConnect", () => (stage = "sent"));
      });
      outgoing.on("error", (error) => {
        clearTimeout(untilHeaders);
        // The daemon may close an idle connection just as it is reused. Only a read is safe to repeat.
        const stale = outgoing.reusedSocket && method === "GET" && !timedOut && !signal?.aborted && !answered;
        if (stale) resolve(this.send(request));
        else reject(explain(error));
      });
      outgoing.once("response", (incoming) => {
        clearTimeout(untilHeaders);
        answered = true;
        resolve({ status: incoming.statusCode ?? 0, headers: incoming.headers, body: chunksOf(incoming) });
      });
      outgoing.end(body);
    });
  }

  #silence(stage: Stage, timeoutMs: number): ISCLError {
    if (stage !== "sent") return this.#unreachable(`no connection within ${timeoutMs / 1000} s`);
    return localError(
      "timeout",
      `Clavion at ${this.#url} gave no answer within ${timeoutMs / 1000} s. It may still carry out the request.`,
    );
  }

  #unreachable(why: string, cause?: unknown): ISCLError {
    return localError(
      "unreachable",
      `Clavion is not reachable at ${this.#url} (${why}). Start it with \`clavion start\`, or set ISCL_API_URL to where it runs.`,
      { cause },
    );
  }

  #failure(stage: Stage, cause: unknown): ISCLError {
    const code = systemCode(cause);
    if (stage === "connecting") return this.#unreachable(code, cause);
    if (stage === "sent") {
      const hint = this.#secure ? "" : " If this happens on every call, it serves TLS: use its clavion:// string.";
      return localError(
        "connection_lost",
        `The connection to Clavion at ${this.#url} was lost before its answer came (${code}), so it may have carried out the request.${hint}`,
        { cause },
      );
    }
    if (code === "ECONNRESET" || code === "EPIPE") return this.#unreachable(code, cause);
    if (code === "EPROTO" || code.startsWith("ERR_SSL_")) {
      const advice = "If Clavion runs there without TLS, use its http:// URL.";
      return localError("bad_configuration", `${this.#url} does not speak TLS (${code}). ${advice}`, { cause });
    }
    const advice = /^CERT_(HAS_EXPIRED|NOT_YET_VALID)$/.test(code)
      ? "Check its dates against this machine's clock."
      : this.authorities.length > 0
        ? "Either this is another server, or the daemon's CA was rotated: get the present connection string from `clavion tls url`."
        : "If the daemon uses its instance CA, connect with the clavion:// string from `clavion tls url`.";
    return localError(
      "untrusted_certificate",
      `The certificate of ${this.#url} is not trusted (${code}), so nothing was sent. ${advice}`,
      { cause },
    );
  }
}
