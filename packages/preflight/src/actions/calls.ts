import { type Calls, ClavionError } from "@clavion/types/internal";
import { partsOf } from "../calls/parts.js";
import type { CallsKind } from "./kind.js";

/** Any calls. What they put at stake beyond their own bytes is known only once they are simulated. */
export const calls: CallsKind<Calls> = {
  signs: "calls",
  outlay(action) {
    const parts = partsOf(action.calls);
    const counted = parts.filter(({ servesCall }) => !servesCall);
    const allowance = parts.find(({ setsAllowance }) => setsAllowance);
    const main = counted.at(-1) ?? parts[0];
    if (!main) throw new TypeError("An order of calls holds at least one");
    const { asset, amount } = allowance ?? main;
    return {
      kind: "call",
      asset,
      amount,
      counterparty: main.counterparty,
      spender: allowance?.spender,
      count: counted.length,
      parts,
    };
  },
  terms: (action) => action.calls.flatMap(({ to, data, value }) => [to, data, value]),
  sentence(action) {
    const targets = [...new Set(action.calls.map(({ to }) => to))].join(", ");
    return action.calls.length === 1 ? `Call ${targets}` : `Make ${action.calls.length} calls to ${targets}`;
  },
  assertSupported(action) {
    for (const { step, asset } of partsOf(action.calls)) {
      if (asset === "ETH" || action.calls[step]?.value === "0") continue;
      const message = `Call ${step + 1} carries value on a token call, where it could be lost. Set its value to 0.`;
      throw new ClavionError("bad_request", message);
    }
  },
};
