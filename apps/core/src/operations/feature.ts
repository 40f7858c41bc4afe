import { hasCode, type RouteReply } from "@clavion/types/internal";
import { operationsApi } from "@clavion/types/internal/api/operations";
import { sql } from "kysely";
import type { Registry } from "prom-client";
import type { Daemon, Feature } from "../daemon.js";
import { readScrapeCheck } from "./scrape-token.js";
import { keepTallies } from "./tallies.js";

async function readiness({ store, vault }: Daemon): Promise<RouteReply<typeof operationsApi.ready>> {
  try {
    await sql`select 1 from migrations limit 1`.execute(store.db);
  } catch (error) {
    if (hasCode(error, "storage_unavailable")) return { ready: false, reason: "storage_unavailable" };
    throw error;
  }
  const state = vault.state();
  return state === "unsealed" ? { ready: true } : { ready: false, reason: state };
}

export const operations: Feature = async (daemon, api) => {
  const tallies = keepTallies(daemon, api.server);
  // Anyone may ask, so those who ask at once share one query.
  let checking: ReturnType<typeof readiness> | undefined;
  api.serve(operationsApi.ready, async ({ reply }) => {
    checking ??= readiness(daemon).finally(() => {
      checking = undefined;
    });
    const answer = await checking;
    return reply.status(answer.ready ? 200 : 503).send(answer);
  });

  // Loaded by the first scrape: a daemon that nobody watches is spared its memory and its timers.
  let registry: Promise<Registry> | undefined;
  api.serve(
    operationsApi.metrics,
    async ({ reply }) => {
      registry ??= import("./metrics.js").then(({ createMetrics }) => createMetrics(daemon, tallies));
      const metrics = await registry;
      const text = await metrics.metrics();
      return reply.type(metrics.contentType).send(text);
    },
    { alsoAdmit: await readScrapeCheck(daemon.config) },
  );
};
