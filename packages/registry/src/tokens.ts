import { createHash, randomBytes } from "node:crypto";

// The prefix tells a secret scanner, and a person who pasted the wrong one, what a token is.
const PREFIXES = { bearer: "clv_", session: "clvs_", enrolment: "clve_" } as const;
type TokenKind = keyof typeof PREFIXES;

export function newToken(kind: TokenKind): string {
  return PREFIXES[kind] + randomBytes(32).toString("hex");
}

export function isToken(kind: TokenKind, token: string): boolean {
  return token.startsWith(PREFIXES[kind]);
}

/** A token has 256 random bits, so a fast hash is enough. */
export function hashToken(token: string): string {
  return createHash("sha256").update(token).digest("hex");
}
