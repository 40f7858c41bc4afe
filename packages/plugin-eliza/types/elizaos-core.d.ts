// What the plugin uses of ElizaOS, so that it builds without that installed. The host test compiles the same source
// against the real types, with tsconfig.host.json.
declare module "@elizaos/core" {
  export type UUID = `${string}-${string}-${string}-${string}-${string}`;

  export interface Content {
    text?: string;
    source?: string;
    actions?: string[];
    inReplyTo?: UUID;
  }

  export interface Memory {
    id?: UUID;
    entityId: UUID;
    agentId?: UUID;
    roomId: UUID;
    content: Content;
  }

  export interface IAgentRuntime {
    agentId: UUID;
    logger: { warn(message: string): void };
    getSetting(key: string): string | boolean | number | null;
    getServiceLoadPromise(type: string): Promise<unknown>;
    useModel(type: "TEXT_LARGE", params: { prompt: string; stream?: boolean }): Promise<string>;
    getCache<T>(key: string): Promise<T | undefined>;
    setCache<T>(key: string, value: T): Promise<boolean>;
    getRoom(id: UUID): Promise<{ source: string; channelId?: string } | null>;
    createMemory(memory: Memory, table: string): Promise<UUID>;
    sendMessageToTarget(target: { source: string; roomId: UUID; channelId?: string }, content: Content): Promise<void>;
  }

  export interface ServiceTypeRegistry {
    TASK: "task";
  }

  export abstract class Service {
    protected runtime: IAgentRuntime;
    abstract capabilityDescription: string;
    abstract stop(): Promise<void>;
    static serviceType: string;
  }

  export type HandlerCallback = (content: Content) => Promise<Memory[]>;

  export interface ActionResult {
    success: boolean;
    text?: string;
    error?: string;
    data?: Record<string, unknown>;
  }

  interface Behaviour {
    name: string;
    description: string;
    validate(runtime: IAgentRuntime, message: Memory): Promise<boolean>;
    handler(
      runtime: IAgentRuntime,
      message: Memory,
      state?: unknown,
      options?: unknown,
      callback?: HandlerCallback,
    ): Promise<ActionResult | undefined>;
  }

  export interface Action extends Behaviour {
    examples?: { name: string; content: Content }[][];
  }

  export interface Evaluator extends Behaviour {
    examples: never[];
  }

  export interface ProviderResult {
    text?: string;
    data?: Record<string, unknown>;
  }

  export interface Provider {
    name: string;
    description?: string;
    get(runtime: IAgentRuntime, message: Memory): Promise<ProviderResult>;
  }

  export interface Plugin {
    name: string;
    description: string;
    services?: (typeof Service)[];
    actions?: Action[];
    providers?: Provider[];
    evaluators?: Evaluator[];
  }
}
