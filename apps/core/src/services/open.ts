import { createChains } from "@clavion/chain";
import { type KdfCost, openVault } from "@clavion/signer";
import { migrate, openStore } from "@clavion/store";
import type { Clock } from "@clavion/types/internal";
import type { DestinationStream } from "pino";
import { createBackground } from "./background.js";
import { followStoredChains } from "./chains/stored.js";
import type { Config } from "./config.js";
import type { Daemon } from "./daemon.js";
import { createEvents } from "./events/publish.js";
import { reportFailure } from "./failures.js";
import { createRefusals } from "./intents/refusals.js";
import { createLog } from "./log.js";
import { MIGRATIONS } from "./migrations.js";
import { openOutbox } from "./outbox/open.js";
import { openPolicyInForce } from "./policy/in-force.js";
import { readPriceFeeds } from "./price-feeds.js";
import { skillsAsProposers } from "./skills/standing.js";

/** What only code can set: `clavion dev` and the tests. */
export interface Injected {
  readonly dev?: boolean;
  readonly clock?: Clock;
  readonly kdfCost?: KdfCost;
  readonly logTo?: DestinationStream;
}

/** Opens the data, sealed, and serves nothing. Commands that work with the daemon stopped use it too. */
export async function openDaemon(config: Config, injected: Injected = {}): Promise<Daemon> {
  const { dev = false, clock = Date.now, kdfCost } = injected;
  const { rpcUrls, confirmations, clientReadsPerDay, env } = config;
  const chains = createChains({ urls: rpcUrls, confirmations, feeds: readPriceFeeds(env), clientReadsPerDay, env });
  const store = await openStore({ folder: config.home, databaseUrl: config.databaseUrl });
  try {
    await migrate(store, MIGRATIONS);
    const vault = await openVault({ store, clock, kdfCost });
    const log = createLog(config.logLevel, injected.logTo);
    const background = createBackground((what, error) => reportFailure({ store, clock, log }, what, error));
    const events = createEvents(store);
    const storedChains = await followStoredChains({ config, store, vault, events, background, log, clock }, chains);
    const refusals = createRefusals({ store, clock });
    const proposers = skillsAsProposers(vault.rowKey);
    const policy = await openPolicyInForce({ config, store, vault, log, clock });
    const outbox = openOutbox({ store, chains, clock, vault, policy, proposers, log, background });

    async function close(): Promise<void> {
      background.stop();
      chains.close();
      await background.finished();
      vault.close();
      await store.close();
    }
    return {
      config,
      dev,
      clock,
      log,
      background,
      store,
      events,
      refusals,
      vault,
      chains,
      storedChains,
      policy,
      outbox,
      proposers,
      close,
    };
  } catch (error) {
    await store.close();
    throw error;
  }
}
