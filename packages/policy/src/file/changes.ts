import type { Policy, PolicyChange } from "@clavion/types/internal/api/policy";

function describeList(key: string, before: readonly unknown[], after: readonly unknown[]): string {
  const [had, has] = [new Set(before), new Set(after)];
  const added = [...has].filter((entry) => !had.has(entry));
  const removed = [...had].filter((entry) => !has.has(entry));
  return [
    added.length > 0 && `adds ${added.join(", ")}`,
    removed.length > 0 && `removes ${removed.join(", ")}`,
    key.endsWith("Allowlist") && had.size > 0 && has.size === 0 && "now empty, which allows ANY address",
  ]
    .filter(Boolean)
    .join("; ");
}

function settingsOf({ requireApprovalAbove, ...rest }: Policy): Record<string, string | number | unknown[]> {
  return { ...rest, "requireApprovalAbove.valueWei": requireApprovalAbove.valueWei };
}

/** What differs in effect: order, letter case and defaults that are spelt out make no difference. */
export function policyChanges(before: Policy, after: Policy): PolicyChange[] {
  const old = settingsOf(before);
  return Object.entries(settingsOf(after)).flatMap(([key, value]) => {
    const was = old[key];
    if (Array.isArray(value)) {
      const text = describeList(key, was as unknown[], value);
      return text ? [{ key, text }] : [];
    }
    const uncapped = value === "0" && key.startsWith("max") ? " (NO cap)" : "";
    return value === was ? [] : [{ key, text: `${was} -> ${value}${uncapped}` }];
  });
}
