// What a fault run reports, and how much of the daemon it must have reached.
import { actionTypeSchema } from "@clavion/types/internal";
import { expect } from "vitest";
import { ENTRANCES } from "./asking.js";
import { isTransaction } from "./books.js";
import type { Check } from "./evidence.js";

/** A smaller run asks too seldom in the rarer ways to be sure of a success. */
const SURE_FROM_INTENTS = 500;
const EVENTS = /"(speed_up_signed|cancellation_signed|gap_filler_signed|tx_reorged|authorization_reorged|foundMined)"/g;
const COMMONEST_DENIALS = 8;

function countBy(items, nameOf) {
  const counts: Record<string, number> = {};
  for (const name of items.map(nameOf)) counts[name] = (counts[name] ?? 0) + 1;
  return Object.fromEntries(Object.entries(counts).sort(([, a], [, b]) => b - a));
}

/** Of all that was `asked` for, and those of them that `succeeded`. */
export function usage(asked, succeeded) {
  function by(nameOf, names = []) {
    const [all, good] = [countBy(asked, nameOf), countBy(succeeded, nameOf)];
    const listed = [...names, ...Object.keys(all)].filter((name) => name !== "undefined");
    return Object.fromEntries(listed.map((name) => [name, { asked: all[name] ?? 0, succeeded: good[name] ?? 0 }]));
  }
  return {
    entrances: by(({ entrance }) => entrance, Object.keys(ENTRANCES)),
    actions: by(({ action }) => action, actionTypeSchema.options),
    trades: by(({ kind }) => kind),
  };
}

/** A caller that asks again after a denial or a hang-up can leave several records, and a refusal may leave none. */
export function ledgerFigures(ledger, auditLog: string) {
  const denied = ledger.filter(({ state }) => state === "denied");
  const causes = countBy(denied, ({ reasons }) => reasons[0]?.replace(/0x\w+|\d[\d.,:]*/g, "N").slice(0, 70));
  return {
    "records of transactions": countBy(ledger.filter(isTransaction), ({ state }) => state),
    "commonest denials": Object.fromEntries(Object.entries(causes).slice(0, COMMONEST_DENIALS)),
    "audit events": countBy([...auditLog.matchAll(EVENTS)], ([, event]) => event),
  };
}

export async function checkReach({ intents, entrances, actions, trades, profiles }, check: Check) {
  const isLong = intents >= SURE_FROM_INTENTS;
  for (const [name, { asked, succeeded }] of [entrances, actions, trades].flatMap(Object.entries)) {
    await check(`The use of ${name}`, () => expect(isLong ? succeeded : asked).toBeGreaterThan(0));
  }
  for (const [name, { calls, ownAnswers, succeeded }] of Object.entries(profiles)) {
    await check(`The use of ${name}`, () =>
      expect(isLong ? Math.min(ownAnswers, succeeded) : calls).toBeGreaterThan(0),
    );
  }
}
