import { canonicalJson } from "@clavion/types/internal";

function withoutBigints(_key: string, value: unknown): unknown {
  return typeof value === "bigint" ? value.toString() : value;
}

function asJson(value: unknown): unknown {
  if (typeof value === "bigint") return value.toString();
  return JSON.parse(JSON.stringify(value, withoutBigints) ?? "null");
}

/** An event's data in RFC 8785 form. A bigint becomes a decimal string, and all else what `JSON.stringify` makes of it. */
export function dataText(data: object): string {
  return canonicalJson(data, asJson);
}
