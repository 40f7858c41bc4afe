import type { Policy, PolicyChange } from "@clavion/types/internal/api/policy";

const MESSAGES_ON =
  "false -> true (WIDER: permits, EIP-3009 payments and sign-ins may be signed, and can't be recalled)";

function describeList(key: string, before: readonly unknown[], after: readonly unknown[]): string {
  const [had, has] = [new Set(before), new Set(after)];
  const added = [...has].filter((entry) => !had.has(entry));
  const removed = [...had].filter((entry) => !has.has(entry));
  return [
    added.length > 0 && `adds ${added.join(", ")}`,
    removed.length > 0 && `removes ${removed.join(", ")}`,
    key.endsWith("Allowlist") && had.size > 0 && has.size === 0 && "now empty, which allows ANY address",
    key.endsWith("Allowlist") && had.size === 0 && has.size > 0 && "it was empty, so now NO other address is allowed",
  ]
    .filter(Boolean)
    .join("; ");
}

type Settings = Record<string, string | number | boolean | unknown[] | undefined>;

function settingsOf({ requireApprovalAbove, chains = {}, ...rest }: Policy): Settings {
  const settings: Settings = { ...rest, "requireApprovalAbove.valueWei": requireApprovalAbove.valueWei };
  for (const [chainId, own] of Object.entries(chains)) {
    settings[`chains.${chainId}.maxFeePerTxWei`] = own.maxFeePerTxWei;
    settings[`chains.${chainId}.maxFeePerDayWei`] = own.maxFeePerDayWei;
    settings[`chains.${chainId}.requireApprovalAbove.valueWei`] = own.requireApprovalAbove?.valueWei;
  }
  return settings;
}

/** Where a chain has no setting of its own, the general one holds. */
function inEffect(settings: Settings, key: string): string {
  return String(settings[key] ?? `${settings[key.replace(/^chains\.\d+\./, "")]} (shared by all chains)`);
}

/** What differs in effect: order, letter case and defaults that are spelt out make no difference. */
export function policyChanges(before: Policy, after: Policy): PolicyChange[] {
  const [old, next] = [settingsOf(before), settingsOf(after)];
  return Object.keys({ ...next, ...old }).flatMap((key) => {
    const [was, value] = [old[key], next[key]];
    if (Array.isArray(value)) {
      const text = describeList(key, was as unknown[], value);
      return text ? [{ key, text }] : [];
    }
    if (key === "contractCalls" && value && !was) {
      return [{ key, text: "false -> true, which lets a client ask for ANY call to any contract" }];
    }
    if (key === "messages" && value && !was) return [{ key, text: MESSAGES_ON }];
    const uncapped = value === "0" && key.startsWith("max") ? " (NO cap)" : "";
    return value === was ? [] : [{ key, text: `${inEffect(old, key)} -> ${inEffect(next, key)}${uncapped}` }];
  });
}
