// What Clavion's own packages share. It may change in any release: other programs use the other entry points.
// The routes are in `internal/api/<topic>`.
export * from "./address.js";
export * from "./amount.js";
export * from "./api/route.js";
export * from "./base-units.js";
export * from "./calls.js";
export * from "./canonical.js";
export * from "./chain-names.js";
export * from "./coins.js";
export * from "./effects.js";
export * from "./errors.js";
export * from "./explorers.js";
export * from "./fee-defaults.js";
export * from "./findings.js";
export * from "./ids.js";
export * from "./intent.js";
export * from "./message-card.js";
export * from "./messages.js";
export * from "./outlay.js";
export * from "./purchase.js";
export * from "./recipient.js";
export { remembering } from "./remembering.js";
export * from "./rounding.js";
export * from "./sign-in.js";
export * from "./swaps.js";
export * from "./text.js";
export * from "./wait.js";
