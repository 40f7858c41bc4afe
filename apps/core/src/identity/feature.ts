import type { Feature } from "../daemon.js";

export const identity: Feature = () => {};
