import type { Feature } from "../daemon.js";

export const policy: Feature = () => {};
