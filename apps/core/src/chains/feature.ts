import type { Feature } from "../daemon.js";

export const chains: Feature = () => {};
