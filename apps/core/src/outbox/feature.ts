import type { Feature } from "../daemon.js";

export const outbox: Feature = () => {};
