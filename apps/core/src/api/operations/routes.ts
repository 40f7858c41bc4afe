import { operationsApi } from "@clavion/types/internal/api/operations";
import type { Registry } from "prom-client";
import { createReadiness } from "../../services/operations/readiness.js";
import type { Feature } from "../feature.js";
import { serveChainChecks } from "./doctor.js";
import { readScrapeCheck } from "./scrape-token.js";
import { keepTallies } from "./tallies.js";

export const operations: Feature<
  "chains" | "clock" | "config" | "events" | "log" | "store" | "storedChains" | "vault"
> = async (daemon, api) => {
  const tallies = keepTallies(daemon, api.server);
  const readiness = createReadiness(daemon);
  api.serve(operationsApi.ready, async ({ reply }) => {
    const answer = await readiness();
    return reply.status(answer.ready ? 200 : 503).send(answer);
  });

  serveChainChecks(daemon, api);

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
