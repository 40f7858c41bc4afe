import { promiseHooks } from "node:v8";

export interface Carried<Value> {
  get(): Value | undefined;
  /** `get` gives `value` in `work`, and after whatever that awaits. */
  run<T>(value: Value, work: () => T): T;
}

/**
 * A value that follows a chain of promises. AsyncLocalStorage also follows timers and events, but before Node 24 that
 * makes every `await` in the process three times as dear.
 */
export function carried<Value>(): Carried<Value> {
  const key = Symbol("carried");
  type Carrier = { [key]?: Value };
  let current: Value | undefined;
  let isHooked = false;

  function hook(): void {
    isHooked = true;
    promiseHooks.createHook({
      init(promise) {
        if (current !== undefined) (promise as Carrier)[key] = current;
      },
      before(promise) {
        current = (promise as Carrier)[key];
      },
      after() {
        current = undefined;
      },
    });
  }

  return {
    get: () => current,
    run(value, work) {
      if (!isHooked) hook();
      const outer = current;
      current = value;
      try {
        return work();
      } finally {
        current = outer;
      }
    },
  };
}
