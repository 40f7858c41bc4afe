import { QUEUE_PATIENCE_MS, tooBusy } from "../unavailable.js";

/**
 * Lets one of this node's transactions at a time go for a given lock. The others queue here, without a connection,
 * so that a busy wallet can't use up the pool. It only spares the pool: the lock itself is PostgreSQL's.
 */
export class Turnstile {
  readonly #queues = new Map<string, Set<() => void>>();

  tryEnter(name: string): boolean {
    if (this.#queues.has(name)) return false;
    this.#queues.set(name, new Set());
    return true;
  }

  async enter(name: string): Promise<void> {
    if (this.tryEnter(name)) return;
    const queue = this.#queues.get(name);
    await new Promise<void>((resolve, reject) => {
      const admit = (): void => {
        clearTimeout(timer);
        resolve();
      };
      const timer = setTimeout(() => {
        queue?.delete(admit);
        reject(tooBusy());
      }, QUEUE_PATIENCE_MS);
      queue?.add(admit);
    });
  }

  leave(name: string): void {
    const queue = this.#queues.get(name);
    const [next] = queue ?? [];
    if (next) {
      queue?.delete(next);
      next();
    } else {
      this.#queues.delete(name);
    }
  }
}
