import type { AddressInfo } from "node:net";
import { ClavionError } from "@clavion/types/internal";
import type { FastifyInstance } from "fastify";
import { approvals } from "./api/approvals.js";
import { audit } from "./api/audit.js";
import { chains } from "./api/chains/routes.js";
import { operatorConsole } from "./api/console/routes.js";
import { contacts } from "./api/contacts.js";
import { events } from "./api/events.js";
import { evm } from "./api/evm/routes.js";
import type { Feature, Stop } from "./api/feature.js";
import { grants } from "./api/grants.js";
import { createApi } from "./api/http/server.js";
import { identity } from "./api/identity/routes.js";
import { iscl } from "./api/intents/iscl.js";
import { intents } from "./api/intents/routes.js";
import { limits } from "./api/limits/hooks.js";
import { operations } from "./api/operations/routes.js";
import { orders } from "./api/orders/routes.js";
import { outbox } from "./api/outbox/routes.js";
import { owner } from "./api/owner/routes.js";
import { policy } from "./api/policy.js";
import { skills } from "./api/skills/routes.js";
import { status } from "./api/status.js";
import { openTls } from "./api/tls/listener.js";
import { vault } from "./api/vault.js";
import { wallets } from "./api/wallets.js";
import { x402 } from "./api/x402/routes.js";
import type { Config } from "./services/config.js";
import type { Daemon } from "./services/daemon.js";
import { type Injected, openDaemon } from "./services/open.js";
import { unknownVariables } from "./services/variables.js";
import { unsealAtStart } from "./services/vault/unseal-at-start.js";

// Operations and limits are first so that their hooks see every route; audit is next so that its last checkpoint covers the rest.
const FEATURES: readonly Feature<keyof Daemon>[] = [
  operations,
  limits,
  audit,
  status,
  events,
  vault,
  wallets,
  identity,
  policy,
  grants,
  contacts,
  chains,
  iscl,
  intents,
  orders,
  owner,
  x402,
  evm,
  skills,
  approvals,
  outbox,
  operatorConsole,
];

/** How long requests under way may take to finish at shutdown. */
const GRACE_MS = 5000;

export interface Running {
  readonly daemon: Daemon;
  readonly url: string;
  /** Answers the requests that wait with `shutting_down`, lets the others finish, and closes everything. */
  stop(): Promise<void>;
}

async function listen(server: FastifyInstance, { host, port }: Config): Promise<number> {
  try {
    await server.listen({ host, port, backlog: 2048 });
    return (server.server.address() as AddressInfo).port;
  } catch (cause) {
    const { code } = cause as NodeJS.ErrnoException;
    if (!code || code.startsWith("FST")) throw cause;
    const problem = code === "EADDRINUSE" ? "another program has that port" : code;
    const message = `Can't listen on ${host}:${port}: ${problem}. Change ISCL_PORT or ISCL_HOST.`;
    throw new ClavionError("conflict", message, { cause });
  }
}

async function drain(fastify: FastifyInstance): Promise<void> {
  const { server } = fastify;
  const idle = setInterval(() => server.closeIdleConnections(), 20);
  const grace = setTimeout(() => server.closeAllConnections(), GRACE_MS);
  await fastify.close();
  clearInterval(idle);
  clearTimeout(grace);
}

export async function startDaemon(config: Config, injected: Injected = {}): Promise<Running> {
  if (config.approvalMode === "auto" && !injected.dev) {
    throw new ClavionError(
      "bad_request",
      "ISCL_APPROVAL_MODE=auto works only in `clavion dev`. Use a grant for unattended payments.",
    );
  }
  const daemon = await openDaemon(config, injected);
  for (const { message, remedy } of unknownVariables(config.env)) daemon.log.warn(`${message} ${remedy}`);
  const stops: Stop[] = [];
  let server: FastifyInstance | undefined;
  let stopped: Promise<void> | undefined;

  async function stop(): Promise<void> {
    daemon.background.stop();
    if (server) await drain(server);
    await daemon.background.finished();
    for (const step of stops.reverse()) await step().catch((err: unknown) => daemon.log.error({ err }, "unclean stop"));
    await daemon.close();
  }

  try {
    const tls = await openTls(daemon);
    const api = await createApi(daemon, tls.serverOptions);
    server = api.server;
    for (const feature of [...FEATURES, tls.feature]) {
      const step = await feature(daemon, api);
      if (step) stops.push(step);
    }
    await unsealAtStart(daemon);
    const port = await listen(server, config);
    const host = config.host.includes(":") ? `[${config.host}]` : config.host;
    const url = `${tls.serverOptions ? "https" : "http"}://${host}:${port}`;
    return { daemon, url, stop: () => (stopped ??= stop()) };
  } catch (error) {
    await stop();
    throw error;
  }
}
