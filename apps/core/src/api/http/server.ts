import type { ServerOptions as TlsOptions } from "node:https";
import { onBehalfOf } from "@clavion/chain";
import { ANY_ROLE, ClavionError, inertText, type Principal, type Route, route } from "@clavion/types/internal";
import rateLimit from "@fastify/rate-limit";
import { type FastifyInstance, type FastifyReply, type FastifyRequest, fastify } from "fastify";
import * as z from "zod";
import type { Needs } from "../../services/daemon.js";
import { reportFailure } from "../../services/failures.js";
import { identifyCaller } from "../identity/caller.js";
import type { Api, Call, ServeOptions } from "./api.js";
import { acceptJsonOnly, MAX_BODY_BYTES } from "./body.js";
import { errorReply, publicError, validationError } from "./errors.js";
import { outlastProxy } from "./long-calls.js";
import { openApiDocument } from "./openapi.js";
import { originCheck } from "./origin.js";
import { refuseUnreadable, VersionedResponse } from "./version-header.js";

declare module "fastify" {
  interface FastifyContextConfig {
    declared?: Route;
  }
  interface FastifyRequest {
    caller: Principal | undefined;
  }
}

/** A database that takes longer to record a broadcast holds up no reader. */
const RECORDING_PATIENCE_MS = 1000;

const openApiRoute = route({
  method: "GET",
  path: "/openapi.json",
  summary: "This description of the API",
  roles: ANY_ROLE,
  reply: z.record(z.string(), z.unknown()),
});

function parsed(part: string, schema: z.ZodType | undefined, value: unknown): unknown {
  const result = schema?.safeParse(value);
  if (result?.error) throw validationError(part, result.error);
  return result?.data;
}

async function admit(
  daemon: Needs<"clock" | "config" | "store" | "vault">,
  request: FastifyRequest,
  declared: Route,
  options: ServeOptions,
): Promise<void> {
  if (declared.roles === "open" || options.alsoAdmit?.(request)) return;
  const caller = await identifyCaller(daemon, request, declared.roles);
  if (!declared.roles.includes(caller.role)) {
    throw new ClavionError(
      "forbidden",
      `This route is for the role ${declared.roles.join(" or ")}, and this credential has the role ${caller.role}.`,
    );
  }
  request.caller = caller;
  if (declared.method !== "GET" && !options.whileSealed && daemon.vault.state() !== "unsealed") {
    throw new ClavionError("vault_sealed", "The vault is sealed. An operator opens it with `clavion unseal`.");
  }
}

function hangUpSignal(daemon: Needs<"background">, reply: FastifyReply): AbortSignal {
  const { stopping } = daemon.background;
  const controller = new AbortController();
  const abort = (): void => {
    stopping.removeEventListener("abort", abort);
    controller.abort();
  };
  stopping.addEventListener("abort", abort);
  reply.raw.once("close", abort);
  if (stopping.aborted || reply.raw.destroyed) abort();
  return controller.signal;
}

function answerErrors(daemon: Needs<"clock" | "log" | "store">, server: FastifyInstance): void {
  server.setNotFoundHandler(({ method, url }) => {
    throw new ClavionError("not_found", `There is no route ${method} ${inertText(url.split("?")[0] ?? "", 200)}.`);
  });
  server.setErrorHandler(async (error, request, reply) => {
    const refusal = publicError(error, request.routeOptions.bodyLimit);
    const { status, body } = errorReply(refusal);
    if (status >= 500) await reportFailure(daemon, `${request.method} ${request.routeOptions.url}`, error);
    if (status === 401) reply.header("www-authenticate", "Bearer");
    return reply.status(status).type("application/json").send(body);
  });
}

export async function createApi(
  daemon: Needs<"background" | "clock" | "config" | "log" | "outbox" | "store" | "vault">,
  tls: TlsOptions | undefined,
): Promise<Api> {
  const { config, log, background } = daemon;
  const unused = () => () => () => true;
  const versioned = { ServerResponse: VersionedResponse };
  const transport = tls ? { https: { ...tls, ...versioned } } : { https: null, http: versioned };
  const server = fastify({
    ...transport,
    clientErrorHandler: refuseUnreadable,
    bodyLimit: MAX_BODY_BYTES,
    requestTimeout: 30_000,
    return503OnClosing: false,
    exposeHeadRoutes: false,
    routerOptions: { maxParamLength: 500 },
    // Zod validates, so Fastify need not load its own schema compilers.
    schemaController: { compilersFactory: { buildValidator: unused as never, buildSerializer: unused as never } },
  }) as unknown as FastifyInstance;
  const routes: Route[] = [];

  server.decorateRequest("caller");
  acceptJsonOnly(server);
  answerErrors(daemon, server);
  await server.register(rateLimit, { global: false });
  const countRequest = server.createRateLimit({
    max: config.requestsPerSecond,
    timeWindow: 1000,
    keyGenerator: (request) => request.caller?.id ?? `${request.ip} ${request.routeOptions.url}`,
  });

  server.addHook("onRoute", ({ url, config: routeConfig }) => {
    if (!routeConfig?.declared) throw new Error(`${url} declares no roles`);
  });
  const checkOrigin = originCheck(config);
  server.addHook("onRequest", async (request, reply) => {
    reply.header("cache-control", "no-store").header("x-content-type-options", "nosniff");
    if (background.stopping.aborted) throw new ClavionError("shutting_down", "Clavion is stopping. Try again shortly.");
    checkOrigin(request);
  });
  server.addHook("onResponse", async (request, reply) => {
    const level = request.method === "GET" && reply.statusCode < 400 ? "debug" : "info";
    const { method, routeOptions, caller } = request;
    const ms = Math.round(reply.elapsedTime);
    log[level]({ method, route: routeOptions.url, status: reply.statusCode, caller: caller?.id, ms }, "request");
  });

  const api: Api = {
    server,
    serve(declared, handler, options = {}) {
      routes.push(declared);
      server.route({
        method: declared.method,
        url: declared.path,
        config: { declared },
        bodyLimit: declared.maxBodyBytes,
        // Before the body is read: a stranger's upload is never parsed.
        async onRequest(request, reply) {
          await admit(daemon, request, declared, options);
          const count = await countRequest(request);
          if (count.isAllowed || !count.isExceeded) return;
          reply.header("retry-after", "1");
          throw new ClavionError("rate_limited", `More than ${count.max} requests in a second. Wait a second.`);
        },
        async handler(request, reply) {
          // A payment is answered before its broadcast is recorded. Whoever looks next must not see less than was answered.
          if (declared.method === "GET" && request.caller) await daemon.outbox.recordedWithin(RECORDING_PATIENCE_MS);
          let signal: AbortSignal | undefined;
          const call = {
            params: parsed("params", declared.params, request.params),
            query: parsed("querystring", declared.query, request.query),
            body: parsed("body", declared.body, request.body),
            caller: request.caller,
            signal: () => (signal ??= hangUpSignal(daemon, reply)),
            request,
            reply,
          } as Call<typeof declared>;
          const { caller } = request;
          const answer = caller?.role === "client" ? onBehalfOf(caller.id, "read", () => handler(call)) : handler(call);
          return outlastProxy({ request, reply, route: declared, clock: daemon.clock }, answer);
        },
      });
    },
  };
  let document: Record<string, unknown> | undefined;
  api.serve(openApiRoute, async () => (document ??= openApiDocument(routes)));
  return api;
}
