import type { ISCLClient } from "@clavion/types/client";
import type { Evaluator, IAgentRuntime, Service } from "@elizaos/core";
import { Drafts } from "./drafts.js";
import { Reporter } from "./reporter.js";
import { connect } from "./settings.js";

declare module "@elizaos/core" {
  interface ServiceTypeRegistry {
    CLAVION: "clavion";
  }
}

/** One agent's connection to the daemon, and what it remembers between messages. */
export class ClavionService implements Pick<Service, "capabilityDescription" | "stop"> {
  static readonly serviceType = "clavion";
  readonly capabilityDescription = "Spends from a wallet through Clavion, and reports how each order ends";
  readonly drafts = new Drafts();
  readonly reporter: Reporter;
  readonly #runtime: IAgentRuntime;
  #client: ISCLClient | undefined;

  constructor(runtime: IAgentRuntime) {
    this.#runtime = runtime;
    this.reporter = new Reporter(runtime, () => this.client());
  }

  static async start(runtime: IAgentRuntime): Promise<ClavionService> {
    const service = new ClavionService(runtime);
    await service.reporter.resume();
    return service;
  }

  /** Made on first use, so that a bad setting is explained in the chat and doesn't stop the agent. */
  client(): ISCLClient {
    this.#client ??= connect(this.#runtime);
    return this.#client;
  }

  stop(): Promise<void> {
    return this.reporter.stop();
  }
}

/** Services start after the runtime does, so the first message can come before this one. */
export async function serviceOf(runtime: IAgentRuntime): Promise<ClavionService> {
  return (await runtime.getServiceLoadPromise(ClavionService.serviceType)) as unknown as ClavionService;
}

/** An action's callback only buffers, and is dead once the action returns. An evaluator is given the client's own. */
export const turnEvaluator: Evaluator = {
  name: "CLAVION_FOLLOW_UP",
  description: "Notes where to report the outcome of a pending order",
  examples: [],
  validate: async (runtime, message) => (await serviceOf(runtime)).reporter.awaitsTurn(message),
  async handler(runtime, message, _state, _options, callback) {
    (await serviceOf(runtime)).reporter.endTurn(message, callback);
    return undefined;
  },
};
