import { carried } from "./carried.js";

/** What calls are made for, and for whom. It decides their order at a provider that throttles, and nothing elsewhere. */
export interface Errand {
  /** An examination is the look at the chain that a signature rests on. A payment's other calls lead up to it. */
  readonly purpose: "examination" | "payment" | "tracking" | "read";
  /** Those of one rank take turns by this. */
  readonly party: string;
  readonly startedAt: number;
  /** One of its calls has had to keep to a provider's pace. */
  paced?: boolean;
  /** What it set going and did not wait for is no longer done on its behalf. */
  over?: boolean;
}

/** Several, where one read serves them all. */
const current = carried<readonly Errand[]>();

/** Calls that are nobody's in particular are Clavion's own, and rank with its tracking. */
const OWN: readonly Errand[] = [{ purpose: "tracking", party: "", startedAt: 0 }];

export function currentErrands(): readonly Errand[] {
  const errands = current.get();
  return errands?.some(({ over }) => !over) ? errands : OWN;
}

export function newErrand(purpose: Errand["purpose"], party: string): Errand {
  return { purpose, party, startedAt: Date.now() };
}

export async function runErrand<T>(errand: Errand, work: () => Promise<T>): Promise<T> {
  try {
    return await current.run([errand], work);
  } finally {
    errand.over = true;
  }
}

/** Every RPC call that `work` makes or awaits, however deep, is this client's. One made in a callback is not. */
export function onBehalfOf<T>(clientId: string, purpose: "payment" | "read", work: () => Promise<T>): Promise<T> {
  return runErrand(newErrand(purpose, clientId), work);
}

/** For Clavion's own work, whoever set it going. */
export function asTracking<T>(work: () => Promise<T>): Promise<T> {
  return current.run(OWN, work);
}

/** For work that is run later, from wherever: its calls count as those made here would. */
export function keepErrands(): typeof asTracking {
  const errands = currentErrands();
  return (work) => current.run(errands, work);
}

/** Starts a read that others may come to wait for. Each of them calls `join`, so that it has the best rank among them. */
export function shareRead<T>(read: () => Promise<T>): { value: Promise<T>; join(): void } {
  const errands = [...currentErrands()];
  let running = true;
  const value = current.run(errands, read);
  const end = (): void => {
    running = false;
  };
  value.then(end, end);
  return {
    value,
    join() {
      if (running) errands.push(...currentErrands());
    },
  };
}
